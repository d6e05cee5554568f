package reads

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A Reader records the reads that are made for one element after another.
// Its methods accept a nil Watch, which stands for a value that needs no watching.
type Reader struct {
	Element value.Value
	Stored  int // how many reads have taken up memory
}

// A Watch has the readers of one value. Its zero value has none.
type Watch struct {
	whole []value.Value
	parts *parts
}

// parts are the readers of less than the whole value.
type parts struct {
	entries      keyed
	domain, size *Watch

	members    keyed
	kindsAsked uint8 // a bit for each kind of value that was tested for membership
	selections []*selection

	equalled, compared keyed // by what the value was compared with

	prefixes keyed // by their lengths
	longest  int64 // of the prefixes
}

// keyed has a Watch for each key. Most loops read at their element or next to it, as in
// s[i - 1] < s[i]. Such reads take no memory, as every element is taken to make them.
type keyed struct {
	offsets uint8 // bit farthest+d is set for a read at the element plus d
	byHash  map[uint64]*Watch
}

const farthest = 3

// A selection has the readers of the records with given values in some fields.
type selection struct {
	fields []value.Value
	byHash map[uint64]*Watch
}

func (w *Watch) open() *parts {
	if w.parts == nil {
		w.parts = &parts{}
	}
	return w.parts
}

// Whole records a read of all of a value.
func (r *Reader) Whole(w *Watch) {
	if w != nil && (len(w.whole) == 0 || w.whole[len(w.whole)-1] != r.Element) {
		w.whole = append(w.whole, r.Element)
		r.Stored++
	}
}

// Entry returns the Watch of f[key], given that of f.
func (r *Reader) Entry(w *Watch, key value.Value) *Watch {
	if w == nil {
		return nil
	}
	return r.at(&w.open().entries, key)
}

// Domain returns the Watch of the domain of a function.
func (w *Watch) Domain() *Watch {
	if w == nil {
		return nil
	}
	if w.open().domain == nil {
		w.parts.domain = &Watch{}
	}
	return w.parts.domain
}

// Size returns the Watch of the length of a sequence, or the cardinality of a set.
func (w *Watch) Size() *Watch {
	if w == nil {
		return nil
	}
	if w.open().size == nil {
		w.parts.size = &Watch{}
	}
	return w.parts.size
}

// Member records a test of whether a set has an element.
func (r *Reader) Member(w *Watch, set, element value.Value) {
	if w == nil || !hasParts(set) || element.IsLazy() {
		r.Whole(w)
		return
	}
	w.open().kindsAsked |= 1 << element.Kind()
	r.Whole(r.at(&w.parts.members, element))
}

// Record is Member for a record of which only the hash is at hand. Its Watch may not be nil.
func (r *Reader) Record(w *Watch, set value.Value, hash uint64) {
	if !hasParts(set) {
		r.Whole(w)
		return
	}
	w.open().kindsAsked |= 1 << value.Function
	r.Whole(w.parts.members.hashed(hash))
}

// Selection records a read of the records of a set that have some values in some fields.
func (r *Reader) Selection(w *Watch, fields, values []value.Value) {
	if w == nil || len(fields) == 0 || slices.ContainsFunc(values, value.Value.IsLazy) {
		r.Whole(w)
		return
	}
	p := w.open()
	place := slices.IndexFunc(p.selections, func(s *selection) bool { return slices.Equal(s.fields, fields) })
	if place < 0 {
		place = len(p.selections)
		p.selections = append(p.selections, &selection{slices.Clone(fields), map[uint64]*Watch{}})
	}
	var hash uint64
	for _, v := range values {
		hash = value.Combine(hash, v.Hash())
	}
	r.Whole(watchIn(p.selections[place].byHash, hash))
}

// Equality records a test of whether a value equals another.
func (r *Reader) Equality(w *Watch, other value.Value) {
	if w == nil || other.Kind() >= value.Function {
		r.Whole(w)
		return
	}
	r.Whole(r.at(&w.open().equalled, other))
}

// Order records a test of whether an integer is below, at or above another.
func (r *Reader) Order(w *Watch, other int64) {
	if w != nil {
		r.Whole(r.at(&w.open().compared, value.Int(other)))
	}
}

// Prefix records a read of the first items of a sequence.
func (r *Reader) Prefix(w *Watch, length int64) {
	if w != nil {
		w.open().longest = max(w.parts.longest, length)
		r.Whole(r.at(&w.parts.prefixes, value.Int(length)))
	}
}

// at returns the Watch of a key, or nil if the offsets cover the read.
func (r *Reader) at(k *keyed, key value.Value) *Watch {
	if key == r.Element {
		k.offsets |= 1 << farthest
		return nil
	}
	if key.Kind() == value.Integer && r.Element.Kind() == value.Integer {
		if d := key.Int() - r.Element.Int(); -farthest <= d && d <= farthest {
			k.offsets |= 1 << (farthest + d)
			return nil
		}
	}
	return k.hashed(key.Hash())
}

// hashed returns the Watch of the keys with a hash.
func (k *keyed) hashed(hash uint64) *Watch {
	if k.byHash == nil {
		k.byHash = map[uint64]*Watch{}
	}
	return watchIn(k.byHash, hash)
}

func watchIn(byHash map[uint64]*Watch, hash uint64) *Watch {
	w := byHash[hash]
	if w == nil {
		w = &Watch{}
		byHash[hash] = w
	}
	return w
}
