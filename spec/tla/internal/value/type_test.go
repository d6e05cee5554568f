package value

import (
	"math/rand/v2"
	"testing"
)

func TestATypeHasTheElementsOfItsSet(t *testing.T) {
	r := rand.New(rand.NewPCG(23, 2))
	pair := func(a, b Value) Value { return NewSequence([]Value{a, b}) }
	sets := []Value{Naturals, Integers, Range(0, 1), Booleans(), NewSet([]Value{Int(-1), Int(2)})}
	atoms := []Value{Int(-1), Int(0), Int(1), Int(2), True, EmptySet, NewSequence(nil), NewSet([]Value{Int(0), Int(1)})}
	set := func() Value { return sets[r.IntN(len(sets))] }
	atom := func() Value { return atoms[r.IntN(len(atoms))] }
	members := 0
	for range 200 {
		product := Product(pair(set(), Functions(Range(1, 2), set())))
		typ := TypeOf(product)
		var known Value
		for range 200 {
			v := pair(atom(), pair(atom(), atom()))
			if known.IsDefined() && r.IntN(2) == 0 {
				v = known.Except(Int(1+r.Int64N(2)), atom())
			}
			want := product.Has(v)
			if got := typ.HasSince(v, known); got != want {
				t.Fatalf("after %s, HasSince gave %t for %s in %s", known, got, v, product)
			}
			if want {
				known = v
				members++
			}
		}
	}
	if members < 1000 {
		t.Fatalf("only %d values were members", members)
	}
}
