package engine

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/paxos"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// The counts are TLC's, for 3 acceptors with majority quorums and 2 values.
func TestReachableStates(t *testing.T) {
	for _, c := range []struct {
		spec    trace.Spec
		ballots uint64
		want    int
	}{{trace.VoteProof, 3, 6_962}, {trace.VoteProof, 4, 71_817}, {trace.Voting, 3, 6_752}, {trace.Voting, 4, 66_657}} {
		t.Run(fmt.Sprint(c.spec, c.ballots), func(t *testing.T) {
			if c.ballots > 3 && os.Getenv("TRACECHECK_LONG") != "1" {
				t.Skip("this search is long; set TRACECHECK_LONG=1 to run it")
			}
			t.Parallel()
			if got := reachable(t, c.spec, c.ballots); got != c.want {
				t.Errorf("reached %d states, want %d", got, c.want)
			}
		})
	}
}

// reachable counts the states that the checker lets a run get to.
func reachable(t *testing.T, name trace.Spec, ballots uint64) int {
	acceptors := []string{"a1", "a2", "a3"}
	var actions []*trace.Record
	for _, a := range acceptors {
		for b := range ballots {
			actions = append(actions, &trace.Record{Action: trace.IncreaseMaxBal, Acceptor: a, Ballot: spec.Nat(b)})
			for _, v := range []spec.Value{"1", "2"} {
				actions = append(actions, &trace.Record{Action: trace.VoteFor, Acceptor: a, Ballot: spec.Nat(b), Value: v})
			}
		}
	}
	// Waived rules are counted and not put into words, which is quicker.
	opts := config.Options{Settings: trace.Settings{Spec: name, Acceptors: acceptors}, Checks: result.Next | result.Invariants | result.Refinement, Ignore: spec.Rules()}
	shared := NewSettings(&opts)
	replay := func(path []*trace.Record) (state uint64, legal bool) {
		c := New(opts, shared)
		for _, rec := range path {
			if err := c.Step(rec); err != nil {
				t.Fatal(err)
			}
		}
		in := c.GroupList[0].Machine.(*paxos.Machine).Unnamed
		for a, maxBal := range in.MaxBal {
			state = state<<16 | uint64(maxBal)<<8
			for vote := range in.Votes(a) {
				state |= uint64(vote.Value[0]-'0') << (2 * (vote.Ballot - 1))
			}
		}
		return state, len(c.Waived) == 0
	}

	seen := map[uint64]bool{0: true}
	for queue := [][]*trace.Record{nil}; len(queue) > 0; queue = queue[1:] {
		for _, action := range actions {
			path := append(slices.Clip(queue[0]), action)
			if state, legal := replay(path); legal && !seen[state] {
				seen[state] = true
				queue = append(queue, path)
			}
		}
	}
	return len(seen)
}
