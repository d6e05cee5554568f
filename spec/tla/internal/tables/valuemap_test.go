package tables

import (
	"math/rand/v2"
	"testing"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

func TestAValueMapAgreesWithAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	keyOf := func(n int) value.Value { return value.Singleton(value.Int(int64(n))) }
	for _, keys := range []int{1, 12, 500} {
		var m valueMap[int]
		want := map[int]int{}
		for range 10_000 {
			n, item := r.IntN(keys), r.IntN(3)
			m.set(keyOf(n), item)
			want[n] = item
			if item == 0 {
				delete(want, n)
			}
			n = r.IntN(keys)
			if got := m.get(keyOf(n)); got != want[n] || m.len() != len(want) {
				t.Fatalf("%d has %d among %d entries, want %d among %d", n, got, m.len(), want[n], len(want))
			}
		}
	}
}
