package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A behaviour is one instance as TLA+ tools see it: a sequence of states.
type behaviour struct {
	settings trace.Settings // of the instance alone
	stages   []stage
	warnings []string

	// ballots is ascending from the first ballot. Each is written as its index.
	ballots []spec.Ballot
	values  []spec.Value // those that occur, sorted
}

// A stage is a state after Init, and the step that led to it.
type stage struct {
	spec.State
	at trace.Position
	// aside is a step that votes and maxBal do not show: a Learn, a Propose, or
	// any step of a spec that has no ballots.
	aside    *trace.Record
	illTyped string     // who broke TypeOK in this step
	shown    []Variable // the state, in a spec that has no ballots
}

// mostStages bounds a behaviour, whose every state repeats all earlier votes.
const mostStages = 5000

func readBehaviour(ctx context.Context, opts Options, focus Focus, sources []*trace.Source) (*behaviour, error) {
	r, err := newRun(opts, sources)
	if err != nil {
		return nil, err
	}
	focus, err = r.resolve(ctx, focus)
	if err != nil {
		return nil, err
	}
	var b *behaviour
	p, err := r.check(ctx, func(p *pass) {
		b = &behaviour{}
		p.follow(focus, func(e event) {
			b.add(e)
			p.cut = p.cut || len(b.stages) > mostStages
		})
	})
	if err != nil {
		return nil, err
	}
	g, violations := p.groups[focus.Group], p.result.Violations
	switch {
	case len(b.stages) > mostStages:
		return nil, fmt.Errorf("the instance has more than %d steps, too many to write as whole states; use --at, or shrink the log first", mostStages)
	case g == nil:
		return nil, focus.absent()
	case g.Partial:
		return nil, errors.New("a partial log cannot be written as states, since they would have to start from Init")
	case len(violations) > 0 && !b.shows(violations[0]):
		return nil, &trace.Error{Position: violations[0].Position, Err: fmt.Errorf("the states of this instance cannot show how the step breaks %s", violations[0].Rules[0])}
	}
	b.warnings = slices.DeleteFunc(p.result.Warnings, func(w string) bool { return w == noVotesWarning })
	b.settle(g, focus.Instance)
	return b, nil
}

// shows is false of a hole in a Raft log, and of a promise by an acceptor of
// another membership.
func (b *behaviour) shows(v *Violation) bool {
	return v.Rules[0] != spec.RaftLog && slices.ContainsFunc(b.stages, func(s stage) bool { return s.at == v.Position })
}

func (b *behaviour) add(e event) {
	next := stage{at: e.at, shown: e.state}
	if n := len(b.stages); n > 0 {
		next.State = b.stages[n-1].State
	}
	votes, maxBal := maps.Collect(maps.All(next.Votes)), maps.Collect(maps.All(next.MaxBal))
	switch {
	case e.state != nil:
		next.aside = new(*e.record)
	case e.illTyped:
		next.illTyped = cmp.Or(e.acceptor, "?")
	case e.jumped:
		next.State = stateOf(e.in)
	case e.action == trace.Learn || e.action == trace.Propose:
		next.aside = &trace.Record{Action: e.action, Acceptor: e.acceptor, Ballot: e.ballot, Value: e.value}
	case e.action == trace.AcceptorState: // it has lost the votes above its last
		votes[e.acceptor] = slices.DeleteFunc(slices.Clone(votes[e.acceptor]), func(v spec.Vote) bool { return e.ballot.Less(v.Ballot) })
		next.Votes = votes
	case e.changed:
		maxBal[e.acceptor] = e.ballot
		if e.action == trace.VoteFor {
			votes[e.acceptor] = append(slices.Clone(votes[e.acceptor]), spec.Vote{Ballot: e.ballot, Value: e.value})
		}
		next.State = spec.State{Votes: votes, MaxBal: maxBal}
	}
	b.stages = append(b.stages, next)
}

func stateOf(in *ledger.Instance) spec.State {
	s := spec.State{Votes: map[string][]spec.Vote{}, MaxBal: map[string]spec.Ballot{}}
	for a, name := range in.Members {
		s.MaxBal[name] = in.Ballot(in.MaxBal[a])
		for vote := range in.Votes(a) {
			s.Votes[name] = append(s.Votes[name], spec.Vote{Ballot: in.Ballot(vote.Ballot), Value: vote.Value})
		}
		slices.Reverse(s.Votes[name])
	}
	return s
}

// settle takes the settings of the instance, and lists its ballots and values.
func (b *behaviour) settle(g *group, instance string) {
	b.settings = trace.Settings{Spec: g.Spec, RequireProposed: g.RequireProposed, RequireChosen: g.RequireChosen, BallotsOnly: g.ballotsOnly}
	if e := g.first; e != nil {
		if n, ok := ledger.Number(instance); ok {
			e = g.epochOf(n)
		}
		b.settings.Acceptors = e.Members
		b.settings.Phase1 = &e.phase1
		b.settings.Phase2 = &e.phase2
	}
	p := paxosOf(g)
	if p == nil {
		b.settings.Values = g.Values
		return
	}
	if g.Spec == trace.Raft {
		b.settings.Spec = trace.VoteProof
	}

	first := p.ledger.Ballot(p.unnamed.First())
	ballots, values := map[spec.Ballot]bool{first: true}, map[spec.Value]bool{}
	for _, s := range b.stages {
		for _, votes := range s.Votes {
			for _, vote := range votes {
				ballots[vote.Ballot], values[vote.Value] = true, true
			}
		}
		for _, maxBal := range s.MaxBal {
			ballots[maxBal] = true
		}
		if s.aside != nil {
			ballots[s.aside.Ballot], values[s.aside.Value] = true, true
		}
	}
	delete(values, "")
	b.values = slices.Sorted(maps.Keys(values))
	b.ballots = slices.DeleteFunc(slices.SortedFunc(maps.Keys(ballots), spec.Ballot.Compare), func(x spec.Ballot) bool { return x.Less(first) })
}

// number returns the dense number of a ballot, or -1 if it is below the first.
func (b *behaviour) number(ballot spec.Ballot) int {
	if i, found := slices.BinarySearchFunc(b.ballots, ballot, spec.Ballot.Compare); found {
		return i
	}
	return -1
}

// literal returns a value as a JSON string, since TLA+ tools cannot compare
// values of different types. Unless all are strings, that holds the value's JSON.
func (b *behaviour) literal(v spec.Value) spec.Value {
	if n := len(b.values); n > 0 && b.values[0][0] == '"' && b.values[n-1][0] == '"' {
		return v
	}
	return spec.StringValue(string(v))
}
