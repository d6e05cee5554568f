package spec_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tracecheck/tracecheck/spec"
)

func TestBallotOrder(t *testing.T) {
	n, i, s := spec.NatPart, spec.IntPart, spec.StringPart
	ascending := []struct {
		spec.Ballot
		text string
	}{
		{spec.Ballot{}, "-1"}, {spec.Nat(0), "0"}, {spec.Int(9), "9"}, {spec.Nat(math.MaxUint64), "18446744073709551615"},
		{spec.Tuple(i(-2)), "[-2]"}, {spec.Tuple(i(-1), s("z")), `[-1,"z"]`}, {spec.Tuple(n(9)), "[9]"},
		{spec.Tuple(n(9), n(math.MaxUint64)), "[9,18446744073709551615]"}, {spec.Tuple(n(9), s("")), `[9,""]`},
		{spec.Tuple(n(9), s("a"), n(7)), `[9,"a",7]`}, {spec.Tuple(n(9), s("a\x00")), `[9,"a\u0000"]`}, {spec.Tuple(n(10), s("a")), `[10,"a"]`},
	}
	for x, b := range ascending {
		if b.String() != b.text {
			t.Errorf("got %s, want %s", b.Ballot, b.text)
		}
		for y, c := range ascending {
			if b.Less(c.Ballot) != (x < y) || (b.Ballot == c.Ballot) != (x == y) {
				t.Errorf("%s and %s are in the wrong order", b.Ballot, c.Ballot)
			}
		}
	}
	if b := spec.Int(math.MinInt64); b.Valid() || b.IsNone() || b.String() != "-9223372036854775808" {
		t.Errorf("the lowest integer is %s", b)
	}
}

func TestQAAgreesWithEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		acceptors := []string{"a", "b", "c", "d", "e"}[:rapid.IntRange(1, 5).Draw(t, "n")]
		quorums := rapid.Custom(func(t *rapid.T) spec.Quorums {
			set := rapid.SliceOfNDistinct(rapid.SampledFrom(acceptors), 1, len(acceptors), rapid.ID)
			return spec.Quorums{Size: rapid.IntRange(0, len(acceptors)).Draw(t, "size"), Sets: rapid.SliceOfN(set, 0, 2).Draw(t, "sets")}
		})
		phase1, phase2 := quorums.Draw(t, "phase1"), quorums.Draw(t, "phase2")
		meet := true
		for _, q1 := range phase1.Enumerate(acceptors) {
			for _, q2 := range phase2.Enumerate(acceptors) {
				meet = meet && slices.ContainsFunc(q1, func(a string) bool { return slices.Contains(q2, a) })
			}
		}
		if err := spec.QA(acceptors, phase1, phase2); (err == nil) != meet {
			t.Fatalf("QA says %v, but that they all meet is %v", err, meet)
		}
	})
}

func TestConsensusStep(t *testing.T) {
	none, x, y, both := spec.Consensus{}, spec.Consensus{"x"}, spec.Consensus{"y"}, spec.Consensus{"x", "y"}
	for _, c := range []struct {
		from, to spec.Consensus
		want     bool
	}{{none, none, true}, {none, x, true}, {x, x, true}, {both, both, true}, {x, y, false}, {x, none, false}, {x, both, false}, {none, both, false}} {
		if got := c.from.Step(c.to); got != c.want {
			t.Errorf("%v to %v: got %v", c.from, c.to, got)
		}
	}
}

func ExampleVoteProof() {
	acceptors := []string{"a1", "a2", "a3"}
	majorities := spec.Quorums{}.Enumerate(acceptors)
	m := spec.VoteProof{Model: spec.Model{
		Acceptor: acceptors, Value: []spec.Value{"x", "y"}, Ballot: []spec.Ballot{spec.Nat(0), spec.Nat(1)},
		Phase1: majorities, Phase2: majorities,
	}}
	s, _ := m.VoteFor(m.Init(), "a1", spec.Nat(0), "x")
	s, _ = m.IncreaseMaxBal(s, "a1", spec.Nat(1))
	s, _ = m.IncreaseMaxBal(s, "a2", spec.Nat(1))
	s, broken := m.VoteFor(s, "a2", spec.Nat(1), "y")
	fmt.Println(broken, m.Inv(s))
	// Output: [VoteFor.SafeAt] [VInv2]
}
