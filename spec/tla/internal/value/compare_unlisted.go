package value

import (
	"cmp"
	"slices"
)

// This file compares sets of which one at least cannot be listed. They are equal if they
// are built alike, and differ if their sizes or some element show it. Anything else would
// take a proof, so the comparison fails.

// unlistedHash is the hash of every set that cannot be listed, other than an interval.
const unlistedHash = 0x6a09e667f3bcc909

func eitherIsUnlistable(a, b Value) bool {
	return (a.object.form == ruleForm || b.object.form == ruleForm) && (!a.IsListable() || !b.IsListable())
}

func sameUnlisted(a, b Value) bool {
	if low, high, ok := a.asRun(); ok && isRun(b) {
		otherLow, otherHigh, _ := b.asRun()
		return low == otherLow && high == otherHigh
	}
	if x, y := amendmentsOf(a), amendmentsOf(b); areBuiltAlike(x.base, y.base) {
		return Same(x.removed, y.removed) && Same(x.added, y.added)
	}
	differs := func(v Value) bool { return a.Has(v) != b.Has(v) }
	if !exceeds(a, b) && !exceeds(b, a) && !hasWitness(a, differs) && !hasWitness(b, differs) {
		Fail("whether %s equals %s cannot be computed, since they cannot both be listed", a, b)
	}
	return false
}

// compareUnlisted puts the sets that cannot be listed last, in the order of their text.
func compareUnlisted(a, b Value) int {
	x, y := amendmentsOf(a), amendmentsOf(b)
	switch {
	case sameUnlisted(a, b):
		return 0
	case a.IsListable():
		return -1
	case b.IsListable():
		return 1
	case areBuiltAlike(x.base, y.base):
		return cmp.Or(Compare(x.removed, y.removed), Compare(x.added, y.added))
	}
	order := cmp.Compare(x.base.String(), y.base.String())
	if order == 0 { // the text of a filter does not show the values of its parameters
		Fail("the order of two sets that both read %s cannot be computed, since they cannot be listed", a)
	}
	return order
}

func areBuiltAlike(a, b Value) bool {
	if a == b {
		return true
	}
	switch x := a.ruleOf().(type) {
	case *interval:
		y, ok := b.ruleOf().(*interval)
		return ok && *x == *y
	case *powerSet:
		y, ok := b.ruleOf().(*powerSet)
		return ok && Same(x.of, y.of)
	case *product:
		y, ok := b.ruleOf().(*product)
		return ok && Same(x.factors(), y.factors())
	case *union:
		y, ok := b.ruleOf().(*union)
		return ok && slices.EqualFunc(x.parts, y.parts, Same)
	}
	return false
}

// exceeds reports whether a is sure to have more elements than b.
func exceeds(a, b Value) bool { return a.leastSize() > b.count() }

// leastSize returns a lower bound of the size of a set.
func (v Value) leastSize() int {
	if v.IsListable() {
		return v.Size()
	}
	if v.isSurelyInfinite() {
		return infinite
	}
	switch s := v.ruleOf().(type) {
	case *interval:
		return s.count()
	case *amended:
		return max(s.base.leastSize()-s.removed.count(), s.added.count())
	case *powerSet:
		return 1 << min(s.of.leastSize(), 30)
	case *product:
		size := 1
		for _, set := range s.factors().Values() {
			size = min(size*min(set.leastSize(), 1<<30), 1<<30)
		}
		return size
	}
	return 0
}

// hasWitness tests the values at which a set is likely to differ from another.
func hasWitness(set Value, differs func(Value) bool) bool {
	inAny := func(sets ...Value) bool {
		return slices.ContainsFunc(sets, func(part Value) bool { return part.IsDefined() && hasWitness(part, differs) })
	}
	if low, high, ok := set.Interval(); ok && !set.isCheap() {
		return differs(Int(low)) || differs(Int(high))
	}
	if set.IsListable() {
		return slices.ContainsFunc(set.Elements(), differs)
	}
	switch s := set.ruleOf().(type) {
	case *amended:
		return inAny(s.removed, s.added, s.base)
	case *filtered:
		return inAny(s.dropped, s.from)
	case *union:
		return inAny(s.parts...)
	}
	return (set == Naturals || set == Integers) && inAny(Range(-1, 62))
}
