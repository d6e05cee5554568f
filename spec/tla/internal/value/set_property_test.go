package value

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Each step derives a set from one of the last few, so that versions branch and share.
func TestLargeSetsAgreeWithSortedSlices(t *testing.T) {
	const universe, kinds = 1500, 100
	r := rand.New(rand.NewPCG(3, 4))
	element := func(n int) Value { return NewSequence([]Value{Int(int64(n)), Int(int64(n % kinds))}) }
	elements := func(numbers []int) (all []Value) {
		for _, n := range numbers {
			all = append(all, element(n))
		}
		return all
	}
	type version struct {
		set     Value
		numbers []int
	}
	versions := []version{{set: EmptySet}}
	largest := 0
	for step := range 1500 {
		old := versions[max(0, len(versions)-1-r.IntN(8)/6)]
		change := []int{r.IntN(universe), r.IntN(universe), r.IntN(universe)}
		var next version
		if isGrowing := step < 900; isGrowing == (r.IntN(8) > 0) || len(old.numbers) == 0 {
			next = version{Union(old.set, NewSet(elements(change))), slices.Concat(old.numbers, change)}
			slices.Sort(next.numbers)
			next.numbers = slices.Compact(next.numbers)
		} else {
			from := r.IntN(len(old.numbers))
			change = append(change, old.numbers[from:min(from+5, len(old.numbers))]...)
			next.set = Difference(old.set, NewSet(elements(change)))
			next.numbers = slices.DeleteFunc(slices.Clone(old.numbers), func(n int) bool { return slices.Contains(change, n) })
		}
		versions = append(versions, next)
		largest = max(largest, len(next.numbers))

		added, known := next.set.AddedSince(old.set)
		for _, n := range append(change, r.IntN(universe)) {
			isIn := slices.Contains(next.numbers, n)
			if next.set.Has(element(n)) != isIn {
				t.Fatalf("step %d: Has(%d) is wrong", step, n)
			}
			if known && isIn && !slices.Contains(old.numbers, n) && !NewSet(slices.Clone(added)).Has(element(n)) {
				t.Fatalf("step %d: AddedSince lacks %d", step, n)
			}
		}
		if next.set.IsIndexable() {
			kind := r.IntN(kinds)
			found := SortedSet(next.set.WithFields([]Value{Int(2)}, []Value{Int(int64(kind))}))
			for _, n := range next.numbers {
				if n%kinds == kind && !found.Has(element(n)) {
					t.Fatalf("step %d: WithFields lacks %d", step, n)
				}
			}
			if !IsSubset(found, next.set) {
				t.Fatalf("step %d: WithFields has too much", step)
			}
		}
		if step%10 == 0 {
			plain := SortedSet(elements(next.numbers))
			if next.set.Size() != plain.Size() || next.set.Hash() != plain.Hash() || Compare(next.set, plain) != 0 {
				t.Fatalf("step %d: got %s, want %s", step, next.set, plain)
			}
		}
	}
	if largest <= widestNode*widestNode {
		t.Errorf("%d elements need no tree of three levels", largest)
	}
}
