package tlamodel

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla"
	"github.com/tracecheck/tracecheck/trace"
)

// This file decides what a failure of the search means for the run: a violation, a
// waived rule, or an error.

// giveUp returns the error of a search that has no verdict, at the line where it stands.
func (r *follower) giveUp(err error) error {
	mark := r.markOf(&r.latest)
	if limit, isLimit := errors.AsType[*tla.LimitError](err); isLimit {
		mark = cmp.Or(limit.Mark, mark)
	}
	if inSpec, isInSpec := errors.AsType[*tla.Error](err); isInSpec && r.Search.IsPartial() {
		mark = cmp.Or(inSpec.Mark, mark)
	}
	switch {
	case errors.Is(err, tla.ErrHasty):
		err = machine.ErrHasty
	case errors.Is(err, tla.ErrUnsorted):
		err = machine.ErrUnsorted
	}
	return &trace.Error{Position: r.positionOf(mark), Err: err}
}

// fail reports a failure, unless the options waive it.
func (r *follower) fail(failure *tla.Failure) error {
	if failure.Initial {
		failure.Mark = cmp.Or(failure.Mark, r.markOf(&r.Start))
	}
	failure.Mark = cmp.Or(failure.Mark, r.markOf(&r.latest))
	notAllowed := isNotAllowed(failure)
	reported := len(r.Result.Violations)
	if !notAllowed || r.Opts.Includes(result.Next) {
		r.violate(failure)
	}
	r.witness.noteFailure(failure, r.Result.Violations[reported:])
	at := r.positionOf(failure.Mark)
	if r.states.Lost() {
		r.lostAt = at
	}
	if r.Search.IsPartial() && (r.states.Lost() || r.Done()) && failure.Kind != tla.BrokenFinal {
		r.unchecked = max(r.lines-failure.Matched-1, 0)
		r.Result.Steps -= r.unchecked
	}
	if !notAllowed {
		return nil
	}
	r.tookIllegalStep = true
	if r.Opts.Enforces(result.Next, spec.Rule(failure.Rule)) {
		return nil
	}
	if why := r.cannotWaive(); why != "" {
		text := "the spec does not allow this line, and " + why + "; to see why it is not allowed, check " + failure.Rule + " too"
		return &trace.Error{Position: at, Err: errors.New(text)}
	}
	return r.judgeLoggedState(failure.Mark)
}

// violate reports a failure. Where the order is open, the steps before it are those
// of its group that a behaviour was found for.
func (r *follower) violate(failure *tla.Failure) {
	rule := spec.Rule(failure.Rule)
	explain := func() *machine.Fault { return r.faultOf(failure, r.word) }
	switch {
	case failure.Kind == tla.BrokenFinal:
		r.ViolateAt(0, rule, explain)
	case r.Search.IsPartial():
		r.ViolateAt(failure.Matched+1, rule, explain)
	default:
		r.Violate("", []spec.Rule{rule}, func(spec.Rule) *machine.Fault { return explain() })
	}
}

// cannotWaive says why checking cannot go on after an illegal line, or returns "".
func (r *follower) cannotWaive() string {
	if r.Search.IsPartial() {
		return "under --order " + string(r.Search.Order) + " only the legal steps tell the order, so nothing from here on can be checked"
	}
	if r.states.Lost() {
		return "it does not give the whole state, so nothing from here on can be checked"
	}
	for _, property := range r.model.Properties {
		if !slices.Contains(r.model.Skipped, property) {
			return "the property " + property + " is checked only on lines that it allows"
		}
	}
	return ""
}

// judgeLoggedState checks the invariants in the state that a waived line gave.
func (r *follower) judgeLoggedState(mark uint64) error {
	failure, err := r.states.Step(&spec.Step{Action: stuttering}, mark)
	if err != nil {
		return r.giveUp(err)
	}
	if failure != nil {
		failure.Mark, failure.Call, failure.Logged = mark, "", ""
		reported := len(r.Result.Violations)
		r.violate(failure)
		r.witness.noteFailure(failure, r.Result.Violations[reported:])
	}
	return nil
}

// isNotAllowed reports whether a failure is of Init or Next, and so left no state.
func isNotAllowed(f *tla.Failure) bool {
	return f.Kind != tla.BrokenInvariant && f.Kind != tla.BrokenProperty && f.Kind != tla.BrokenFinal
}

// tellOfUnchecked warns of the lines that came after the state was lost.
func (r *follower) tellOfUnchecked(env *machine.Env) {
	if r.unchecked == 0 || !r.states.Lost() || !r.Opts.KeepGoing {
		return
	}
	env.Result.Stopped = true
	remedy := "checking can go on only from a line that gives every variable"
	if r.Search.IsPartial() {
		remedy = "checking can go on past an illegal line only under --order file"
	}
	text := fmt.Sprintf("the state is unknown after this line, so %d later %s%s went unchecked; %s",
		r.unchecked, prose.Plural(r.unchecked, "step"), r.Within("", ""), remedy)
	env.Result.Warn(trace.Gap{Kind: trace.GapStopped, Message: text, Position: r.lostAt})
}
