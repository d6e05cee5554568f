package checker_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

func pick[T any](rng *rand.Rand, from ...T) T { return from[rng.IntN(len(from))] }

// longRun reports whether the long seeds and searches were asked for.
func longRun() bool { return os.Getenv("TRACECHECK_LONG") == "1" }

// seeds returns how many seeds a property is tried on: all n in a long run,
// and otherwise a tenth of them.
func seeds(n uint64) uint64 {
	if longRun() {
		return n
	}
	return n / 10
}

// A walker makes a random run, most of whose steps are legal.
type walker struct {
	*oracle
	rng       *rand.Rand
	ballots   []spec.Ballot // those that steps use
	instances []string
	actions   []trace.Action
	illegal   int // one step in this many is not held to the rules
}

func newWalker(seed uint64) *walker {
	rng := rand.New(rand.NewPCG(seed, 1))
	w := &walker{rng: rng, illegal: pick(rng, 2, 6, 20, math.MaxInt), oracle: &oracle{states: map[string]spec.State{}, proposed: map[[2]string]bool{}}}
	w.checks = pick(rng, 7, 7, 7, checker.Next, checker.Invariants, checker.Refinement)
	w.settings = trace.Settings{
		Spec: pick(rng, trace.VoteProof, trace.VoteProof, trace.Voting), PromiseScope: pick(rng, trace.InstanceScope, trace.OnwardScope),
		RequireProposed: w.checks&checker.Next != 0 && rng.IntN(8) == 0,
	}
	w.Value = []spec.Value{`"x"`, `"y"`, `"z"`}[:2+rng.IntN(2)]
	w.drawQuorums()
	w.drawBallots()
	w.instances = pick(rng, []string{""}, []string{"3"}, []string{"", "1", "2"}, []string{"", "0", "1", "2", "3", "5", "8", "9", "10", "11", "12"})
	for _, name := range w.instances {
		w.states[name] = spec.State{}
	}
	w.actions = []trace.Action{trace.IncreaseMaxBal, trace.IncreaseMaxBal, trace.VoteFor, trace.VoteFor, trace.VoteFor, trace.VoteFor, trace.Learn}
	if w.settings.RequireProposed {
		w.actions = append(w.actions, trace.Propose)
	}
	if rng.IntN(3) == 0 {
		w.actions = append(w.actions, trace.WholeState)
	}
	return w
}

func (w *walker) drawQuorums() {
	var phase1, phase2 spec.Quorums
	n := 1 + w.rng.IntN(5)
	switch w.rng.IntN(5) {
	case 0:
		phase1.Size = n/2 + 1 + w.rng.IntN(n-n/2)
		phase2 = phase1
	case 1:
		phase1.Size = 1 + w.rng.IntN(n)
		phase2.Size = n + 1 - phase1.Size
	case 2:
		n, phase1.Sets = 4, [][]string{{"a", "b"}, {"a", "c"}, {"a", "d"}, {"b", "c", "d"}}
		phase2 = phase1
	case 3: // a grid
		n = 4
		phase1.Sets = [][]string{{"a", "b"}, {"c", "d"}}
		phase2.Sets = [][]string{{"a", "c"}, {"b", "d"}}
	}
	w.Acceptor = []string{"a", "b", "c", "d", "e"}[:n]
	w.Phase1, w.Phase2 = phase1.Enumerate(w.Acceptor), phase2.Enumerate(w.Acceptor)
	w.settings.Acceptors = w.Acceptor
	w.settings.Phase1 = &phase1
	w.settings.Phase2 = &phase2
}

// drawBallots gives the model one unused ballot for each gap between those used.
func (w *walker) drawBallots() {
	nat := func(numbers ...uint64) (ballots []spec.Ballot) {
		for _, n := range numbers {
			ballots = append(ballots, spec.Nat(n))
		}
		return ballots
	}
	tuple := func(round uint64, node string) spec.Ballot {
		return spec.Tuple(spec.NatPart(round), spec.StringPart(node))
	}
	switch w.rng.IntN(5) {
	case 0:
		w.ballots = nat(0, 1<<63-2, 1<<63-1, math.MaxUint64)
		w.Ballot = nat(0, 1, 1<<63-2, 1<<63-1, 1<<63, math.MaxUint64)
	case 1:
		w.ballots = []spec.Ballot{tuple(9, "b"), tuple(10, "a"), tuple(10, "c")}
		w.Ballot = []spec.Ballot{tuple(0, ""), tuple(9, "b"), tuple(9, "c"), tuple(10, "a"), tuple(10, "b"), tuple(10, "c")}
	case 2:
		w.ballots = nat(7, 8, 9, 10)
		w.Ballot = nat(7, 8, 9, 10)
		w.settings.FirstBallot = spec.Nat(7)
	default:
		w.ballots = nat(0, 1, 2, 3, 4)
		w.Ballot = nat(0, 1, 2, 3, 4)
	}
}

