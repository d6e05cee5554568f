package paged

import (
	"math/rand/v2"
	"testing"
)

func TestAListActsLikeASlice(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var list List[int]
	var want []int
	for range 300 {
		for range rng.IntN(3 * pageSize) {
			item := rng.Int()
			list.Append(item)
			want = append(want, item)
		}
		size := max(0, rng.IntN(5)*pageSize+rng.IntN(3)-1) // at the edge of a page
		list.Truncate(size)
		want = want[:min(size, len(want))]
		if list.Len() != len(want) {
			t.Fatalf("the list has %d items, want %d", list.Len(), len(want))
		}
		for place, item := range want {
			if got := list.At(place); got != item {
				t.Fatalf("item %d of %d is %d, want %d", place, len(want), got, item)
			}
		}
	}
}
