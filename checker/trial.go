package checker

import (
	"context"
	"time"

	"github.com/tracecheck/tracecheck/trace"
)

// A trial is the run checked again under other settings, to see whether they
// would let a failed step pass.
type trial struct {
	// passed reports that the step and all before it were legal.
	passed bool
	// failure is the first violation under the other settings, if there is one.
	failure *Violation
	result  *Result
	err     error
	starts  logStarts
}

const (
	// trialLength is how many steps a trial goes on for after the failed one.
	trialLength = 1 << 20
	// streamPatience is how long a trial waits for the end of a live stream.
	streamPatience = 500 * time.Millisecond
)

// A retrier makes the trials for one violation.
type retrier struct {
	ctx    context.Context
	run    *run
	failed *Violation
	live   bool // the log is a stream that may never end
}

// try checks the run with some settings changed.
func (r *retrier) try(change trace.Settings) *trial {
	opts := r.run.opts
	opts.Settings = change.Over(opts.Settings)
	opts.KeepGoing = false
	opts.OnViolation = nil
	again, err := newRun(opts, r.run.sources)
	if err != nil {
		return &trial{err: err}
	}

	ctx := r.ctx
	if r.live {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, streamPatience)
		defer cancel()
	}
	t := &trial{}
	stepsSince := 0 // from the failed step, which is the first
	p, err := again.check(ctx, func(p *pass) {
		stepsSince = 0
		t.starts = logStarts{}
		p.until = func(*trace.Record) bool { return stepsSince > trialLength }
		p.onRecord = func(rec *trace.Record) {
			if stepsSince > 0 || rec.Position == r.failed.Position {
				stepsSince++
			}
			if rec.Group == r.failed.Group {
				t.starts.note(rec)
			}
		}
	})
	if r.live && ctx.Err() != nil && r.ctx.Err() == nil {
		err = nil // all that has arrived was checked
	}
	t.result, t.err = &p.result, err
	if len(p.result.Violations) > 0 {
		t.failure = p.result.Violations[0]
	}
	failsAgain := t.failure != nil && t.failure.Position == r.failed.Position
	t.passed = err == nil && stepsSince > 0 && !failsAgain
	return t
}

// clean reports whether the trial found no violation at all.
func (t *trial) clean() bool { return t.passed && t.failure == nil }

// explains reports whether the step passed, and its instance did not fail
// later either. Otherwise the settings only put the failure off.
func (t *trial) explains(v *Violation) bool {
	if !t.passed || t.failure == nil {
		return t.passed
	}
	return t.failure.Group != v.Group || t.failure.Instance != v.Instance
}
