package tlamodel

import (
	"cmp"
	"errors"
	"strings"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla"
	"github.com/tracecheck/tracecheck/trace"
)

// This file runs a trace spec: a module that was written for TLC, and reads its log itself.

// A traceRun is the machine of a trace spec. It is given no records, and does all its
// work when it is told to finish.
type traceRun struct {
	narrator
	found tla.TraceResult
}

func newTraceRun(g *machine.Group, model *config.Model) *traceRun {
	r := &traceRun{narrator: narrator{Group: g, model: model}}
	r.positionOf = r.lineOf
	return r
}

// lineOf returns the position of a line of the log. That of line 0 has only the file.
func (r *traceRun) lineOf(mark uint64) trace.Position {
	at := trace.Position{Line: int(mark)}
	if log := r.model.Trace.Log; log != nil {
		at.File = log.Name()
	}
	return at
}

func (r *traceRun) Step(*trace.Record) error { return config.ErrReadsLog }

// Finish looks for a behaviour that the trace spec accepts.
func (r *traceRun) Finish() {
	var err error
	r.found, err = r.model.Trace.Check(tla.TraceOptions{
		Skip:           r.model.Skipped,
		Budget:         r.Opts.Settings.Module.Budget,
		KeepsBehaviour: r.Watch != nil,
		Profile:        r.Opts.Settings.Module.Profile,
		OnSlowing:      r.noteSlowing,
		Watch: func(int) error {
			r.Search.OnEffort(r.lineOf(0))
			return r.Opts.Budget.Check()
		},
	})
	r.Result.Steps, r.Result.Skipped = r.found.Matched, r.found.Skipped
	r.Result.Stopped = err != nil || r.found.Failure != nil
	if err != nil {
		r.Undecided = r.placed(err)
		return
	}
	if failure := r.found.Failure; failure != nil {
		r.violate(failure)
	}
	if r.Watches("") {
		r.Watch.Behaviour = r.witness().behaviour
	}
}

// placed returns the error of a search that has no verdict, at the line where it stands.
func (r *traceRun) placed(err error) error {
	at := r.lineOf(markIn(err))
	if at.File == "" {
		return err
	}
	if cause, namesLog := strings.CutPrefix(err.Error(), at.File+": "); namesLog {
		err = errors.New(cause)
	}
	return &trace.Error{Position: at, Err: err}
}

func markIn(err error) uint64 {
	if limit, isLimit := errors.AsType[*tla.LimitError](err); isLimit {
		return limit.Mark
	}
	if inSpec, isInSpec := errors.AsType[*tla.Error](err); isInSpec {
		return inSpec.Mark
	}
	return 0
}

func (r *traceRun) violate(f *tla.Failure) {
	step := r.found.Matched
	switch {
	case f.Kind == tla.BrokenFinal:
		step = 0
		r.Kind.Meanings[spec.Rule(f.Rule)] = "A condition by which " + r.model.Name + " accepts a log."
	case isNotAllowed(f):
		step++
	}
	if f.Call == r.model.Next { // every step is one of that
		f.Call = ""
	}
	r.Result.Steps = max(r.Result.Steps, step, 1) // the line that fails has been checked
	r.ViolateAt(step, spec.Rule(f.Rule), func() *machine.Fault { return r.faultOf(f, r.word) })
}

// word says what is wrong where a trace spec differs from others, and reports whether it has.
func (r *traceRun) word(v *result.Violation, f *tla.Failure) bool {
	switch {
	case f.Kind == tla.BrokenFinal:
		v.Message = "the spec does not accept the log: " + f.Rule + " is false"
		v.Reason = "The .cfg file demands this condition of a run, and it is false:"
		v.UsualCause = "The system never finished its work, or the log ends before it did."
	case !isNotAllowed(f):
		return false
	case spec.Rule(f.Rule) == initRule:
		v.Message = "the spec has no initial state for this log"
		v.Reason = "The first state must meet this condition, and it does not:"
		v.UsualCause = "The constants in the .cfg file are not those of this run, or the log starts mid-run."
	default:
		v.Message = "no step of the spec matches this line"
		if f.Call != "" {
			v.Message += "; " + f.Call + " comes closest"
		}
		v.Reason = "The spec takes the line only if this condition is true, and it is false:"
		v.UsualCause = "The system does not make this check, or a step that would have made it true was not logged."
	}
	return true
}

// witness returns one that has seen the whole search.
func (r *traceRun) witness() *witness {
	w := &witness{
		moves:     func() []tla.Move { return r.found.Behaviour },
		variables: r.model.Variables,
		search:    &r.Search,
		lines:     map[uint64]*toldLine{},
	}
	note := func(mark uint64, call string) {
		if mark > 0 {
			w.lines[mark] = &toldLine{at: r.lineOf(mark), call: cmp.Or(call, "a step")}
		}
	}
	for _, move := range r.found.Behaviour {
		note(move.Mark, "")
	}
	if f := r.found.Failure; f != nil {
		note(f.Mark, f.Call)
		w.noteFailure(f, r.Result.Violations)
	}
	return w
}

// tell says what was checked, and what played no part.
func (r *traceRun) tell(env *machine.Env) {
	tellOfModel(r.model, env)
	tellOfCosts(env, r.found.Profile, r.slowing)
	env.Result.Coverage = inOrderOfActions(r.model, r.found.Coverage)
	noteNames(env, "actions never taken: ", neverTaken(env.Result.Coverage))
	noteUnchecked(r.model, env)
	env.Result.Warnings = append(env.Result.Warnings, r.found.Warnings...)
	for _, note := range r.found.Notes {
		env.Coverage.NoteGap(trace.GapUnchecked, "", note)
	}
}

// refuseForTraceSpec returns why some options make no sense for a trace spec, if they do not.
func refuseForTraceSpec(name string, opts *config.Options) error {
	const (
		reading = "it decides itself what each line means"
		order   = "it decides itself in which order to take the lines"
	)
	s := &opts.Settings
	takesSteps := opts.Enforces(result.Next, nextRule) && opts.Enforces(result.Next, initRule)
	return firstRefusal(name+", which reads its log itself", []refusal{
		{s.Map != nil, "a map or a recipe", reading},
		{s.Script != nil, "--script", reading},
		{opts.Strict, "--strict", reading},
		{s.Order != "" && s.Order != trace.FileOrder, "--order", order},
		{s.MaxSkew != 0, "--max-skew", order},
		{len(s.Module.Silent) > 0, "--silent", "its own Next says which steps take no line"},
		{len(s.Module.Final) > 0, "--final", "its .cfg file says when a log is accepted"},
		{s.Partial, "--partial", "its own Init says where a run starts"},
		{opts.KeepGoing, "validate --keep-going", "it has no state to go on from after a violation"},
		{!takesSteps, "a --checks or --ignore that waives Init or Next", "only they take the lines"},
	})
}
