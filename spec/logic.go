package spec

import "slices"

// exists is ∃ x ∈ set : holds(x).
func exists[T any](set []T, holds func(T) bool) bool {
	return slices.ContainsFunc(set, holds)
}

// forAll is ∀ x ∈ set : holds(x).
func forAll[T any](set []T, holds func(T) bool) bool {
	return !exists(set, func(x T) bool { return !holds(x) })
}

// filter is {x ∈ set : holds(x)}.
func filter[T any](set []T, holds func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(set), func(x T) bool { return !holds(x) })
}

func implies(p, q bool) bool { return !p || q }

// A conjunct is one named line of a formula.
type conjunct struct {
	rule  Rule
	holds bool
}

// broken names the conjuncts that are false.
func broken(formula []conjunct) []Rule {
	var rules []Rule
	for _, c := range formula {
		if !c.holds {
			rules = append(rules, c.rule)
		}
	}
	return rules
}
