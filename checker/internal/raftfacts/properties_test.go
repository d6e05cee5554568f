package raftfacts_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/trace"
)

// smallest drops records for as long as the run still shows a fault.
func smallest(r run, shows func(run) bool) run {
	for before := 0; before != len(r.records); {
		before = len(r.records)
		for place := len(r.records) - 1; place > 0; place-- {
			shorter := r
			shorter.records = slices.Delete(slices.Clone(r.records), place, place+1)
			if shorter.showsAVoter() && shows(shorter) {
				r = shorter
			}
		}
	}
	return r
}

func summary(v *checker.Violation) string {
	if v == nil {
		return "valid"
	}
	return fmt.Sprintf("%v at index %q", v.Rules, v.Instance)
}

func TestCorrectRunsRaiseNoAlarm(t *testing.T) {
	t.Parallel()
	for seed := range seeds(50) {
		rng := rand.New(rand.NewPCG(seed, 1))
		whole := simulate(seed, noBug, min(seed%4, 1))
		anyOrder := whole.shuffled(rng)
		anyOrder.order = trace.AnyOrder
		for _, r := range []run{whole, anyOrder, whole.cut(rng), whole.cut(rng), whole.cut(rng).shuffledAfterLearner(rng)} {
			if v := r.violation(t); v != nil {
				t.Fatalf("seed %d: %s: %v: %s\n%v", seed, summary(v), v.Position, v.Message, r)
			}
		}
	}
}

// shuffledAfterLearner shuffles a run that begins with a learner's record, which stays first.
func (r run) shuffledAfterLearner(rng *rand.Rand) run {
	r.records = r.records[1:]
	return r.shuffled(rng).withLearner()
}

// mutated changes, drops or repeats one record.
func (r run) mutated(rng *rand.Rand) run {
	r.records = slices.Clone(r.records)
	place := rng.IntN(len(r.records))
	rec := &r.records[place]
	nearby := func(n uint64) uint64 { return max(n+rng.Uint64N(5), 3) - 2 }
	switch rng.IntN(7) {
	case 0:
		rec.index = nearby(rec.index)
	case 1:
		rec.term = nearby(rec.term)
	case 2:
		rec.value = "other"
		rec.vote = allNodes[rng.IntN(len(allNodes))]
	case 3:
		rec.voters = voters{incoming: someNodes(rng)}
	case 4:
		rec.node = allNodes[rng.IntN(len(allNodes))]
	case 5:
		r.records = slices.Insert(r.records, rng.IntN(len(r.records)), *rec)
	default:
		r.records = slices.Delete(r.records, place, place+1)
	}
	return r
}

// suspectRuns returns a run with a bug and a mutated run, each whole and cut.
func suspectRuns(seed uint64, rng *rand.Rand) []run {
	buggy := simulate(seed, 1+bug(seed)%(bugCount-1), 1)
	mutated := simulate(seed, noBug, 1).mutated(rng)
	return []run{buggy.withLearner(), buggy.cut(rng), mutated.withLearner(), mutated.cut(rng)}
}

func TestAgreesWithNaiveRules(t *testing.T) {
	t.Parallel()
	differs := func(r run) bool { return (r.violation(t) == nil) != (naiveVerdict(r) == "") }
	verdicts := map[string]int{}
	for seed := range seeds(80) {
		for _, r := range suspectRuns(seed, rand.New(rand.NewPCG(seed, 2))) {
			if differs(r) {
				r = smallest(r, differs)
				t.Errorf("seed %d: got %s, and the naive rules give %q\n%v", seed, summary(r.violation(t)), naiveVerdict(r), r)
			}
			verdicts[naiveVerdict(r)]++
		}
	}
	t.Log(verdicts)
	for _, rule := range []string{"", "Learn.Chosen", "Raft.Elected", "Raft.ConfigStep", "Raft.OneChange", "Raft.Log"} {
		if verdicts[rule] == 0 {
			t.Errorf("no run had the verdict %q: %v", rule, verdicts)
		}
	}
}

func TestInterleavingDoesNotMatter(t *testing.T) {
	t.Parallel()
	for seed := range seeds(20) {
		for _, r := range suspectRuns(seed, rand.New(rand.NewPCG(seed, 3))) {
			other := func(r run) run { return r.shuffledAfterLearner(rand.New(rand.NewPCG(seed, 4))) }
			differs := func(r run) bool { return summary(r.violation(t)) != summary(other(r).violation(t)) }
			if differs(r) {
				r = smallest(r, differs)
				t.Errorf("seed %d: %s, but shuffled %s\n%v", seed, summary(r.violation(t)), summary(other(r).violation(t)), r)
			}
		}
	}
}

func TestAnyRecordsGetAVerdict(t *testing.T) {
	t.Parallel()
	actions := []string{"Term", "Append", "Append", "Append", "Commit", "Snapshot", "Lead"}
	numbers := []uint64{0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 9, math.MaxUint64 - 1, math.MaxUint64}
	for seed := range seeds(300) {
		rng := rand.New(rand.NewPCG(seed, 5))
		r := run{onApply: rng.IntN(2) == 0, partial: rng.IntN(2) == 0}
		for range 1 + rng.IntN(16) {
			rec := record{
				node: allNodes[rng.IntN(1+int(seed%4))], action: actions[rng.IntN(len(actions))],
				index: numbers[rng.IntN(len(numbers))], term: numbers[rng.IntN(len(numbers))],
				value: allNodes[rng.IntN(2)], vote: []string{"", nobody, "1", "2"}[rng.IntN(4)],
			}
			if rng.IntN(4) == 0 {
				rec.voters.incoming = someNodes(rng)
			}
			r.records = append(r.records, rec)
		}
		r.records[0].node = firstVoters.incoming[0]
		opts := r.options()
		opts.KeepGoing = true
		opts.Settings.Bootstrap = 2 * (seed % 5 / 4)
		opts.Settings.RequireChosen = seed%7 == 0 && !r.partial
		func() {
			defer func() {
				if cause := recover(); cause != nil {
					t.Errorf("seed %d: %v\n%v", seed, cause, r)
					panic(cause)
				}
			}()
			if _, err := checker.Check(t.Context(), opts, r.source()); err != nil {
				t.Fatalf("seed %d: %v\n%v", seed, err, r)
			}
		}()
	}
}
