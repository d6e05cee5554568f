package checker

import (
	"context"

	"github.com/tracecheck/tracecheck/trace"
)

// Check checks one run, which may be spread over several logs.
//
// An error means that the run could not be checked to its end. It is a
// [*trace.Error] where it has a position, and wraps ctx's error if that ended
// it. The Result is never nil, and tells how far checking got.
func Check(ctx context.Context, opts Options, sources ...*trace.Source) (*Result, error) {
	r, err := newRun(opts, sources)
	if err != nil {
		return r.unchecked(), err
	}
	r.once = true
	p, err := r.check(ctx, nil)
	if violations := p.result.Violations; len(violations) > 0 && ctx.Err() == nil {
		first := violations[0]
		retry := &retrier{ctx: ctx, run: r, failed: first, live: p.live}
		first.Hints = append(first.Hints, retry.hints(p.plan.order)...)
		r.quoteViolations(ctx, violations)
	}
	return &p.result, err
}
