package value

import (
	"iter"
	"slices"
)

// Walk yields the elements of a finite set in order. Unlike Elements, it makes them one by
// one where there are too many to list. It calls spend for each that it passes over.
func (v Value) Walk(spend func(units int)) iter.Seq[Value] {
	if v.IsListable() || !v.IsFinite() {
		return slices.Values(v.Elements())
	}
	switch s := v.ruleOf().(type) {
	case *interval:
		return s.walk
	case *powerSet:
		return s.walk
	case *product:
		return s.walk(spend)
	case *filtered:
		return keeping(s.from.Walk(spend), s.keeps, spend)
	case *amended:
		return merged(keeping(s.base.Walk(spend), s.has, spend), s.added.Walk(spend))
	case *union:
		all := s.parts[0].Walk(spend)
		for _, part := range s.parts[1:] {
			all = merged(all, part.Walk(spend))
		}
		return all
	}
	return slices.Values(v.Elements())
}

func (s *interval) walk(yield func(Value) bool) {
	for n := s.low; yield(Int(n)) && n < s.high; {
		n++
	}
}

func (s *powerSet) walk(yield func(Value) bool) {
	elements := s.of.Elements()
	for size := range len(elements) + 1 {
		if !extendSubset(make([]Value, 0, size), elements, yield) {
			return
		}
	}
}

// Subsets yields, in order, the sets of one size that can be made of some sorted elements.
func Subsets(elements []Value, size int) iter.Seq[Value] {
	return func(yield func(Value) bool) { extendSubset(make([]Value, 0, size), elements, yield) }
}

// extendSubset fills chosen up to its capacity, in each way that the rest allow.
func extendSubset(chosen, rest []Value, yield func(Value) bool) bool {
	missing := cap(chosen) - len(chosen)
	if missing == 0 {
		return yield(SortedSet(slices.Clone(chosen)))
	}
	for i := 0; i+missing <= len(rest); i++ {
		if !extendSubset(append(chosen, rest[i]), rest[i+1:], yield) {
			return false
		}
	}
	return true
}

func (s *product) walk(spend func(int)) iter.Seq[Value] {
	sets := s.factors().object.items
	return func(yield func(Value) bool) {
		chosen := make([]Value, len(sets))
		var choose func(place int) bool
		choose = func(place int) bool {
			if place == len(sets) {
				spend(len(sets))
				f, values := s.factors().Like()
				copy(values, chosen)
				return yield(f)
			}
			for chosen[place] = range sets[place].Walk(spend) {
				if !choose(place + 1) {
					return false
				}
			}
			return true
		}
		choose(0)
	}
}

func keeping(all iter.Seq[Value], keeps func(Value) bool, spend func(int)) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		for element := range all {
			spend(1)
			if keeps(element) && !yield(element) {
				return
			}
		}
	}
}

// merged yields the values of two ordered series in order, each once.
func merged(a, b iter.Seq[Value]) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		next, stop := iter.Pull(b)
		defer stop()
		other, more := next()
		for element := range a {
			for ; more && Compare(other, element) <= 0; other, more = next() {
				if !Same(other, element) && !yield(other) {
					return
				}
			}
			if !yield(element) {
				return
			}
		}
		for more && yield(other) {
			other, more = next()
		}
	}
}

// size multiplies the sizes of the factors, which must be finite.
func (s *product) size() int {
	if s.count() == 0 {
		return 0
	}
	total := 1
	for _, set := range s.factors().object.items {
		n := set.Size()
		if n > 0 && total > infinite/n {
			Fail("the size of %s does not fit in 64 bits", ruleSet(s))
		}
		total *= n
	}
	return total
}
