package value

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestChainsAgreeWithAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var table chains
	want := map[uint64][]int{}
	for place := 0; place < 3000; place += 1 + r.IntN(3) {
		hash := r.Uint64N(400) << r.IntN(12) // many of them start at one slot
		table.add(hash, place)
		want[hash] = slices.Insert(want[hash], 0, place)
	}
	for hash := range uint64(400 << 11) {
		var got []int
		last, count := table.find(hash)
		for place := last; place >= 0; place = table.before(place) {
			got = append(got, place)
		}
		if !slices.Equal(got, want[hash]) || count != len(got) {
			t.Fatalf("the hash %d has %d places, %v; want %v", hash, count, got, want[hash])
		}
	}
}

func TestSingleEditsAgreeWithFlatCopies(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	flat := func(set Value) Value { return SortedSet(slices.Clone(set.Elements())) }
	isSame := func(a, b Change) bool { return Same(a.Key, b.Key) && a.New.IsDefined() == b.New.IsDefined() }
	versions := []Value{EmptySet}
	for range 2000 {
		parent, element := versions[max(0, len(versions)-1-r.IntN(3))], pair(r.IntN(150))
		set := parent.With(element)
		if r.IntN(3) == 0 {
			set = Difference([]Value{parent, set}[r.IntN(2)], Singleton(element))
		}
		if got, want := set.Has(element), flat(set).Has(element); got != want {
			t.Fatalf("that the set has %s is %t, want %t", element, got, want)
		}
		for _, other := range versions[max(0, len(versions)-4):] {
			got, want := slices.Collect(Diff(other, set)), slices.Collect(Diff(flat(other), flat(set)))
			if !slices.EqualFunc(got, want, isSame) {
				t.Fatalf("the diff is %v, want %v", got, want)
			}
		}
		versions = append(versions, set)
	}
}

func TestPlainOrderIsThatOfAFullComparison(t *testing.T) {
	var names Names
	names.Rank("z")
	simple := []Value{number(0), number(1), True, names.Model("m"), names.String("z"), names.String("a long one"), names.String("a long two")}
	all := slices.Clone(simple)
	for _, a := range append(simple, EmptySet, pair(1)) {
		for _, b := range simple {
			items := []Value{a, b}
			all = append(all, NewSequence(items), NewSet(slices.Clone(items)), FunctionOf(simple[4:6], items), FunctionOf(simple[5:7], items))
		}
	}
	for _, a := range all {
		for _, b := range all {
			if got, want := Compare(a, b), new(comparison).compare(a, b); got != want {
				t.Fatalf("the order of %s and %s is %d, want %d", a, b, got, want)
			}
		}
	}
}
