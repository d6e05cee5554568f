package value

import (
	"slices"
	"testing"
)

func TestASequenceMayOutgrowTheLimitOnListing(t *testing.T) {
	const n = MaxListed + 1
	s := NewSequence(slices.Repeat([]Value{Int(7)}, n-1)).Append(Int(8))
	places, fewer := Range(1, n), Range(1, n-1)
	withGap := Merge(s, FunctionOf([]Value{Int(n + 2)}, []Value{Int(9)}))
	facts := map[string]bool{
		"its domain is 1..n":              Equal(s.Domain(), places) && Equal(places, s.Domain()),
		"and has that hash":               s.Domain().Hash() == places.Hash(),
		"its domain is no other interval": !Equal(s.Domain(), Range(2, n+1)) && !Equal(s.Domain(), fewer),
		"its domain can be listed":        len(s.Domain().Elements()) == n,
		"it is in [1..n -> Nat]":          Functions(places, Naturals).Has(s),
		"it is not in [1..n -> {7}]":      !Functions(places, Singleton(Int(7))).Has(s),
		"it is not in [Nat -> Nat]":       !Functions(Naturals, Naturals).Has(s),
		"it gains a distant key":          withGap.Apply(Int(n+2)) == Int(9),
		"which lies outside 1..n":         IsSubset(places, withGap.Domain()) && !IsSubset(withGap.Domain(), places),
		"and leaves a gap":                !IsSubset(Range(1, n+2), withGap.Domain()),
		"it loses a key":                  s.Without(Int(5)).DomainSize() == n-1,
	}
	for fact, holds := range facts {
		if !holds {
			t.Errorf("false: %s", fact)
		}
	}
}
