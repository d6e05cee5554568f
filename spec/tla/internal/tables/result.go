package tables

import "github.com/tracecheck/tracecheck/spec/tla/internal/value"

// Include puts the element in hand into the result of a filter.
func (t *Table) Include() { t.Result = value.Union(t.Result, value.Singleton(t.Element)) }

// Exclude takes what the element in hand has added out of the result of any loop.
func (t *Table) Exclude() {
	switch {
	case t.images.len() > 0:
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
		t.addImage(image)
	}
	if old.IsDefined() {
		t.removeImage(old)
	}
	t.isSpoilt = wasSpoilt
}

func (t *Table) addImage(image value.Value) {
	size := t.Result.Size()
	t.Result = value.Union(t.Result, value.Singleton(image))
	if t.Result.Size() == size {
		t.repeats.set(image, t.repeats.get(image)+1)
	}
}

func (t *Table) removeImage(image value.Value) {
	if repeats := t.repeats.get(image); repeats > 0 {
		t.repeats.set(image, repeats-1)
		return
	}
	t.Result = value.Difference(t.Result, value.Singleton(image))
}
