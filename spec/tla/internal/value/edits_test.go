package value

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// These tests hold what is remembered between versions to answers that are computed
// from slices alone.

func itemsOf(v Value) []Value {
	if v.Kind() == Set {
		return slices.Clone(v.Elements())
	}
	return slices.Clone(v.Values())
}

func numbers(r *rand.Rand, n int) []Value {
	items := make([]Value, n)
	for i := range items {
		items[i] = number(r.IntN(300))
	}
	return items
}

func checkTally(t *testing.T, f Value) {
	t.Helper()
	counts := map[Value]int64{}
	for _, item := range f.Values() {
		counts[item]++
	}
	tally := f.Tally()
	for item, count := range counts {
		if got, _ := tally.Lookup(item); got != Int(count) {
			t.Fatalf("%s is counted %s times, want %d", item, got, count)
		}
	}
	if want := slices.SortedFunc(maps.Keys(counts), Compare); !slices.Equal(f.Image().Elements(), want) {
		t.Fatalf("the image is %s, want %v", f.Image(), want)
	}
}

func TestSplicedSequencesAgreeWithSlices(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	limits := []int{298, 299, 300, 301, 302}
	var types []Value
	for _, limit := range limits {
		types = append(types, SequencesOf(Range(0, int64(limit))))
	}
	versions := []Value{NewSequence(numbers(r, 900))}
	for range 400 {
		old := versions[max(0, len(versions)-1-r.IntN(8)/5)]
		added := numbers(r, r.IntN(6)+r.IntN(40)/39*r.IntN(700))
		if r.IntN(50) == 0 {
			added = append(added, number(300+r.IntN(4)))
		}
		from := []int{0, old.Len(), r.IntN(old.Len() + 1)}[r.IntN(3)]
		to := min(old.Len(), from+r.IntN(6)+r.IntN(20)/19*r.IntN(1+old.Len()/2))
		s := Concatenate(Concatenate(old.Slice(0, from), NewSequence(added)), old.Slice(to, old.Len()))
		want := slices.Concat(old.Items()[:from], added, old.Items()[to:])
		if !slices.Equal(s.Items(), want) || s.Hash() != NewSequence(want).Hash() {
			t.Fatalf("got %s, want %v", s, want)
		}
		kind := r.IntN(len(types))
		isAbove := func(item Value) bool { return item.Int() > int64(limits[kind]) }
		isTyped := !slices.ContainsFunc(want, isAbove)
		functions := Functions(s.Domain(), Range(0, int64(limits[kind])))
		if types[kind].Has(s) != isTyped || functions.Has(s) != isTyped || functions.Has(s.Append(number(0))) {
			t.Fatalf("membership is wrong for items up to %d", limits[kind])
		}
		checkTally(t, s)
		versions = append(versions, s)
	}
}

func TestPrefixesOfSequencesBuiltApart(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	logs := []Value{NewSequence(nil), NewSequence(nil), NewSequence(nil)}
	outcomes := map[bool]int{}
	for range 3000 {
		i, j := r.IntN(3), r.IntN(3)
		switch n := logs[i].Len(); {
		case n > 0 && r.IntN(100) == 0:
			spoilt := logs[i].Except(number(1+r.IntN(n)), number(-1))
			if both := min(n, logs[j].Len()); both == n && Equal(spoilt, logs[j].Slice(0, n)) {
				t.Fatal("a changed item was passed over")
			}
		case r.IntN(20) == 0:
			logs[i] = logs[i].Slice(0, max(0, n-r.IntN(25)))
		default:
			logs[i] = logs[i].Append(number(n + r.IntN(200)/199*n%2))
		}
		n := min(logs[i].Len(), logs[j].Len())
		n -= r.IntN(2) * r.IntN(n+1)
		a, b := logs[i].Slice(0, n), logs[j].Slice(0, n)
		want := slices.CompareFunc(a.Items(), b.Items(), Compare)
		if Equal(a, b) != (want == 0) || Compare(a, b) != want {
			t.Fatalf("the order of %s and %s should be %d", a, b, want)
		}
		outcomes[want == 0 && i != j && n > smallestTree]++
	}
	if outcomes[true] < 100 {
		t.Errorf("only %d long prefixes were equal", outcomes[true])
	}
}

func TestSetsAgreeWithSlices(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	starts := []Value{Range(1, 700), SortedSet(itemsOf(Range(1, 700))), SortedSet(itemsOf(Range(1, 690)))}
	sets := slices.Concat(starts, starts)
	subsets := PowerSet(SortedSet(itemsOf(Range(0, 700))))
	for range 600 {
		i, edit := r.IntN(len(sets)), Singleton(number(695+r.IntN(8)-r.IntN(2)*690))
		switch r.IntN(9) {
		case 0:
			sets[i] = starts[i%len(starts)]
		case 1, 2, 3:
			sets[i] = Difference(sets[i], edit)
		default:
			sets[i] = Union(sets[i], edit)
		}
		a, b := sets[i], sets[r.IntN(len(sets))]
		x, y := a.editable().object.asTree().appendTo(nil), SortedSet(b.editable().object.asTree().appendTo(nil))
		only := slices.DeleteFunc(slices.Clone(x), y.Has)
		if IsSubset(a, b) != (len(only) == 0) || subsets.Has(a) != (x[len(x)-1].Int() <= 700) {
			t.Fatalf("a subset is misjudged, with %v outside", only)
		}
		if !slices.Equal(Difference(a, b).Elements(), only) ||
			Intersection(a, b).Size() != len(x)-len(only) || Union(a, b).Size() != y.Size()+len(only) {
			t.Fatalf("an operation is wrong, with %v outside", only)
		}
		if a.Hash() != SortedSet(x).Hash() || Compare(a, b) != Compare(SortedSet(x), y) {
			t.Fatal("the hash or the order is wrong")
		}
	}
}

func TestFunctionsLoseKeys(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	s := shapes["function"]
	v := version{model: map[int]int{}}
	for key := range 700 {
		v.model[key+1] = key % 5
	}
	v.value = s.flatten(v.model)
	for range 100 {
		old := version{v.value, maps.Clone(v.model)}
		keys := []int{1 + r.IntN(700), 1 + r.IntN(700)}
		v.value = v.value.WithEntry(number(keys[0]), True).Without(number(keys[0])).Without(number(keys[1]))
		delete(v.model, keys[0])
		delete(v.model, keys[1])
		s.check(t, v, old)
		checkTally(t, v.value)
		for _, key := range keys[r.IntN(20)/19:] {
			v.model[key] = r.IntN(900)
			v.value = Merge(v.value, NewFunction(Singleton(number(key)), []Value{number(v.model[key])}))
		}
		s.check(t, v, old)
	}
}
