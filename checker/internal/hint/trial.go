package hint

import (
	"context"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/order"
	"github.com/tracecheck/tracecheck/checker/internal/plan"
	"github.com/tracecheck/tracecheck/checker/internal/replay"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/trace"
)

const (
	// trialLength is how many steps a trial goes on for after the failed one.
	trialLength = 1 << 20
	// streamPatience is how long a trial waits for the end of a live stream.
	streamPatience = 500 * time.Millisecond
)

// A retrier makes the trials for one violation.
type retrier struct {
	ctx     context.Context
	pass    *replay.Pass   // that found it
	opts    config.Options // those of the run, except that a trial ends at a violation and tells nobody
	failed  *machine.Fault
	subject string
}

// changed returns some of the logs anew, to be checked with other settings.
func (r *retrier) changed(change trace.Settings, sources []*trace.Source) (*plan.Logs, error) {
	opts := r.opts
	opts.Settings = change.Over(opts.Settings)
	return plan.Of(r.ctx, opts, sources)
}

// try checks the run with some settings changed. If the trial fails for want of a
// step that is logged later, it returns that step too.
func (r *retrier) try(change trace.Settings) (*machine.Trial, *order.LateStep) {
	logs, err := r.changed(change, r.pass.Logs.Sources)
	if err != nil {
		return &machine.Trial{}, nil
	}

	ctx := r.ctx
	if r.pass.Live {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, streamPatience)
		defer cancel()
	}
	t := &machine.Trial{}
	stepsSince := 0 // from the failed step, which is the first
	p, err := replay.Passes(ctx, logs, func(p *replay.Pass) {
		stepsSince = 0
		t.Starts = machine.LogStarts{}
		p.Until = func(*trace.Record) bool { return stepsSince > trialLength }
		p.OnRecord = func(rec *trace.Record) {
			if stepsSince > 0 || rec.Position == r.failed.Position {
				stepsSince++
			}
			if rec.Group == r.failed.Group {
				t.Starts.Note(rec)
			}
		}
	})
	if r.pass.Live && ctx.Err() != nil && r.ctx.Err() == nil {
		err = nil // all that has arrived was checked
	}
	t.Result = &p.Result
	if len(p.Result.Violations) > 0 {
		t.Failure = p.Result.Violations[0]
	}
	failsAgain := t.Failure != nil && t.Failure.Position == r.failed.Position
	t.Passed = err == nil && stepsSince > 0 && !failsAgain
	return t, p.Skew.Late
}

// agreeWithout reports whether the logs but one are free of violations in the
// group of v, as far as a trial goes.
func (r *retrier) agreeWithout(file string, v *result.Violation) bool {
	others := slices.DeleteFunc(slices.Clone(r.pass.Logs.Sources), func(s *trace.Source) bool { return s.Name() == file })
	logs, err := r.changed(trace.Settings{Partial: true}, others)
	if err != nil {
		return false
	}
	p, err := replay.Passes(r.ctx, logs, func(p *replay.Pass) {
		steps := 0
		p.Keeps = func(group, _ string) bool { return group == v.Group }
		p.Until = func(*trace.Record) bool { return steps > v.Step+trialLength }
		p.OnRecord = func(*trace.Record) { steps++ }
	})
	return err == nil && len(p.Result.Violations) == 0
}
