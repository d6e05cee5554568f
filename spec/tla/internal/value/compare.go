package value

import "cmp"

// Compare is the total order of values. As in TLC, smaller sets and shorter tuples
// come first, and strings go by their first appearance.
func Compare(a, b Value) int {
	if a.object == b.object {
		return cmp.Compare(a.number, b.number)
	}
	if a.object.kind != b.object.kind {
		return cmp.Compare(a.object.kind, b.object.kind)
	}
	switch a.object.kind {
	case Set:
		return compareSets(a, b)
	case Function:
		return compareFunctions(a, b)
	}
	return cmp.Compare(a.number, b.number)
}

func compareSets(a, b Value) int {
	if eitherIsUnlistable(a, b) {
		return compareUnlisted(a, b)
	}
	if (!a.object.listed || !b.object.listed) && a.Size() != b.Size() {
		return cmp.Compare(a.Size(), b.Size())
	}
	return compareItems(a.Elements(), b.Elements())
}

func compareFunctions(a, b Value) int {
	x, y := a.Values(), b.Values()
	if len(x) == len(y) && a.object.domain != b.object.domain {
		if order := Compare(a.Domain(), b.Domain()); order != 0 {
			return order
		}
	}
	return compareItems(x, y)
}

func compareItems(x, y []Value) int {
	if len(x) != len(y) {
		return cmp.Compare(len(x), len(y))
	}
	for i := range x {
		if x[i] != y[i] {
			if order := Compare(x[i], y[i]); order != 0 {
				return order
			}
			y[i] = x[i] // so that equal parts are compared once, however often they occur
		}
	}
	return 0
}

// Same reports whether two values are equal. Those of different kinds are not.
func Same(a, b Value) bool { return a == b || a.object != b.object && sameObjects(a, b) }

func sameObjects(a, b Value) bool {
	x, y := a.object, b.object
	if x.kind != y.kind || x.kind < Function || x.hash != y.hash && x.hash != 0 && y.hash != 0 {
		return false
	}
	if x.kind == Set && eitherIsUnlistable(a, b) {
		return sameUnlisted(a, b)
	}
	return Compare(a, b) == 0
}

// Equal is the = of TLA+. As in TLC, values of different kinds cannot be compared,
// unless one is a model value.
func Equal(a, b Value) bool {
	if a.object == b.object {
		return a.number == b.number
	}
	checkComparable(a, b)
	if a.IsSequence() && b.IsSequence() && len(a.object.items) == len(b.object.items) {
		for i, item := range a.object.items {
			if !Equal(item, b.object.items[i]) {
				return false
			}
			b.object.items[i] = item
		}
		return true
	}
	return sameObjects(a, b)
}

func checkComparable(a, b Value) {
	if x, y := a.object.kind, b.object.kind; x != y && x != Model && y != Model {
		Fail("%s cannot be compared with %s, since they are of different kinds", a, b)
	}
}

// Hash returns a number that is equal for values that are the Same.
func (v Value) Hash() uint64 {
	switch o := v.object; {
	case o == integers:
		return mix(uint64(v.number) + 0x9e3779b97f4a7c15)
	case o == booleans:
		return mix(uint64(v.number) ^ 0x5851f42d4c957f2d)
	case o.hash == 0:
		o.hash = v.computeHash()
	}
	return v.object.hash
}

// computeHash sums over a set, so that a set with one more element needs one addition.
func (v Value) computeHash() uint64 {
	if v.object.kind == Function {
		var h uint64 = 0x2545f4914f6cdd1d
		if v.object.domain != nil {
			h = v.Domain().Hash()
		}
		for _, item := range v.Values() {
			h = Combine(h, item.Hash())
		}
		return h
	}
	if !v.IsListable() {
		return unlistedHash
	}
	var h uint64 = 0xd1342543de82ef95
	for _, element := range v.Elements() {
		h += mix(element.Hash())
	}
	return h
}

// Combine extends the hash of a sequence by that of one more item.
func Combine(sequence, item uint64) uint64 { return mix(sequence*0x100000001b3 + item) }

func mix(h uint64) uint64 {
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}
