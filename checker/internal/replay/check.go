package replay

import (
	"context"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/trace"
)

// Check does the work of checker.Check.
func Check(ctx context.Context, opts config.Options, sources []*trace.Source) (*result.Result, error) {
	r, err := NewRun(ctx, opts, sources)
	if err != nil {
		return r.unchecked(), err
	}
	r.once = true
	p, err := r.RunPasses(ctx, r.surveyIfFleet())
	var excerptErr error
	if len(p.failing) > 0 && err == nil {
		var narrowed *result.Result
		narrowed, excerptErr = r.narrow(ctx, p)
		if narrowed != nil {
			return narrowed, nil
		}
	}
	if len(p.failing) > 0 && (err == nil || ctx.Err() == nil) {
		r.division = inOrder
		p, err = r.RunPasses(ctx, nil)
	}
	if len(p.Result.Violations) > 0 && ctx.Err() == nil {
		r.addHints(ctx, p)
		r.quoteViolations(ctx, p.Result.Violations)
		if excerptErr != nil && p.Result.Stopped {
			p.Result.Warnings = append(p.Result.Warnings, "other groups may fail too, but to name them takes a temporary file: "+excerptErr.Error())
		}
	}
	return &p.Result, err
}

// addHints makes the trials for the first violation of a pass.
func (r *Run) addHints(ctx context.Context, p *Pass) {
	first := p.Result.Violations[0]
	retry := &retrier{ctx: ctx, run: r, failed: p.Faults[0], late: p.skew.Late, live: p.live}
	first.Hints = append(first.Hints, retry.hints(p.plan.order)...)
	if first.Suspect == "" {
		first.Suspect = retry.dissenter(first)
	}
}
