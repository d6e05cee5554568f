package value

import "math"

// A Type is a set that is made ready for many tests of membership, as by a type invariant.
type Type struct {
	set      Value
	integers interval // some that are in the set, or none
	// A product with few keys has a type for each, in the order of its domain.
	factors []*Type
}

// TypeOf returns the type whose members are the elements of a set.
func TypeOf(set Value) *Type {
	t := &Type{set: set, integers: interval{1, 0}}
	switch s := set.ruleOf().(type) {
	case *interval:
		t.integers = *s
	case *product:
		if s.uniform == nil {
			t.factors = typesOf(s.sets.object.items)
		}
	}
	switch set {
	case Naturals:
		t.integers = interval{0, math.MaxInt64}
	case Integers:
		t.integers = interval{math.MinInt64, math.MaxInt64}
	}
	return t
}

func typesOf(sets []Value) []*Type {
	types := make([]*Type, len(sets))
	for i, set := range sets {
		if i > 0 && set == sets[i-1] {
			types[i] = types[i-1]
		} else {
			types[i] = TypeOf(set)
		}
	}
	return types
}

// IsProduct reports whether HasSince can save anything.
func (t *Type) IsProduct() bool { return len(t.factors) > 0 }

// PlainlyHas reports whether v is an integer of a type. If it returns false, v may still be one.
func (t *Type) PlainlyHas(v Value) bool { return t.integers.has(v) }

// HasSince is Has for a value that is like a known member, which may be undefined. Of
// two functions it looks only at the values that differ.
func (t *Type) HasSince(element, known Value) bool {
	o, old, factors := element.object, known.object, t.factors
	if len(factors) == 0 || old == nil || o.kind != Function || o.domain != old.domain {
		return t.set.Has(element)
	}
	if len(o.items) != len(factors) || len(old.items) != len(factors) {
		return t.hasLargeSince(element, known)
	}
	before := old.items
	for i, item := range o.items {
		if item != before[i] && !factors[i].PlainlyHas(item) && !factors[i].HasSince(item, before[i]) {
			return false
		}
	}
	return true
}

// hasLargeSince is HasSince for two functions with one domain, which may be trees.
func (t *Type) hasLargeSince(element, known Value) bool {
	o, old, n := element.object, known.object, len(t.factors)
	if o.form == ruleForm || o.length() != n {
		return t.set.Has(element)
	}
	for i := nextDifference(o, old, 0, n); i < n; i = nextDifference(o, old, i+1, n) {
		if !t.factors[i].HasSince(o.at(i), old.at(i)) {
			return false
		}
	}
	return true
}
