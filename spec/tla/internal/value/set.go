package value

import (
	"math"
	"slices"
)

// MaxListed is the limit on the elements of a set that is kept as a rule and has
// to be listed.
const MaxListed = 1_000_000

// infinite is the count of a set with no end. A finite count stops just below it.
const infinite = math.MaxInt

// EmptySet is {}.
var EmptySet = Value{object: &object{kind: Set, form: flatForm}}

// NewSet returns the set of some values, in any order and with repeats. It keeps the slice.
func NewSet(elements []Value) Value {
	if len(elements) > 1 {
		slices.SortFunc(elements, Compare)
		elements = slices.CompactFunc(elements, Same)
	}
	return SortedSet(elements)
}

// SortedSet is NewSet for values that are in order and distinct.
func SortedSet(elements []Value) Value {
	if len(elements) == 0 {
		return EmptySet
	}
	return Value{object: &object{kind: Set, form: flatForm, items: elements}}
}

// CopiedSet is SortedSet for a slice that it may not keep.
func CopiedSet(elements []Value) Value {
	if len(elements) == 0 {
		return EmptySet
	}
	o := newObject(Set, len(elements))
	copy(o.items, elements)
	return Value{object: o}
}

// Singleton returns {v}.
func Singleton(v Value) Value {
	o := newObject(Set, 1)
	o.items[0] = v
	return Value{object: o}
}

// SetLiteral is NewSet for {a, b}, whose elements TLC demands to be comparable.
func SetLiteral(elements []Value) Value {
	s := NewSet(elements)
	for _, element := range s.object.items {
		checkComparable(element, s.object.items[len(s.object.items)-1])
	}
	return s
}

func (v Value) asSet() *object {
	if v.object == nil || v.object.kind != Set {
		panic(v.isNot("a set"))
	}
	return v.object
}

// count returns the size of a set. For a rule it may be an upper bound.
func (v Value) count() int {
	o := v.asSet()
	switch o.form {
	case flatForm:
		return len(o.items)
	case treeForm:
		return int(o.tree.Load().size)
	}
	if listing := o.indirect.listing.Load(); listing != nil {
		return len(*listing)
	}
	return o.indirect.rule.count()
}

// Size returns the number of elements of a finite set.
func (v Value) Size() int {
	n := v.count()
	if v.object.form != ruleForm {
		return n
	}
	if s, isProduct := v.ruleOf().(*product); isProduct && n != infinite {
		return s.size()
	}
	if n >= infinite-1 || !v.isExplicit() && !v.ruleOf().isCountExact() {
		return len(v.Elements())
	}
	return n
}

// IsFinite reports whether a set is known to be finite.
func (v Value) IsFinite() bool { return v.count() != infinite }

// DecideFinite is IsFiniteSet. It fails where only a proof could tell.
func (v Value) DecideFinite() bool {
	finite := v.IsFinite()
	if !finite && !v.isSurelyInfinite() {
		Fail("whether %s is finite cannot be computed", v)
	}
	return finite
}

// isSurelyInfinite reports whether a set is infinite, whatever the filters in it keep.
func (v Value) isSurelyInfinite() bool {
	if v.IsFinite() {
		return false
	}
	switch s := v.ruleOf().(type) {
	case *filtered:
		return s.dropped.IsDefined() && s.dropped.IsFinite() && s.from.isSurelyInfinite()
	case *amended:
		return s.base.isSurelyInfinite()
	case *powerSet:
		return s.of.isSurelyInfinite()
	case *union:
		return slices.ContainsFunc(s.parts, Value.isSurelyInfinite)
	case *product:
		isInDoubt := func(set Value) bool { return !set.IsFinite() && !set.isSurelyInfinite() }
		return !slices.ContainsFunc(s.factors().Values(), isInDoubt)
	}
	return true
}

// IsListable reports whether Elements can list a set.
func (v Value) IsListable() bool { return v.count() <= MaxListed || v.isExplicit() }

// IsSmall reports whether a set has n elements at most.
func (v Value) IsSmall(n int) bool { return v.count() <= n }

// isExplicit reports whether the elements of a set are at hand.
func (v Value) isExplicit() bool {
	return v.asSet().form != ruleForm || v.object.indirect.listing.Load() != nil
}

// Elements returns those of a set, in order. The slice must not be changed.
func (v Value) Elements() []Value { return v.asSet().list() }

// Ends returns the first and the last element of a set that has some.
func (v Value) Ends() (first, last Value) {
	if low, high, ok := v.Interval(); ok {
		return Int(low), Int(high)
	}
	o := v.asSet()
	return o.at(0), o.at(o.length() - 1)
}

// ElementsFrom returns the first few of v.Elements()[place:], and whether there are more.
// A loop over it saves the copy that Elements makes of a tree.
func (v Value) ElementsFrom(place int) (some []Value, more bool) {
	if o := v.object; o != nil && o.kind == Set && o.form == flatForm {
		return o.items[place:], false
	}
	some = v.asSet().stretch(place)
	return some, place+len(some) < v.object.length()
}

func (v Value) listRule() []Value {
	switch n := v.ruleOf().count(); {
	case n == infinite:
		Fail("the set %s is infinite, so its elements cannot be listed; log the value that is taken from it, or replace the set by a finite one in the .cfg file", v)
	case n > MaxListed:
		Fail("the set %s has more than the limit of %d elements to list; log the value that is taken from it, or make the set smaller in the .cfg file", v, MaxListed)
	}
	return v.ruleOf().list()
}

