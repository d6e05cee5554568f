package checker_test

import (
	"maps"
	"slices"
	"strconv"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// An oracle judges records by the definitions of package spec alone, with a
// state for each instance.
type oracle struct {
	spec.Model
	settings trace.Settings
	checks   checker.Checks
	states   map[string]spec.State // every instance that the run may name
	proposed map[[2]string]bool
}

func (o *oracle) clone() *oracle {
	c := *o
	c.states = maps.Clone(o.states)
	c.proposed = maps.Clone(o.proposed)
	return &c
}

// step applies a record and returns the rules that it breaks.
func (o *oracle) step(rec trace.Record) []spec.Rule {
	before := o.states[rec.Instance]
	after, guards := before, []spec.Rule(nil)
	switch rec.Action {
	case trace.Propose:
		o.proposed[[2]string{rec.Instance, string(rec.Value)}] = true
	case trace.Learn:
		chosen := slices.ContainsFunc(o.Value, func(v spec.Value) bool { return o.ChosenIn(before, rec.Ballot, v) })
		if rec.Value != "" {
			chosen = slices.Contains(o.Chosen(before), rec.Value)
		}
		if !chosen && o.checks&checker.Refinement != 0 {
			return []spec.Rule{spec.LearnChosen}
		}
	case trace.WholeState:
		after, guards = o.jump(before, rec)
	default:
		after, guards = o.act(before, rec)
	}
	o.states[rec.Instance] = after

	var broken []spec.Rule
	if o.checks&checker.Next != 0 {
		broken = guards
	}
	if o.checks&checker.Invariants != 0 {
		was := o.inv(before)
		broken = append(broken, slices.DeleteFunc(o.inv(after), func(r spec.Rule) bool { return slices.Contains(was, r) })...)
	}
	if o.checks&checker.Refinement != 0 && !spec.Consensus(o.Chosen(before)).Step(o.Chosen(after)) {
		broken = append(broken, spec.ConsensusNext)
	}
	return broken
}

func (o *oracle) inv(s spec.State) []spec.Rule {
	if o.settings.Spec == trace.Voting {
		return spec.Voting{Model: o.Model}.Inv(s)
	}
	return spec.VoteProof{Model: o.Model}.Inv(s)
}

func (o *oracle) act(s spec.State, rec trace.Record) (next spec.State, broken []spec.Rule) {
	a, b, v := rec.Acceptor, rec.Ballot, rec.Value
	switch {
	case rec.Action == trace.IncreaseMaxBal:
		o.lift(rec)
		if b == s.MaxBal[a] {
			return s, nil
		}
		return o.IncreaseMaxBal(s, a, b)
	case s.VotedFor(a, b, v):
		return s, nil
	case o.settings.Spec == trace.Voting:
		next, broken = spec.Voting{Model: o.Model}.VoteFor(s, a, b, v)
	default:
		next, broken = spec.VoteProof{Model: o.Model}.VoteFor(s, a, b, v)
	}
	if o.settings.RequireProposed && !o.proposed[[2]string{rec.Instance, string(v)}] && !o.proposed[[2]string{"", string(v)}] {
		broken = append(broken, spec.VoteForProposed)
	}
	return next, broken
}

// lift carries a promise to every other instance that it covers, at once.
func (o *oracle) lift(rec trace.Record) {
	from, _ := strconv.Atoi(rec.Instance)
	for name, s := range o.states {
		n, _ := strconv.Atoi(name)
		covered := rec.Instance == "" || o.settings.PromiseScope == trace.OnwardScope && n > from
		if covered && name != rec.Instance && s.MaxBal[rec.Acceptor].Less(rec.Ballot) {
			o.states[name], _ = o.IncreaseMaxBal(s, rec.Acceptor, rec.Ballot)
		}
	}
}

// jump looks for the action that leads to a whole state by trying them all.
func (o *oracle) jump(s spec.State, rec trace.Record) (spec.State, []spec.Rule) {
	target := rec.State.State
	same := func(x spec.State) bool {
		return !slices.ContainsFunc(o.Acceptor, func(a string) bool {
			return x.MaxBal[a] != target.MaxBal[a] || len(x.Votes[a]) != len(target.Votes[a]) ||
				slices.ContainsFunc(x.Votes[a], func(v spec.Vote) bool { return !slices.Contains(target.Votes[a], v) })
		})
	}
	if same(s) {
		return s, nil
	}
	for _, a := range o.Acceptor {
		actions := []trace.Record{{Action: trace.IncreaseMaxBal, Acceptor: a, Instance: rec.Instance, Ballot: target.MaxBal[a]}}
		for _, vote := range target.Votes[a] {
			actions = append(actions, trace.Record{Action: trace.VoteFor, Acceptor: a, Instance: rec.Instance, Ballot: vote.Ballot, Value: vote.Value})
		}
		for _, action := range actions {
			if next, _ := o.clone().act(s, action); same(next) {
				return o.act(s, action)
			}
		}
	}
	return target, []spec.Rule{spec.NextNoAction}
}
