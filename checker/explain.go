package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/trace"
)

// Explain tells the story of one instance of a run, illegal steps and all. It
// reads the logs several times, and holds only the steps that it returns.
func Explain(ctx context.Context, opts Options, focus Focus, sources ...*trace.Source) (*Story, error) {
	r, err := newRun(opts, sources)
	if err != nil {
		return nil, err
	}
	focus, err = r.resolve(ctx, focus)
	if err != nil {
		return nil, err
	}
	n, err := r.narrate(ctx, focus, nil)
	if err == nil && n.story.Steps > mostMoments {
		n, err = r.narrate(ctx, focus, n.excerpt())
	}
	if err != nil {
		return nil, err
	}
	return n.story, r.quoteStory(ctx, n.story)
}

// resolve fills in what a focus leaves open.
func (r *run) resolve(ctx context.Context, focus Focus) (Focus, error) {
	if focus.At.Line > 0 && focus.At.File == "" && len(r.sources) == 1 {
		focus.At.File = r.sources[0].Name()
	}
	if focus.At.Line > 0 && !slices.Contains(r.files(), focus.At.File) {
		return focus, fmt.Errorf("say which of the logs the line is in, as in --at %s:%d", r.sources[0].Name(), focus.At.Line)
	}

	// The candidates, best first: the step at the line, the first violation,
	// the first vote or the like, and the first step.
	var atLine, firstVote, first *Focus
	fits := func(group, instance string) bool {
		return (focus.Group == "" || group == focus.Group) && (focus.Instance == "" || instance == focus.Instance)
	}
	p, err := r.check(ctx, func(p *pass) {
		atLine = nil
		firstVote = nil
		first = nil
		p.opts.KeepGoing = focus.At.Line > 0
		p.opts.MaxViolations = 0
		p.until = past(focus.At)
		p.keeps = func(group, instance string) bool { return fits(group, instance) && len(p.result.Violations) == 0 }
		p.onRecord = func(rec *trace.Record) {
			instance := instanceOf(rec)
			if !fits(rec.Group, instance) {
				return
			}
			if g := p.groups[rec.Group]; g.Spec == trace.Raft && instance != "" && rec.Index <= g.Bootstrap {
				instance = "" // there is no such instance
			}
			isOwn := instance != "" || rec.Action != trace.IncreaseMaxBal && rec.Action != trace.Propose && rec.Action < trace.Term
			if first == nil {
				first = &Focus{instance, rec.Group, focus.At}
			}
			if firstVote == nil && isOwn {
				firstVote = &Focus{instance, rec.Group, focus.At}
			}
			if isOwn && rec.Position.Line == focus.At.Line && rec.Position.File == focus.At.File {
				atLine = &Focus{instance, rec.Group, focus.At}
			}
			// A named instance needs looking for only to learn its group.
			p.cut = p.cut || focus.Instance != "" && (focus.Group != "" || rec.Group == "")
		}
	})
	if err != nil {
		return focus, err
	}
	var violated *Focus
	if len(p.result.Violations) > 0 {
		v := p.result.Violations[0]
		violated = &Focus{v.Instance, v.Group, focus.At}
	}
	if found := cmp.Or(atLine, violated, firstVote, first); found != nil {
		return *found, nil
	}
	return focus, focus.absent()
}

func (f Focus) absent() error {
	what := cmp.Or(scopeName("instance", f.Instance, f.Group), "any instance")
	if f.At.Line > 0 {
		return &trace.Error{Position: f.At, Err: fmt.Errorf("there is no step of %s up to this line", what)}
	}
	return errors.New("the log has no step of " + what)
}

// instanceOf returns the instance that a record is chiefly about.
func instanceOf(rec *trace.Record) string {
	if rec.Action == trace.Append || rec.Action == trace.Commit || rec.Action == trace.Snapshot {
		return fmt.Sprint(rec.Index)
	}
	return rec.Instance
}

// past returns a test for the first record after a line, or nil if there is no line.
func past(at trace.Position) func(*trace.Record) bool {
	if at.Line == 0 {
		return nil
	}
	reached := false
	return func(rec *trace.Record) bool {
		here := rec.Position.File == at.File
		beyond := here && rec.Position.Line > at.Line || reached && (!here || rec.Position.Line != at.Line)
		reached = reached || here && rec.Position.Line == at.Line
		return beyond
	}
}

// follow makes a pass go through the whole run for the sake of one instance.
func (p *pass) follow(focus Focus, see func(event)) {
	const mostViolations = 100
	p.opts.KeepGoing = true
	p.opts.MaxViolations = 0
	p.until = past(focus.At)
	p.watch = &watcher{group: focus.Group, instance: focus.Instance, see: see}
	p.keeps = func(group, instance string) bool {
		return group == focus.Group && instance == focus.Instance && len(p.result.Violations) < mostViolations
	}
	if !p.reordered { // otherwise the other instances decide the order
		p.skip = func(rec *trace.Record) bool { return !p.bearsOn(rec, focus) }
	}
}

// bearsOn reports whether a record can affect an instance.
func (p *pass) bearsOn(rec *trace.Record, focus Focus) bool {
	if rec.Group != focus.Group || rec.Instance == focus.Instance || rec.Instance == "" {
		return rec.Group == focus.Group
	}
	g, err := p.group(rec)
	return err != nil || g.PromiseScope == trace.OnwardScope
}
