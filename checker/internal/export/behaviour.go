package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/replay"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A behaviour is one instance as TLA+ tools see it: a sequence of states.
type behaviour struct {
	settings trace.Settings // of the instance alone
	states   []state
	warnings []string

	// ballots is ascending from the first ballot. Each is written as its index.
	ballots []spec.Ballot
	values  []spec.Value // those that occur, sorted
}

// A state is one after Init, and the step that led to it.
type state struct {
	spec.State
	at trace.Position
	// hiddenStep is a step that votes and maxBal do not show: a Learn, a Propose, or
	// any step of a spec that has no ballots.
	hiddenStep *trace.Record
	illTyped   string            // who broke TypeOK in this step
	shown      []result.Variable // the state, in a spec that has no ballots
}

// mostStates bounds a behaviour, whose every state repeats all earlier votes.
const mostStates = 5000

func readBehaviour(ctx context.Context, opts config.Options, focus result.Focus, sources []*trace.Source) (*behaviour, error) {
	if why := engine.KindOf(opts.Settings.Spec).NoStates; why != "" {
		return nil, errors.New(why)
	}
	logs, focus, err := replay.FindFocus(ctx, opts, focus, sources)
	if err != nil {
		return nil, err
	}
	var b *behaviour
	p, err := replay.Passes(ctx, logs, func(p *replay.Pass) {
		b = &behaviour{}
		p.Follow(focus, func(e machine.Event) {
			b.add(e, p.Groups[focus.Group].Kind.Vocabulary.Ballot != "")
			p.Cut = p.Cut || len(b.states) > mostStates
		})
	})
	if err != nil {
		return nil, err
	}
	g, violations := p.Groups[focus.Group], p.Result.Violations
	switch {
	case len(b.states) > mostStates:
		return nil, fmt.Errorf("the instance has more than %d steps, too many to write as whole states; use --at, or shrink the log first", mostStates)
	case g == nil:
		return nil, p.Absent(focus)
	case p.Coverage.SpecName != "":
		return nil, errors.New("this run cannot be written as states of VoteProof, which needs fixed voters and whole logs; tracecheck convert --to ndjson writes any run")
	case g.Partial:
		return nil, errors.New("a partial log cannot be written as states, since they would have to start from Init")
	case len(violations) > 0 && !b.shows(g.Kind, violations[0]):
		return nil, &trace.Error{Position: violations[0].Position, Err: fmt.Errorf("the states of this instance cannot show how the step breaks %s", violations[0].Rules[0])}
	}
	b.warnings = replay.WithoutNoVotesWarning(p.Result.Warnings)
	b.settle(g, focus.Instance)
	return b, nil
}

// shows is false of a hole in a Raft log, and of a promise by an acceptor of
// another membership.
func (b *behaviour) shows(k *machine.Kind, v *result.Violation) bool {
	return !slices.Contains(k.Unshown, v.Rules[0]) && slices.ContainsFunc(b.states, func(s state) bool { return s.at == v.Position })
}

func (b *behaviour) add(e machine.Event, hasBallots bool) {
	next := state{at: e.At}
	if n := len(b.states); n > 0 {
		next.State = b.states[n-1].State
	}
	votes, maxBal := maps.Collect(maps.All(next.Votes)), maps.Collect(maps.All(next.MaxBal))
	switch {
	case !hasBallots:
		next.shown = e.Describe().State
		next.hiddenStep = new(*e.Record)
	case e.IllTyped:
		next.illTyped = cmp.Or(e.Acceptor, "?")
	case e.Outcome != nil:
		next.State = e.Outcome()
	case e.Action == trace.Learn || e.Action == trace.Propose:
		next.hiddenStep = &trace.Record{Action: e.Action, Acceptor: e.Acceptor, Ballot: e.Ballot, Value: e.Value}
	case e.Action == trace.AcceptorState: // it has lost the votes above its last
		votes[e.Acceptor] = slices.DeleteFunc(slices.Clone(votes[e.Acceptor]), func(v spec.Vote) bool { return e.Ballot.Less(v.Ballot) })
		next.Votes = votes
	case e.Changed:
		maxBal[e.Acceptor] = e.Ballot
		if e.Action == trace.VoteFor {
			votes[e.Acceptor] = append(slices.Clone(votes[e.Acceptor]), spec.Vote{Ballot: e.Ballot, Value: e.Value})
		}
		next.State = spec.State{Votes: votes, MaxBal: maxBal}
	}
	b.states = append(b.states, next)
}

// settle takes the settings of the instance, and lists its ballots and values.
func (b *behaviour) settle(g *machine.Group, instance string) {
	b.settings = trace.Settings{Spec: g.Spec, RequireProposed: g.RequireProposed, RequireChosen: g.RequireChosen, BallotsOnly: g.BallotsOnly}
	if e := g.First; e != nil {
		if n, ok := ledger.Number(instance); ok {
			e = g.EpochOf(n)
		}
		b.settings.Acceptors = e.Members
		b.settings.Phase1 = &e.Phase1
		b.settings.Phase2 = &e.Phase2
	}
	if g.Kind.Vocabulary.Ballot == "" {
		b.settings.Values = g.Values
		return
	}
	b.settings.Spec = cmp.Or(g.Kind.Refines, g.Spec)

	first := cmp.Or(g.FirstBallot, spec.Nat(0))
	ballots, values := map[spec.Ballot]bool{first: true}, map[spec.Value]bool{}
	for _, s := range b.states {
		for _, votes := range s.Votes {
			for _, vote := range votes {
				ballots[vote.Ballot], values[vote.Value] = true, true
			}
		}
		for _, maxBal := range s.MaxBal {
			ballots[maxBal] = true
		}
		if s.hiddenStep != nil {
			ballots[s.hiddenStep.Ballot], values[s.hiddenStep.Value] = true, true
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
