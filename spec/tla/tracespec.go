package tla

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/profile"
	"github.com/tracecheck/tracecheck/spec/tla/internal/search"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tracespec"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// TraceOptions say how to run a trace spec.
type TraceOptions struct {
	Skip []string // the invariants and properties to leave out
	// Budget is how many states the search may try without getting a line further, and
	// how many it may hold. By default it is a million.
	Budget int
	// KeepsBehaviour holds every state of the behaviour, for [TraceResult.Behaviour].
	KeepsBehaviour bool
	// Watch is told now and then how many states have been tried. Its error ends the
	// search. It may be nil.
	Watch func(tried int) error
	// Profile times each conjunct, for [TraceResult.Profile].
	Profile bool
	// OnSlowing is called if the lines take more and more work. It may be nil.
	OnSlowing func(costliest Conjunct)
}

// A TraceResult is the verdict of a trace spec on its log. Each mark in it, as in
// [Failure.Mark] and [Move.Mark], is the number of a line of Log, or 0 if there is none.
type TraceResult struct {
	Log string // the path of the log, as the spec gave it to [Options.Open]
	// Matched is the number of lines that the longest behaviour has taken.
	Matched int
	Skipped int // the lines of the log that the spec leaves out, as by SelectSeq
	States  int // the distinct ones that the search has found
	// Failure is nil if the log is valid.
	Failure *Failure
	// Notes has a sentence for each thing that the verdict does not cover.
	Notes []string
	// Warnings has one for each oddity of the log that the spec does not seem to look at.
	Warnings []string

	// Coverage has how many steps of that behaviour went through each action.
	Coverage map[string]int
	// State has the variables around its last step.
	State []Variable
	// Behaviour has its states, if [TraceOptions.KeepsBehaviour] was set.
	Behaviour []Move
	// Profile is like [Replayer.Profile], if [TraceOptions.Profile] was set.
	Profile []Cost
}

// ReadsLog reports whether m is a trace spec, written for TLC: one that reads a log
// itself. [Model.CheckTrace] runs it.
func (m *Model) ReadsLog() bool { return m.readsLog }

// CheckTrace looks for a behaviour of a trace spec that matches its whole log, and that
// the .cfg file accepts. An error means that there is no verdict. It is a [*LimitError]
// if the budget was used up, and an [*Error] if an expression has no value. The result
// then still names the log, if that is known.
func (m *Model) CheckTrace(ctx context.Context, opts TraceOptions) (TraceResult, error) {
	if !m.readsLog {
		return TraceResult{}, fmt.Errorf("%s reads no log itself", m.Name)
	}
	config, budget := m.spec.Config, cmp.Or(opts.Budget, defaultBudget)
	outcome, err := tracespec.Check(ctx, m.spec, m.Name, tracespec.Options{
		Options: system.Options{
			Invariants:   without(config.Invariants, opts.Skip),
			Properties:   without(config.Properties, opts.Skip),
			KeepsParents: opts.KeepsBehaviour,
			Profile:      opts.Profile,
		},
		Postconditions: without(slices.Concat(config.Postconditions, m.final), opts.Skip),
		Budget:         budget,
		Watch:          watching(ctx, opts.Watch),
		OnSlowing: func(site *profile.Site) {
			if opts.OnSlowing != nil {
				opts.OnSlowing(m.conjunctOf(site))
			}
		},
	})
	if outcome == nil {
		return TraceResult{}, exported(err)
	}
	result := m.resultOf(outcome, opts.Profile)
	mark := uint64(outcome.Line.Line)
	if errors.Is(err, search.ErrOverBudget) {
		return result, &LimitError{Mark: mark, Matched: outcome.Matched, Lines: outcome.Lines, Budget: budget, isOfTraceSpec: true}
	}
	return result, exportedAt(err, mark)
}

func (m *Model) resultOf(o *tracespec.Outcome, isProfiled bool) TraceResult {
	run := &Run{replayer: &Replayer{model: m, system: o.System, isProfiled: isProfiled}, last: o.Last}
	result := TraceResult{
		Profile:   run.replayer.Profile(),
		Matched:   o.Matched,
		Skipped:   o.Skipped,
		States:    o.States,
		Failure:   run.replayer.explainOutcome(o),
		Notes:     slices.Concat(o.Notes, m.spec.Host.Gaps()),
		Warnings:  m.spec.Host.Warnings(),
		Coverage:  run.Coverage(),
		State:     run.State(),
		Behaviour: run.Behaviour(),
	}
	if paths := m.spec.Host.Paths(); len(paths) > 0 {
		result.Log = paths[o.Line.File]
	}
	return result
}

// explainOutcome returns nil unless the log is known to be wrong.
func (r *Replayer) explainOutcome(o *tracespec.Outcome) (f *Failure) {
	switch o.Verdict {
	case tracespec.NoInitialState:
		f = r.failureOf(o.Finding, nil, FalseConjunct, "Init")
	case tracespec.NoStep:
		f = r.failureOf(o.Finding, o.Last, FalseConjunct, "Next")
	case tracespec.UnmetCondition:
		f = r.failureOf(o.Finding, o.Last, BrokenFinal, o.Condition)
	case tracespec.BrokenRule:
		f = r.explainBreach(o.Breach)
		f.BrokeAt, f.Initial = o.Breach.Line.Mark, o.Breach.From == nil
	default:
		return nil
	}
	f.Mark, f.Matched, f.Candidates = uint64(o.Line.Line), o.Matched, o.Candidates
	for i, v := range f.Variables {
		if o.Cursor.Has(slices.Index(r.model.Variables, v.Name)) { // every line changes it
			f.Variables[i].LastChange = 0
		}
	}
	if alias := o.Alias(o.Last); alias.IsRecord() {
		f.Variables = fieldsOf(alias, o.Verdict == tracespec.BrokenRule)
	}
	return f
}

// fieldsOf shows the record of an ALIAS in place of the variables, before a step or after it.
func fieldsOf(alias value.Value, isAfter bool) (variables []Variable) {
	for i, name := range alias.Domain().Elements() {
		text, json := notationsOf(alias.Values()[i])
		if isAfter {
			variables = append(variables, Variable{Name: name.Text(), After: text, AfterJSON: json})
		} else {
			variables = append(variables, Variable{Name: name.Text(), Before: text, BeforeJSON: json})
		}
	}
	return variables
}