// Has reports whether a set has an element. One of another kind is not in it.
func (v Value) Has(element Value) bool {
	o := v.asSet()
	if o.form == ruleForm {
		return o.indirect.rule.has(element)
	}
	return o.form == treeForm && o.indirect.edit.gained == element || o.find(element) >= 0
}

// In is the \in of TLA+. As in TLC, the element must be comparable with those that are listed.
func In(element, set Value) bool {
	if set.Has(element) {
		return true
	}
	if o := set.object; len(o.items) > 0 && o.items[0].object.kind != element.object.kind {
		checkComparable(element, o.items[len(o.items)-1])
	}
	return false
}

// isCheap reports whether a set is best dealt with by its elements.
func (v Value) isCheap() bool {
	const most = 64
	return v.isExplicit() || v.count() <= most
}

// fewEdits is the most elements that are put into a long interval, or taken out of it,
// one by one. With more, the result is kept as a rule.
const fewEdits = 8

// Union is \cup.
func Union(a, b Value) Value {
	if a.count() < b.count() {
		a, b = b, a
	}
	switch {
	case b.count() == 0:
		return a
	case !a.IsListable() && b.isCheap():
		return amendmentsOf(a).plus(b)
	case b.IsSmall(fewEdits):
		a = a.editable()
	}
	if areVersions(a, b) {
		b = Difference(b, a)
	}
	switch {
	case !a.isCheap() || !b.isCheap():
		return ruleSet(newUnion(a, b))
	case a.isExplicit() && isSlightEdit(a.count(), b.count()):
		for _, element := range b.Elements() {
			a = a.with(element)
		}
		return a
	}
	return merge(a, b)
}

// With is v \cup {element}.
func (v Value) With(element Value) Value {
	if o := v.asSet(); o.form == treeForm && o.length() >= smallestTree {
		return v.with(element)
	}
	return Union(v, Singleton(element))
}

// with adds an element to a large set.
func (v Value) with(element Value) Value {
	o := v.object
	place, found := o.search(element)
	if found {
		return v
	}
	return o.editedBy(edit{gained: element}, o.asTree().insert(place, element))
}

// without removes an element from a large set.
func (v Value) without(element Value) Value {
	o := v.object
	place, found := o.search(element)
	if !found {
		return v
	}
	return o.editedBy(edit{lostAt: place}, o.asTree().remove(place))
}

// isSlightEdit reports whether adding or removing some items one by one beats a copy of all.
func isSlightEdit(all, edited int) bool { return all >= smallestTree && edited <= all/4 }

func merge(a, b Value) Value {
	x, y := a.Elements(), b.Elements()
	if len(y) == 1 && a.object.find(y[0]) >= 0 {
		return a
	}
	merged := make([]Value, 0, len(x)+len(y))
	for _, element := range y {
		place, found := searchItems(x, element)
		merged = append(merged, x[:place]...)
		x = x[place:]
		if !found {
			merged = append(merged, element)
		}
	}
	return SortedSet(append(merged, x...))
}

// Intersection is \cap.
func Intersection(a, b Value) Value {
	if a.count() > b.count() {
		a, b = b, a
	}
	if low, high, isInterval := a.Interval(); isInterval && !a.isCheap() {
		if from, to, isInterval := b.Interval(); isInterval {
			return Range(max(low, from), min(high, to))
		}
	}
	if areVersions(a, b) {
		return Difference(a, Difference(a, b))
	}
	return Filter(a, b.Has, func() string { return a.String() + ` \cap ` + b.String() })
}

// Difference is \.
func Difference(a, b Value) Value {
	if b.IsSmall(fewEdits) {
		a = a.editable()
	}
	if b.isCheap() && a.isExplicit() && isSlightEdit(a.count(), b.count()) {
		for _, element := range b.Elements() {
			a = a.without(element)
		}
		return a
	}
	if areVersions(a, b) {
		return SortedSet(slices.Collect(outside(a.object.asTree(), b.object.asTree())))
	}
	keeps := func(element Value) bool { return !b.Has(element) }
	switch {
	case a.isCheap():
		return Filter(a, keeps, nil)
	case !a.IsListable() && b.isCheap():
		return amendmentsOf(a).minus(b)
	}
	return ruleSet(&filtered{from: a, keeps: keeps, dropped: b})
}

// Filter returns the elements of a set that pass a test. If the set cannot be listed,
// the result keeps the test, and name gives its text.
func Filter(set Value, keeps func(Value) bool, name func() string) Value {
	if !set.IsListable() {
		return ruleSet(&filtered{from: set, keeps: keeps, name: name})
	}
	var kept []Value
	for _, element := range set.Elements() {
		if keeps(element) {
			kept = append(kept, element)
		}
	}
	return SortedSet(kept)
}

// UnionOfAll is UNION.
func UnionOfAll(sets Value) Value {
	var elements []Value
	ruled := EmptySet
	for _, set := range sets.Elements() {
		if set.isCheap() {
			elements = append(elements, set.Elements()...)
		} else {
			ruled = Union(ruled, set)
		}
	}
	return Union(NewSet(elements), ruled)
}
