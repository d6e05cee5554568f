package value

import (
	"math/rand/v2"
	"testing"
)

func TestShortCutsForSmallFunctionsAgreeWithTheGeneralCode(t *testing.T) {
	r := rand.New(rand.NewPCG(23, 1))
	var names Names
	names.Rank("a")
	names.Rank("b")
	atoms := []Value{Int(0), Int(1), Int(2), Int(4), True, names.Model("m"), names.String("a"), names.String("b"),
		names.String("a long one"), new(Names).String("a long one"), names.String("a long other"), EmptySet}
	atom := func() Value { return atoms[r.IntN(len(atoms))] }
	bookmarks := map[Value]*Bookmark{}
	for _, key := range atoms {
		bookmarks[key] = &Bookmark{}
	}
	for range 2000 {
		f := FunctionOf([]Value{atom(), atom(), atom()}, []Value{atom(), atom(), NewSequence([]Value{atom()})})
		if r.IntN(4) == 0 {
			f = NewSequence([]Value{atom(), atom()})
		}
		for range 8 {
			key, result := atom(), atom()
			want, isKey := f.Lookup(key)
			if isKey && r.IntN(2) == 0 && f.ApplyAndMark(key, bookmarks[key]) != want {
				t.Fatalf("ApplyAndMark is wrong of %s at %s", f, key)
			}
			if got, found := f.Peek(bookmarks[key]); found && got != want {
				t.Fatalf("Peek gave %s for %s at %s", got, f, key)
			}
			if got, found := f.PeekInRow(key); found && got != want {
				t.Fatalf("PeekInRow gave %s for %s at %s", got, f, key)
			}
			if _, found := NewSet([]Value{atom(), atom()}).Peek(bookmarks[key]); found {
				t.Fatalf("Peek found %s in a set", key)
			}
			before, other := f.String(), atom()
			draft := Draft{Function: f}
			for _, k := range []Value{key, other} {
				if _, found := draft.Seek(k); found {
					draft.Replace(result)
				}
			}
			g := draft.Function
			if !Same(g, f.Except(key, result).Except(other, result)) || f.String() != before {
				t.Fatalf("a draft gave %s for %s with %s at %s and %s", g, before, result, key, other)
			}
			if PlainlyDiffer(f, g) && Same(f, g) {
				t.Fatalf("%s is said to differ from itself", f)
			}
			f = g
		}
	}
}
