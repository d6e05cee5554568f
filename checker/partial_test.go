package checker_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A stateGraph is every reachable state of VoteProof with three acceptors, three
// ballots and two values, as package spec defines it.
type stateGraph struct {
	spec.VoteProof
	states   []spec.State
	edges    [][3][]edge // by state and acceptor
	byRecord map[string][]int
}

// An edge is a vote, or a promise if it has no value.
type edge struct {
	spec.Vote
	to int
}

func newStateGraph() *stateGraph {
	majorities := [][]string{{"a", "b"}, {"a", "c"}, {"b", "c"}}
	g := &stateGraph{states: []spec.State{{}}, byRecord: map[string][]int{}}
	g.Model = spec.Model{
		Acceptor: abc, Value: []spec.Value{`"x"`, `"y"`}, Ballot: []spec.Ballot{spec.Nat(0), spec.Nat(1), spec.Nat(2)},
		Phase1: majorities, Phase2: majorities,
	}
	index := map[[3]string]int{}
	for from := 0; from < len(g.states); from++ {
		g.edges = append(g.edges, [3][]edge{})
		for a, name := range abc {
			for _, b := range g.Ballot {
				for _, v := range append([]spec.Value{""}, g.Value...) {
					next, broken := g.IncreaseMaxBal(g.states[from], name, b)
					if v != "" {
						next, broken = g.VoteFor(g.states[from], name, b, v)
					}
					if len(broken) > 0 {
						continue
					}
					var key [3]string
					for i, name := range abc {
						key[i] = fmt.Sprint(next.MaxBal[name], next.Votes[name])
					}
					if index[key] == 0 {
						index[key] = len(g.states)
						g.states = append(g.states, next)
					}
					g.edges[from][a] = append(g.edges[from][a], edge{spec.Vote{Ballot: b, Value: v}, index[key]})
				}
			}
		}
	}
	return g
}

func lastVote(s spec.State, name string) (last spec.Vote) {
	if votes := s.Votes[name]; len(votes) > 0 {
		last = votes[len(votes)-1]
	}
	return last
}

// after returns the state that a record leads to, if it is legal.
func (g *stateGraph) after(from int, rec *trace.Record) (to int, legal bool) {
	name := rec.Acceptor
	take := func(b spec.Ballot, v spec.Value) {
		for _, e := range g.edges[to][slices.Index(abc, name)] {
			if e.Ballot == b && e.Value == v {
				to = e.to
			}
		}
	}
	to = from
	switch s := g.states[from]; rec.Action {
	case trace.Learn:
		if rec.Value != "" {
			return to, slices.Contains(g.Chosen(s), rec.Value)
		}
		return to, slices.ContainsFunc(g.Value, func(v spec.Value) bool { return g.ChosenIn(s, rec.Ballot, v) })
	case trace.VoteFor:
		take(rec.Ballot, rec.Value)
		return to, g.states[to].VotedFor(name, rec.Ballot, rec.Value)
	case trace.IncreaseMaxBal:
		take(rec.Ballot, "")
		return to, g.states[to].MaxBal[name] == rec.Ballot
	case trace.AcceptorState:
		take(rec.State.LastVote.Ballot, rec.State.LastVote.Value)
		take(rec.Ballot, "")
		return to, g.states[to].MaxBal[name] == rec.Ballot && lastVote(g.states[to], name) == *rec.State.LastVote
	}
	matches := func(i int) bool {
		for name, maxBal := range rec.State.MaxBal {
			if g.states[i].MaxBal[name] != maxBal || !slices.Equal(g.states[i].Votes[name], rec.State.Votes[name]) {
				return false
			}
		}
		return true
	}
	for _, e := range g.edges[from][slices.Index(abc, name)] {
		if !matches(from) && matches(e.to) {
			return e.to, true
		}
	}
	return from, matches(from)
}

// transitions returns, for each state, the one that a record leads to, or -1.
func (g *stateGraph) transitions(rec trace.Record) []int {
	line := ndjson(trace.Settings{}, []trace.Record{rec})
	if g.byRecord[line] == nil {
		for from := range g.states {
			to, legal := g.after(from, &rec)
			if !legal {
				to = -1
			}
			g.byRecord[line] = append(g.byRecord[line], to)
		}
	}
	return g.byRecord[line]
}

