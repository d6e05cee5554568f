package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/plan"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/trace"
)

// FindFocus finds the logs of a run, and fills in what a focus on it leaves open.
func FindFocus(ctx context.Context, opts config.Options, focus result.Focus, sources []*trace.Source) (*plan.Logs, result.Focus, error) {
	logs, err := plan.Find(ctx, opts, sources)
	if err == nil {
		focus, err = resolve(ctx, logs, focus)
	}
	return logs, focus, err
}

func resolve(ctx context.Context, logs *plan.Logs, focus result.Focus) (result.Focus, error) {
	if len(logs.Names) == 0 { // a trace spec has to be run to tell which file is its log
		if _, err := Passes(ctx, logs, nil); err != nil {
			return focus, err
		}
	}
	if focus.At.Line > 0 && focus.At.File == "" && len(logs.Names) == 1 {
		focus.At.File = logs.Names[0]
	}
	if focus.At.Line > 0 && !slices.Contains(logs.Names, focus.At.File) {
		return focus, fmt.Errorf("say which of the logs the line is in, as in --at %s:%d", logs.Names[0], focus.At.Line)
	}
	if logs.Opts.IsTraceSpec() { // it has one run, with no groups or instances
		return focus, nil
	}

	// The candidates, best first: the step at the line, the first violation,
	// the first vote or the like, and the first step.
	var atLine, firstVote, first *result.Focus
	fits := func(group, instance string) bool {
		return (focus.Group == "" || group == focus.Group) && (focus.Instance == "" || instance == focus.Instance)
	}
	p, err := Passes(ctx, logs, func(p *Pass) {
		atLine, firstVote, first = nil, nil, nil
		p.Opts.KeepGoing = focus.At.Line > 0
		p.Opts.MaxViolations = 0
		p.endAt(focus.At)
		p.Keeps = func(group, instance string) bool { return fits(group, instance) && len(p.Result.Violations) == 0 }
		p.OnRecord = func(rec *trace.Record) {
			instance, isOwn := subjectOf(p.Groups[rec.Group], rec)
			if !fits(rec.Group, instance) {
				return
			}
			if first == nil {
				first = &result.Focus{Instance: instance, Group: rec.Group, At: focus.At}
			}
			if firstVote == nil && isOwn && rec.Action != trace.Commit { // a log may begin with a commit of what it lacks
				firstVote = &result.Focus{Instance: instance, Group: rec.Group, At: focus.At}
			}
			if isOwn && rec.Position.Line == focus.At.Line && rec.Position.File == focus.At.File {
				atLine = &result.Focus{Instance: instance, Group: rec.Group, At: focus.At}
			}
			// A named instance needs looking for only to learn its group.
			p.Cut = p.Cut || focus.Instance != "" && (focus.Group != "" || rec.Group == "")
		}
	})
	if err != nil {
		return focus, err
	}
	var violated *result.Focus
	if len(p.Result.Violations) > 0 {
		v := p.Result.Violations[0]
		violated = &result.Focus{Instance: v.Instance, Group: v.Group, At: focus.At}
	}
	if found := cmp.Or(atLine, violated, firstVote, first); found != nil {
		return *found, nil
	}
	return focus, p.Absent(focus)
}

// Absent is the error for a focus that the log has no step of.
func (p *Pass) Absent(f result.Focus) error {
	noun := "instance"
	if g := p.Groups[f.Group]; g != nil {
		noun = cmp.Or(g.Kind.Vocabulary.Instance, noun)
	}
	what := cmp.Or(prose.ScopeName(noun, f.Instance, f.Group), "any "+noun)
	if f.At.Line > 0 {
		return &trace.Error{Position: f.At, Err: fmt.Errorf("there is no step of %s up to this line", what)}
	}
	return errors.New("the log has no step of " + what)
}

// endAt makes a pass end after the steps of a line, unless there is no line. If the line
// has no step, the pass ends at the first that follows it in its file.
func (p *Pass) endAt(at trace.Position) {
	// A search needs the later lines too, since they may have happened earlier.
	if at.Line == 0 || p.Plan.Kind.Vocabulary.Stepwise {
		return
	}
	isNewestFirst := p.Logs.Reversed[slices.Index(p.Result.Files, at.File)]
	isAtLine := func(rec *trace.Record) bool { return rec.Position.File == at.File && rec.Position.Line == at.Line }
	// A step that has been read may wait while later lines of its file are applied.
	read, applied := false, false
	p.onRead = func(rec *trace.Record) { read = read || isAtLine(rec) }
	p.Until = func(rec *trace.Record) bool {
		switch {
		case isAtLine(rec):
			applied = true
			return false
		case read:
			return applied
		}
		return rec.Position.File == at.File && (rec.Position.Line < at.Line) == isNewestFirst
	}
}

// Follow makes a pass go through the whole run for the sake of one instance.
func (p *Pass) Follow(focus result.Focus, see func(machine.Event)) {
	const mostViolations = 100
	p.Opts.KeepGoing = true
	p.Opts.MaxViolations = 0
	p.endAt(focus.At)
	p.Watch = &machine.Watcher{Group: focus.Group, Instance: focus.Instance, See: see}
	p.Keeps = func(group, instance string) bool {
		return group == focus.Group && instance == focus.Instance && len(p.Result.Violations) < mostViolations
	}
	if !p.Reordered { // otherwise the other instances decide the order
		p.skip = func(rec *trace.Record) bool {
			bears := p.BearsOn(rec, focus)
			p.Watch.PassedOver = p.Watch.PassedOver || !bears && rec.Group == focus.Group
			return !bears
		}
	}
}

// Only makes a pass leave out the steps of all groups but one.
func (p *Pass) Only(group string) {
	p.skip = func(rec *trace.Record) bool { return rec.Group != group }
}

// BearsOn reports whether a record can affect an instance.
func (p *Pass) BearsOn(rec *trace.Record, focus result.Focus) bool {
	if rec.Group != focus.Group || rec.Instance == focus.Instance || rec.Instance == "" {
		return rec.Group == focus.Group
	}
	g, err := p.GroupOf(rec)
	return err != nil || g.PromiseScope == trace.OnwardScope
}

// subjectOf returns the instance that a record is chiefly about, and whether the
// record is a step of that instance alone.
func subjectOf(g *machine.Group, rec *trace.Record) (instance string, isOwn bool) {
	if log, ok := g.Machine.(machine.Indexed); ok {
		instance = log.InstanceOf(rec)
		return instance, instance != ""
	}
	return rec.Instance, rec.Instance != "" || rec.Action != trace.IncreaseMaxBal && rec.Action != trace.Propose
}

// WithoutNoVotesWarning drops the warning that only qualifies a PASS.
func WithoutNoVotesWarning(warnings []string) []string {
	return slices.DeleteFunc(warnings, func(w string) bool { return w == engine.NoVotesWarning })
}
