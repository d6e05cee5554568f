package tables

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// Include puts the element in hand into the result of a filter.
func (t *Table) Include() { t.Result = value.Union(t.Result, value.Singleton(t.Element)) }

// Exclude takes what the element in hand has added out of the result of any loop.
func (t *Table) Exclude() {
	switch {
	case t.images != nil:
		t.SetImage(value.Value{})
	case t.Result.Kind() == value.Set && t.Result.Has(t.Element):
		t.Result = value.Difference(t.Result, value.Singleton(t.Element))
	}
}

// SetImage gives the element in hand another image, or none.
func (t *Table) SetImage(image value.Value) {
	old := t.images.get(t.Element)
	if old == image {
		return
	}
	wasSpoilt := t.isSpoilt
	t.isSpoilt = true // in case the image cannot be compared
	t.images.set(t.Element, image)
	if image.IsDefined() {
		count := t.preimages.get(image)
		t.preimages.set(image, count+1)
		if count == 0 {
			t.Result = value.Union(t.Result, value.Singleton(image))
		}
	}
	if old.IsDefined() {
		count := t.preimages.get(old)
		t.preimages.set(old, count-1)
		if count == 1 {
			t.Result = value.Difference(t.Result, value.Singleton(old))
		}
	}
	t.isSpoilt = wasSpoilt
}

// A valueMap is a map whose keys are values. It stores no item that is zero.
type valueMap[Item comparable] map[uint64][]keyedItem[Item]

type keyedItem[Item comparable] struct {
	key  value.Value
	item Item
}

func (m valueMap[Item]) get(key value.Value) (item Item) {
	for _, other := range m[key.Hash()] {
		if value.Same(other.key, key) {
			return other.item
		}
	}
	return item
}

func (m *valueMap[Item]) set(key value.Value, item Item) {
	if *m == nil {
		*m = valueMap[Item]{}
	}
	hash := key.Hash()
	bucket := slices.DeleteFunc((*m)[hash], func(other keyedItem[Item]) bool { return value.Same(other.key, key) })
	if item != *new(Item) {
		bucket = append(bucket, keyedItem[Item]{key, item})
	}
	if len(bucket) == 0 {
		delete(*m, hash)
	} else {
		(*m)[hash] = bucket
	}
}