func showsMaxBal(rec trace.Record) bool {
	return rec.Action != trace.Learn && rec.Action != trace.VoteFor
}

// completes searches for a legal run that has the records of each queue in
// order. It starts at Init, and each acceptor may take any unlogged steps until
// it logs its maxBal.
func (g *stateGraph) completes(queues ...[]trace.Record) bool {
	// The records done are counted in one number, with a digit for each queue.
	tables, strides, points := make([][][]int, len(queues)), make([]int, len(queues)), 1
	for i, queue := range queues {
		for _, rec := range queue {
			tables[i] = append(tables[i], g.transitions(rec))
		}
		strides[i] = points
		points *= len(queue) + 1
	}
	seen := make([]bool, points*len(g.states))
	var search func(state, done int, begun [3]bool) bool
	search = func(state, done int, begun [3]bool) bool {
		if state < 0 || seen[done*len(g.states)+state] {
			return false
		}
		seen[done*len(g.states)+state] = true
		for i, queue := range queues {
			next := done / strides[i] % (len(queue) + 1)
			if next == len(queue) || tables[i][next][state] < 0 {
				continue
			}
			nowBegun := begun
			if showsMaxBal(queue[next]) {
				nowBegun[slices.Index(abc, queue[next].Acceptor)] = true
			}
			if search(tables[i][next][state], done+strides[i], nowBegun) {
				return true
			}
		}
		for a, edges := range g.edges[state] {
			if !begun[a] && slices.ContainsFunc(edges, func(e edge) bool { return search(e.to, done, begun) }) {
				return true
			}
		}
		return done == points-1
	}
	return search(0, 0, [3]bool{})
}

// needsFourBallots reports whether a value may have been chosen above the top
// ballot of the graph, which the search cannot find.
func needsFourBallots(records []trace.Record) bool {
	bounded, topVote, learn := map[string]bool{}, false, false
	for _, rec := range records {
		if showsMaxBal(rec) {
			bounded[rec.Acceptor] = true
		}
		topVote = topVote || rec.Action != trace.IncreaseMaxBal && (rec.Ballot == spec.Nat(2) || rec.Action == trace.WholeState)
		learn = learn || rec.Action == trace.Learn && rec.Value != ""
	}
	return len(bounded) < 2 && topVote && learn
}

// fragment returns a few records of a walk that now and then jumps to another
// run, leaves a step out or learns without cause.
func (g *stateGraph) fragment(rng *rand.Rand) (records []trace.Record) {
	form := pick(rng, trace.VoteFor, trace.VoteFor, trace.AcceptorState, trace.WholeState)
	at := pick(rng, 0, 0, rng.IntN(100), rng.IntN(len(g.states)))
	for length := 3 + rng.IntN(6); len(records) < length; {
		a := rng.IntN(3)
		rec := trace.Record{Acceptor: abc[a], Action: trace.Learn}
		if rng.IntN(5) == 0 {
			if rng.IntN(2) == 0 {
				rec.Value = pick(rng, g.Value...)
			} else {
				rec.Ballot = pick(rng, g.Ballot...)
			}
			records = append(records, rec)
			continue
		}
		edges := g.edges[at][a]
		if len(edges) == 0 || rng.IntN(12) == 0 {
			at = rng.IntN(1 + rng.IntN(len(g.states)))
			continue
		}
		e := edges[rng.IntN(1+rng.IntN(len(edges)))]
		at = e.to
		s, name := g.states[at], abc[a]
		switch {
		case rng.IntN(6) == 0:
			continue
		case form == trace.WholeState:
			own := spec.State{Votes: map[string][]spec.Vote{name: s.Votes[name]}, MaxBal: map[string]spec.Ballot{name: s.MaxBal[name]}}
			rec.Action, rec.State = form, &trace.State{State: own}
		case form == trace.AcceptorState && rng.IntN(4) > 0:
			rec.Action = form
			rec.Ballot = s.MaxBal[name]
			rec.State = &trace.State{LastVote: new(lastVote(s, name))}
		case e.Value == "":
			rec.Action, rec.Ballot = trace.IncreaseMaxBal, e.Ballot
		default:
			rec.Action = trace.VoteFor
			rec.Ballot = e.Ballot
			rec.Value = e.Value
		}
		records = append(records, rec)
	}
	if rng.IntN(3) == 0 {
		i := rng.IntN(len(records) - 1)
		records[i], records[i+1] = records[i+1], records[i]
	}
	return records
}