// next draws a step. Ballots drift upward as the walk goes from 0 to 1.
func (w *walker) next(progress float64) trace.Record {
	for tries := 0; ; tries++ {
		reach := min(len(w.ballots), 2+int(progress*float64(len(w.ballots))))
		rec := trace.Record{
			Action: pick(w.rng, w.actions...), Acceptor: pick(w.rng, w.Acceptor...), Instance: pick(w.rng, w.instances...),
			Ballot: pick(w.rng, w.ballots[:reach]...), Value: pick(w.rng, w.Value...),
		}
		switch {
		case rec.Action == trace.IncreaseMaxBal:
			rec.Value = ""
			if w.rng.IntN(2) == 0 {
				rec.Instance = w.instances[0]
			}
		case rec.Action == trace.Learn && w.rng.IntN(3) == 0:
			rec.Value = ""
		case rec.Action == trace.WholeState:
			rec = trace.Record{Action: trace.WholeState, Instance: rec.Instance, State: w.mutated(w.states[rec.Instance])}
		}
		if tries == 0 && w.rng.IntN(w.illegal) == 0 || w.isLegal(rec) {
			return rec
		}
	}
}

func (w *walker) isLegal(rec trace.Record) bool {
	o := w.clone()
	o.checks = checker.Next | checker.Refinement
	return o.step(rec) == nil
}

// mutated returns a whole state that differs from s in up to two ways.
func (w *walker) mutated(s spec.State) *trace.State {
	next := spec.State{Votes: map[string][]spec.Vote{}, MaxBal: map[string]spec.Ballot{}}
	for _, a := range w.Acceptor {
		next.Votes[a], next.MaxBal[a] = slices.Clone(s.Votes[a]), s.MaxBal[a]
	}
	for range w.rng.IntN(3) {
		a, vote := pick(w.rng, w.Acceptor...), spec.Vote{Ballot: pick(w.rng, w.ballots...), Value: pick(w.rng, w.Value...)}
		kind := w.rng.IntN(4)
		if kind < 2 && !next.VotedFor(a, vote.Ballot, vote.Value) {
			next.Votes[a] = append(next.Votes[a], vote)
		}
		if kind == 1 || kind == 2 {
			next.MaxBal[a] = vote.Ballot
		}
		if kind == 3 && len(next.Votes[a]) > 0 {
			next.Votes[a] = next.Votes[a][1:]
		}
	}
	return &trace.State{State: next}
}

func TestCheckerEqualsSpec(t *testing.T) {
	t.Parallel()
	broken := map[spec.Rule]int{}
	for seed := range seeds(2000) {
		w := newWalker(seed)
		c, err := checker.New(checker.Options{Settings: w.settings, Checks: w.checks, KeepGoing: true})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		var log []trace.Record
		for length := 20 + 5*len(w.instances); len(log) < length; {
			rec := w.next(float64(len(log)) / float64(length))
			log = append(log, rec)
			v, err := c.Step(rec)
			var got []spec.Rule
			if v != nil {
				got = v.Rules
			}
			want := w.step(rec)
			if err != nil || !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
				t.Fatalf("seed %d, checks %b: the last step breaks %v (%v), want %v\n%s", seed, w.checks, got, err, want, ndjson(w.settings, log))
			}
			for _, rule := range want {
				broken[rule]++
			}
		}
		chosen := 0
		for s := range maps.Values(w.states) {
			chosen += min(len(w.Chosen(s)), 1)
		}
		if r, err := c.Finish(); err != nil || r.Chosen != chosen {
			t.Fatalf("seed %d: %d chosen (%v), want %d", seed, r.Chosen, err, chosen)
		}
	}
	if want := 16; len(broken) != want {
		t.Errorf("the walks broke %d rules, want %d: %s", len(broken), want, fmt.Sprint(broken))
	}
}
