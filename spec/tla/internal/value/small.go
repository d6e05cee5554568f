package value

// This file has short cuts for records and other small functions. Each may give up,
// which leaves the question to the general code.

// A Bookmark remembers where one key lay in the last function that it was found in.
// Records with the same fields share their domain, so it usually lies there again.
type Bookmark struct {
	domain  *object
	ordinal uint // the place, counted from 1
}

// Peek is v[key] for the key of a bookmark, if that says where it is. The value must be defined.
func (v Value) Peek(b *Bookmark) (Value, bool) {
	if o, place := v.object, b.ordinal-1; o.domain == b.domain && place < uint(len(o.items)) && o.kind == Function {
		return o.items[place], true
	}
	return Value{}, false
}

// PeekInRow is v[key] if the keys have consecutive numbers up to there, as do those of an
// interval, and the names that a .cfg file lists together. The value must be defined.
func (v Value) PeekInRow(key Value) (Value, bool) {
	if o := v.object; o.domain != nil && len(o.domain.items) > 0 {
		keys := o.domain.items
		if place := uint(key.number - keys[0].number); place < uint(len(keys)) && keys[place] == key && place < uint(len(o.items)) { //nolint:gosec // a negative place is meant to be too large
			return o.items[place], true
		}
	}
	return Value{}, false
}

// placeInRow returns the place of a key if its number tells it, and otherwise -1.
func placeInRow(keys []Value, key Value) int {
	if len(keys) > 0 {
		if place := key.number - keys[0].number; uint64(place) < uint64(len(keys)) && keys[place] == key { //nolint:gosec // likewise
			return int(place)
		}
	}
	return -1
}

// ApplyAndMark is Apply, and sets the bookmark of that key if it can.
func (v Value) ApplyAndMark(key Value, b *Bookmark) Value {
	o := v.asFunction()
	place := o.peek(key)
	if place < 0 {
		return v.Apply(key)
	}
	b.domain, b.ordinal = o.domain, uint(place)+1
	return o.items[place]
}

// peek returns where a small function has a key that is identical to one, or else -1.
func (o *object) peek(key Value) int {
	const mostSearched = 8
	if o.form != flatForm || len(o.items) > mostSearched {
		return -1
	}
	if o.domain == nil {
		if place := key.number - 1; key.object == integers && 0 <= place && place < int64(len(o.items)) {
			return int(place)
		}
		return -1
	}
	if place := placeInRow(o.domain.items, key); place >= 0 {
		return place
	}
	for place, k := range o.domain.items {
		if k == key {
			return place
		}
	}
	return -1
}

// Few returns the elements of a set that keeps fewer than some number of them in a slice.
// The value must be defined.
func (v Value) Few(limit int) ([]Value, bool) {
	o := v.object
	return o.items, o.kind == Set && o.form == flatForm && len(o.items) < limit
}

// PlainlyEqual is Equal for two integers, two booleans, or a value and itself.
func PlainlyEqual(a, b Value) (equal, isPlain bool) {
	return a.number == b.number, a.object == b.object
}

// PlainlyDiffer reports whether two values differ in the first place at which they are
// not identical. If it returns false they may still differ. It never fails.
func PlainlyDiffer(a, b Value) bool {
	for {
		x, y := a.object, b.object
		if x.kind < Function {
			return a.number != b.number
		}
		if x.kind != Function || y.kind != Function || x.domain != y.domain || len(x.items) != len(y.items) {
			return false
		}
		place := identicalItems(x.items, y.items)
		if place == len(x.items) {
			return false
		}
		a, b = x.items[place], y.items[place]
	}
}
