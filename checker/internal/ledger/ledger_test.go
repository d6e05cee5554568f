package ledger

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tracecheck/tracecheck/checker/internal/spill"
	"github.com/tracecheck/tracecheck/spec"
)

// naive is the closed form of SafeAt with no memory. The checker's tests hold
// the ledger to the recursive definition, but only short histories allow that.
type naive struct {
	*Config
	maxBal []Bal
	votes  map[Bal]map[spec.Value]Set
}

func (n *naive) members(holds func(a int) bool) (s Set) {
	for a := range n.Members {
		if holds(a) {
			s |= Only(a)
		}
	}
	return s
}

func (n *naive) blocker(b Bal, v spec.Value) Bal {
	for _, c := range slices.Sorted(maps.Keys(n.votes)) {
		cleared := n.members(func(a int) bool { return n.maxBal[a] > c })
		for w, voters := range n.votes[c] {
			if w != v {
				cleared &^= voters
			}
		}
		if c < b && !n.Phase1.In(cleared) {
			return c
		}
	}
	return None
}

func (n *naive) allSafe() bool {
	highest := map[spec.Value]Bal{}
	for b, values := range n.votes {
		for v := range values {
			highest[v] = max(highest[v], b)
		}
	}
	for v, b := range highest {
		if b != 1 && (!n.Phase1.In(n.members(func(a int) bool { return n.maxBal[a] >= b })) || n.blocker(b, v) != None) {
			return false
		}
	}
	return true
}

func TestLongHistoriesAgreeWithTheClosedForm(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(24) {
		rng := rand.New(rand.NewPCG(seed, 3))
		config := NewConfig([]string{"a", "b", "c", "d", "e"}[:3+2*rng.IntN(2)], spec.Quorums{}, spec.Quorums{})
		in := NewGroup(spec.Nat(0), &spill.Store{}).Apart(config)
		n := &naive{config, make([]Bal, len(config.Members)), map[Bal]map[spec.Value]Set{}}
		set := func(a int, b Bal) { in.SetMaxBal(a, b, 0); n.maxBal[a] = b }
		values, rounds := 1+rng.IntN(3), Bal(150)
		if seed < 2 {
			rounds = 900 // enough to split the blocks of a sortedList
		}
		for top := Bal(2); top < 4*rounds; top += 4 {
			for a := range n.Members {
				if rng.IntN(8) > 0 {
					set(a, top)
				}
			}
			a, b, v := rng.IntN(len(n.Members)), top, spec.Value(fmt.Sprint(rng.IntN(values)))
			if rng.IntN(10) == 0 || seed < 2 && top > 1100 {
				b = 1 + Bal(rng.IntN(int(min(top, 1000))))
				if rng.IntN(2) == 0 {
					set(a, b)
				}
			}
			if !n.votes[b][v].Has(a) {
				in.AddVote(a, Vote{Ballot: b, Value: v})
				if n.votes[b] == nil {
					n.votes[b] = map[spec.Value]Set{}
				}
				n.votes[b][v] |= Only(a)
			}

			for _, v := range []spec.Value{"0", "1", anyValue} {
				if got, want := in.Blocker(Lens{}, top, v), n.blocker(top, v); got != want {
					t.Fatalf("seed %d: at %d, %q is blocked by %d, want %d", seed, top, v, got, want)
				}
			}
			_, _, unsafe := in.UnsafeVote(Lens{})
			verdicts[unsafe]++
			if unsafe == n.allSafe() {
				t.Fatalf("seed %d: at %d, that some vote is unsafe is %v", seed, top, unsafe)
			}
		}
		got := slices.Collect(in.Rounds(Unbounded))
		slices.Reverse(got)
		if !slices.Equal(got, slices.Sorted(maps.Keys(n.votes))) {
			t.Fatalf("seed %d: the rounds are out of order", seed)
		}
	}
	if verdicts[true] < 100 || verdicts[false] < 100 {
		t.Errorf("the verdicts are lopsided: %v", verdicts)
	}
}

func TestArchivedInstancesComeBackWhole(t *testing.T) {
	g, config := NewGroup(spec.Nat(0), &spill.Store{}), NewConfig([]string{"a", "b", "c"}, spec.Quorums{}, spec.Quorums{})
	describe := func(in *Instance) string {
		return fmt.Sprint(in.Name, in.MaxBal, in.SetAt, in.Chosen, in.Learned, in.Last, in.Raised, in.Counted, in.Believed, in.BelievedBallots, in.MayHaveVoted(3),
			slices.Collect(in.Votes(0)), slices.Collect(in.Votes(1)), slices.Collect(in.Votes(2)))
	}
	rng, want := rand.New(rand.NewPCG(1, 4)), map[string]string{}
	for step := range 50_000 {
		name := fmt.Sprint(rng.IntN(1 + step/4))
		in := g.Find(name)
		if (in != nil) != (want[name] != "") || in != nil && describe(in) != want[name] {
			t.Fatalf("step %d: instance %s is not %s", step, name, want[name])
		}
		if in == nil {
			in = g.Create(name, config)
		}
		a, at := rng.IntN(3), Pos(rng.Uint64N(1<<50))
		b := in.MaxBal[a] + 1
		in.Touch(b, at)
		switch rng.IntN(4) {
		case 0:
			in.Learn(Learning{Node: "n", Value: spec.Value(fmt.Sprint(step)), At: at})
			in.Learn(Learning{Node: "n", Ballot: 2, At: at})
		case 1:
			in.Pin(a, b)
			in.Believed, in.Counted = Vote{Value: "v", At: at}, true
			in.Believe(Vote{Ballot: Bal(at%3 + 1), At: at})
		default:
			in.AddVote(a, Vote{b, spec.Value(fmt.Sprint(b / 2)), at})
		}
		in.SetMaxBal(a, b, at)
		want[name] = describe(in)
	}
	for in := range g.All() {
		if describe(in) != want[in.Name] {
			t.Fatalf("instance %s is not %s", in.Name, want[in.Name])
		}
		delete(want, in.Name)
	}
	if len(want) > 0 {
		t.Errorf("%d instances were forgotten", len(want))
	}
}

func TestEveryKindOfNameIsFoundAgain(t *testing.T) {
	config := NewConfig([]string{"a"}, spec.Quorums{}, spec.Quorums{})
	for _, start := range []uint64{0, 1_000_000, math.MaxUint64 - 2000} {
		g, rng, created := NewGroup(spec.Nat(0), &spill.Store{}), rand.New(rand.NewPCG(start, 5)), map[string]Pos{}
		for step := range 20_000 {
			near := start + uint64(step/5) + rng.Uint64N(400) - 200
			name := []string{fmt.Sprint(near), fmt.Sprint(start + rng.Uint64N(9000)), fmt.Sprint(near << 20), fmt.Sprint("0", near), fmt.Sprint("k", near)}[rng.IntN(5)]
			switch in := g.Find(name); {
			case in == nil && created[name] == 0:
				created[name] = Pos(step + 1)
				g.Create(name, config).Touch(None, created[name])
			case in == nil || in.Name != name || in.Last != created[name]:
				t.Fatalf("from %d: instance %s of step %d came back as %+v", start, name, created[name], in)
			}
		}
	}
}