func TestPartialAgreesWithSearch(t *testing.T) {
	t.Parallel()
	g := newStateGraph()
	if len(g.states) != 6962 {
		t.Fatalf("%d states are reachable, and TLC finds 6962", len(g.states))
	}
	passes := func(order trace.Order, logs ...string) bool {
		settings := trace.Settings{Acceptors: abc, Partial: true, Order: order}
		return len(check(t, checker.Options{Settings: settings}, logs...).Violations) == 0
	}
	verdicts := map[bool]int{}
	for seed := range seeds(300) {
		records := g.fragment(rand.New(rand.NewPCG(seed, 3)))
		log := ndjson(trace.Settings{}, records)
		legal := g.completes(records)
		if !legal && needsFourBallots(records) {
			continue
		}
		verdicts[legal]++
		if passes(trace.FileOrder, log) != legal {
			t.Errorf("seed %d, file order: the search says legal = %v\n%s", seed, legal, log)
		}

		queues, logs := make([][]trace.Record, 3), make([]string, 3)
		for a, name := range abc {
			queues[a] = slices.DeleteFunc(slices.Clone(records), func(rec trace.Record) bool { return rec.Acceptor != name })
			logs[a] = ndjson(trace.Settings{}, queues[a])
		}
		legal = legal || g.completes(queues...)
		for _, order := range [][3]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
			given := slices.DeleteFunc([]string{logs[order[0]], logs[order[1]], logs[order[2]]}, func(log string) bool { return log == "" })
			if passes(trace.AnyOrder, given...) != legal {
				t.Errorf("seed %d, any order: the search says legal = %v\n%s", seed, legal, strings.Join(given, "---\n"))
				break
			}
		}
	}
	if verdicts[true] == 0 || verdicts[false] == 0 {
		t.Errorf("the fragments are one-sided: %v", verdicts)
	}
}

// These are too rare, or too long, for the random fragments.
func TestPartialKeepsEvidence(t *testing.T) {
	t.Parallel()
	const learnsBallot = `{"action":"Learn","acceptor":"b","ballot":%d}`
	ballot := func(b int) string { return fmt.Sprintf(learnsBallot, b) }
	for _, c := range []struct {
		name  string
		order trace.Order
		steps string
		want  string
	}{
		{"the vote of a learned ballot comes later", trace.FileOrder, ballot(0) + "; L c y; V a 0 x", "log0:3 [Learn.Chosen]"},
		{"the value is learned after its ballot", trace.FileOrder, ballot(0) + "; V a 0 x; L c y", "log0:3 [Learn.Chosen]"},
		{"states rule out a learned value", trace.FileOrder, "S b 0 0 x; L b z; S c 1 1 y", "log0:3 [Learn.Chosen]"},
		{"promises leave a learned ballot no quorum", trace.FileOrder, ballot(0) + ";" + ballot(1) + ";" + ballot(2) + "; P a 0; P b 0", "log0:5 [Learn.Chosen]"},
		{"a second promise hides that the first was too low", trace.FileOrder, "V a 1 x; P b 0; P b 1; P c 0", "log0:1 [VoteFor.SafeAt VInv2]"},
		{"every acceptor skips phase 1", trace.AnyOrder, "P a 0; V a 1 x; P b 0; V b 1 x; P c 0; V c 1 x", "log0:2 [VoteFor.SafeAt VInv2]"},
		{"a learn needs the learner's own later vote", trace.AnyOrder, "S a 0 -1 -; L a x; V a 0 x; V b 0 x; S c 0 -1 -", "log0:2 [Learn.Chosen]"},
		{"the lost acceptors may have promised", trace.AnyOrder, "P a 0; V a 1 x; L a x", "valid"},
	} {
		settings := trace.Settings{Acceptors: abc, Partial: true, Order: c.order}
		if got := verdict(check(t, checker.Options{Settings: settings}, script(c.steps))); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}
