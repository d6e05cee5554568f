package value

import (
	"math/bits"
	"slices"
)

// A rule is a set that tells its members without listing them.
type rule interface {
	has(Value) bool
	count() int // perhaps only an upper bound
	isCountExact() bool
	list() []Value // in order; it is only called if the count is within the limit
	format(*printer)
}

func ruleSet(r rule) Value {
	return Value{object: &object{kind: Set, form: ruleForm, indirect: &indirect{rule: r}}}
}

// The infinite sets that have a name.
var (
	Naturals = namedSet("Nat", func(v Value) bool { return v.object == integers && v.number >= 0 })
	Integers = namedSet("Int", func(v Value) bool { return v.object == integers })
	Strings  = namedSet("STRING", func(v Value) bool { return v.object.kind == String })
)

// Booleans returns BOOLEAN.
func Booleans() Value { return SortedSet([]Value{False, True}) }

func namedSet(name string, has func(Value) bool) Value {
	return InfiniteSet(has, func() string { return name })
}

// InfiniteSet returns a set that can only be tested for its members.
func InfiniteSet(has func(Value) bool, name func() string) Value { return ruleSet(&endless{has, name}) }

type endless struct {
	test func(Value) bool
	name func() string
}

func (s *endless) has(v Value) bool   { return s.test(v) }
func (s *endless) count() int         { return infinite }
func (s *endless) isCountExact() bool { return true }
func (s *endless) list() []Value      { return nil }
func (s *endless) format(p *printer)  { p.text(s.name()) }

// SequencesOf is Seq.
func SequencesOf(set Value) Value {
	if set.count() == 0 {
		return Singleton(NewSequence(nil))
	}
	items := &bound{set: set}
	has := func(v Value) bool {
		return v.IsSequence() && items.holds(v.object)
	}
	return InfiniteSet(has, func() string { return "Seq(" + set.String() + ")" })
}

type interval struct{ low, high int64 }

// Range is low..high.
func Range(low, high int64) Value {
	if low > high {
		return EmptySet
	}
	all := &struct {
		object
		rest indirect
		interval
	}{interval: interval{low, high}}
	all.kind = Set
	all.form = ruleForm
	all.indirect = &all.rest
	all.rest.rule = &all.interval
	return Value{object: &all.object}
}

// Interval returns the ends of a set that was made by Range.
func (v Value) Interval() (low, high int64, ok bool) {
	if s, ok := v.ruleOf().(*interval); ok {
		return s.low, s.high, true
	}
	return 0, 0, false
}

func (s *interval) has(v Value) bool {
	return v.object == integers && s.low <= v.number && v.number <= s.high
}
func (s *interval) count() int         { return int(min(uint64(s.high-s.low), infinite-2)) + 1 }
func (s *interval) isCountExact() bool { return true }

func (s *interval) list() []Value {
	elements := make([]Value, s.count())
	for i := range elements {
		elements[i] = Int(s.low + int64(i))
	}
	return elements
}

func (s *interval) format(p *printer) {
	p.value(Int(s.low))
	p.text("..")
	p.value(Int(s.high))
}

type powerSet struct {
	of       Value
	elements bound // the same set
}

// SubsetsOf returns S for a set that was made as SUBSET S.
func (v Value) SubsetsOf() (set Value, ok bool) {
	if s, ok := v.ruleOf().(*powerSet); ok {
		return s.of, true
	}
	return Value{}, false
}

// PowerSet is SUBSET.
func PowerSet(set Value) Value {
	set.asSet()
	return ruleSet(&powerSet{of: set, elements: bound{set: set}})
}

func (s *powerSet) has(v Value) bool   { return v.object.kind == Set && s.elements.hasSubset(v) }
func (s *powerSet) isCountExact() bool { return true }

func (s *powerSet) count() int {
	switch {
	case !s.of.IsFinite():
		return infinite
	case !s.of.IsListable() || s.of.Size() >= bits.UintSize-2:
		return infinite - 1
	}
	return 1 << s.of.Size()
}

func (s *powerSet) list() []Value { return slices.Collect(s.walk) }

func (s *powerSet) format(p *printer) {
	p.text("SUBSET ")
	p.value(s.of)
}

type union struct{ parts []Value }

func newUnion(a, b Value) *union {
	const mostParts = 64
	u := &union{}
	for _, set := range []Value{a, b} {
		if inner, ok := set.ruleOf().(*union); ok && !set.isExplicit() {
			u.parts = append(u.parts, inner.parts...)
		} else {
			u.parts = append(u.parts, set)
		}
	}
	if len(u.parts) > mostParts && u.count() <= MaxListed { // as when a variable gains a range at each step
		u.parts = []Value{SortedSet(u.list())}
	}
	return u
}

func (v Value) ruleOf() rule {
	if v.object == nil || v.object.form != ruleForm {
		return nil
	}
	return v.object.indirect.rule
}

func (s *union) has(v Value) bool {
	return slices.ContainsFunc(s.parts, func(part Value) bool { return part.Has(v) })
}

func (s *union) isCountExact() bool { return false }

func (s *union) count() (total int) {
	for _, part := range s.parts {
		n := part.count()
		if n == infinite {
			return infinite
		}
		total += min(n, infinite-1-total)
	}
	return total
}

func (s *union) list() []Value {
	var all []Value
	for _, part := range s.parts {
		all = append(all, part.Elements()...)
	}
	return NewSet(all).object.items
}

func (s *union) format(p *printer) { p.list("(", s.parts, ` \cup `, ")") }

type filtered struct {
	from  Value
	keeps func(Value) bool
	name  func() string

	dropped Value // the set that a difference takes away; undefined for any other filter
}

func (s *filtered) has(v Value) bool   { return s.from.Has(v) && s.keeps(v) }
func (s *filtered) count() int         { return s.from.count() }
func (s *filtered) isCountExact() bool { return false }
func (s *filtered) list() []Value      { return Filter(s.from, s.keeps, s.name).Elements() }

func (s *filtered) format(p *printer) {
	if s.dropped.IsDefined() {
		p.list("(", []Value{s.from, s.dropped}, ` \ `, ")")
		return
	}
	p.text("(" + s.name() + ")")
}

// Parts returns those of a union that has not been listed.
func (v Value) Parts() ([]Value, bool) {
	if s, ok := v.ruleOf().(*union); ok {
		return s.parts, true
	}
	return nil, false
}
