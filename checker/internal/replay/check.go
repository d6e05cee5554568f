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
	p, err := r.RunPasses(ctx, nil)
	if violations := p.Result.Violations; len(violations) > 0 && ctx.Err() == nil {
		first := violations[0]
		retry := &retrier{ctx: ctx, run: r, failed: p.Faults[0], late: p.skew.Late, live: p.live}
		first.Hints = append(first.Hints, retry.hints(p.plan.order)...)
		if first.Suspect == "" {
			first.Suspect = retry.dissenter(first)
		}
		r.quoteViolations(ctx, violations)
	}
	return &p.Result, err
}
