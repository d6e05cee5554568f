package replay

import (
	"context"
	"time"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/order"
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
	ctx    context.Context
	run    *Run
	failed *machine.Fault
	late   *order.LateStep // what it lacked, if that is logged later
	live   bool            // the log is a stream that may never end
}

// try checks the run with some settings changed. If the trial fails for want of a
// step that is logged later, it returns that step too.
func (r *retrier) try(change trace.Settings) (*machine.Trial, *order.LateStep) {
	opts := r.run.Opts
	opts.Settings = change.Over(opts.Settings)
	opts.KeepGoing = false
	opts.OnViolation = nil
	again, err := runOfLogs(r.ctx, opts, r.run.sources)
	if err != nil {
		return &machine.Trial{}, nil
	}

	ctx := r.ctx
	if r.live {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, streamPatience)
		defer cancel()
	}
	t := &machine.Trial{}
	stepsSince := 0 // from the failed step, which is the first
	p, err := again.RunPasses(ctx, func(p *Pass) {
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
	if r.live && ctx.Err() != nil && r.ctx.Err() == nil {
		err = nil // all that has arrived was checked
	}
	t.Result = &p.Result
	if len(p.Result.Violations) > 0 {
		t.Failure = p.Result.Violations[0]
	}
	failsAgain := t.Failure != nil && t.Failure.Position == r.failed.Position
	t.Passed = err == nil && stepsSince > 0 && !failsAgain
	return t, p.skew.Late
}
