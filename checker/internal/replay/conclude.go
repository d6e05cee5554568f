package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/trace"
)

// conclude completes the result of the last pass, and returns its error.
func (p *Pass) conclude(ctx context.Context, err error) error {
	p.Result.Stopped = p.Result.Stopped || err != nil
	r, empty := p.Finish()
	r.Settings.Order = p.plan.order
	if p.summary == nil {
		p.summary = &trace.Summary{}
	}
	r.Skipped = p.summary.Skipped
	for _, name := range p.summary.Frequent(5) {
		r.SkippedNames = append(r.SkippedNames, result.Count{Name: name, Count: p.summary.Names[name]})
	}
	r.Warnings = slices.Concat(p.run.Opts.Settings.Warnings(), InferenceWarning(p.GroupList), p.summary.Warnings, p.arrangementWarnings(), r.Warnings)
	hintAtUnended(r.Violations, p.summary.Unended)
	if len(p.run.stepless) > 0 {
		r.Warnings = append(r.Warnings, p.run.steplessFiles())
	}
	for file, steps := range p.stepsIn {
		if steps == 0 && !r.Stopped && empty == nil && !slices.Contains(p.run.stepless, r.Files[file]) {
			r.Warnings = append(r.Warnings, r.Files[file]+" has no steps")
		}
	}
	switch {
	case err != nil && ctx.Err() != nil:
		return &trace.Error{Position: p.At, Err: interrupted{r.Steps, len(r.Violations) + len(p.failing), context.Cause(ctx), ctx.Err()}}
	case p.Ambiguity != nil && (err == nil || errors.Is(err, config.ErrNoAcceptors)):
		return p.Ambiguity
	case err != nil || p.skip != nil || p.Cut:
		return err
	case empty == nil:
		return p.refuseUnreadAcceptors()
	}
	return p.nothingToCheck()
}

func hintAtUnended(violations []*result.Violation, unended []trace.Position) {
	for _, v := range violations {
		if slices.Contains(unended, v.Position) {
			v.Hints = append(v.Hints, "This last line has no newline. If it was cut off, remove it.")
		}
	}
}

// InferenceWarning returns the warning for the groups whose acceptors were inferred, if there are any.
func InferenceWarning(groups []*machine.Group) []string {
	inferred := slices.DeleteFunc(slices.Clone(groups), func(g *machine.Group) bool { return !g.Inferred })
	if len(inferred) == 0 {
		return nil
	}
	slices.SortFunc(inferred, func(a, b *machine.Group) int { return cmp.Compare(a.Name, b.Name) })
	which := prose.List(inferred[0].Acceptors)
	if len(inferred) > 1 || inferred[0].Name != "" {
		which += " for group " + inferred[0].Name
	}
	if len(inferred) > 1 {
		which += fmt.Sprintf(", and likewise for %d more", len(inferred)-1)
	}
	if inferred[0].Partial && slices.Contains(inferred[0].Acceptors, "unseen-1") {
		which += ` ("unseen" stands for a node that a partial log may lack)`
	}
	return []string{"no acceptors were given, so they were inferred from the log: " + which +
		". One that logged nothing would change the quorums; name them all with --acceptors"}
}

// interrupted says how far a run got before its context ended.
type interrupted struct {
	steps, violations int
	cause, err        error
}

func (e interrupted) Error() string {
	return fmt.Sprintf("interrupted after %d %s, with %d %s so far; the rest was not checked",
		e.steps, prose.Plural(e.steps, "step"), e.violations, prose.Plural(e.violations, "violation"))
}

func (e interrupted) Unwrap() []error { return []error{e.err, e.cause} }
