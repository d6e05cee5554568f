package checker

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/trace"
)

// ErrValid is the error of [Shrink] on a run that has no violation.
var ErrValid = errors.New("the run is valid, so there is no failure to shrink")

// Shrink returns a small log that fails as the run first does: a header with
// the settings, legal steps, and last the same step, breaking the same rules
// for the same cause. No single step can be left out of it, unless the search
// used up its budget of replayed steps; then it calls [Options.OnShrinkLimit].
//
// Raft entries above the index that fails are renumbered if many would remain.
//
// If the context ends during the search, Shrink returns the smallest log so far
// together with the context's error.
//
// Checks and Ignore are not settings, so the small log needs the same ones.
func Shrink(ctx context.Context, opts Options, sources ...*trace.Source) ([]trace.Record, error) {
	opts.KeepGoing = false
	r, err := newRun(opts, sources)
	if err != nil {
		return nil, err
	}
	p, err := r.check(ctx, nil)
	if err != nil {
		return nil, err
	}
	if len(p.result.Violations) == 0 {
		return nil, ErrValid
	}
	s := &shrinker{ctx: ctx, opts: r.opts, target: p.result.Violations[0]}
	s.opts.Settings = p.groups[s.target.Group].portable()

	// The cause is nearly always in the evidence and the last steps before it.
	for _, window := range []int{1 << 10, 1 << 16, -1} {
		steps, err := r.leadUp(ctx, s.target, window)
		if err != nil {
			return nil, err
		}
		if s.start(steps, window < 0) {
			s.minimise()
			if s.budget <= 0 && opts.OnShrinkLimit != nil {
				opts.OnShrinkLimit()
			}
			return s.log(), ctx.Err()
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return nil, errors.New("the failure does not recur in its instance alone; tracecheck convert --to ndjson prints the whole run as one log")
}

// leadUp returns the steps that bear on a violation, in the order applied. With
// a window, it keeps the evidence and about that many steps before each line of
// it and before the violation.
func (r *run) leadUp(ctx context.Context, v *Violation, window int) ([]trace.Record, error) {
	var kept, recent []trace.Record
	focus := Focus{Instance: v.Instance, Group: v.Group}
	_, err := r.check(ctx, func(p *pass) {
		kept, recent = nil, nil
		p.onRecord = func(rec *trace.Record) {
			if !p.bearsOn(rec, focus) {
				return
			}
			if paxos, ok := p.groups[rec.Group].machine.(*paxos); ok {
				rec = paxos.asAction(rec)
			}
			if window > 0 && len(recent) == 2*window {
				recent = slices.Delete(recent, 0, window)
			}
			recent = append(recent, *rec)
			if slices.ContainsFunc(v.Evidence, func(e Evidence) bool { return e.Position == rec.Position }) {
				kept = append(kept, recent...)
				recent = nil
			}
		}
	})
	return append(kept, recent...), err
}

// A shrinker leaves steps out for as long as the rest fail like its target.
type shrinker struct {
	ctx    context.Context
	opts   Options
	target *Violation
	steps  []*trace.Record // the fewest so far that fail like the target
	budget int             // how many more steps may be replayed
}

// start reports whether the steps fail like the target. If they are all that
// there are and yet fail otherwise, their failure becomes the target: a
// reordered partial log is audited at its end, and a small one at each step.
func (s *shrinker) start(records []trace.Record, all bool) bool {
	s.steps = make([]*trace.Record, len(records))
	for i := range records {
		s.steps[i] = &records[i]
	}
	if s.opts.Settings.Spec == trace.Raft && s.preload() || s.fails(s.steps) {
		return true
	}
	if !all {
		return false
	}
	v, applied := s.replay(s.steps, false)
	if v == nil {
		return false
	}
	s.target, s.steps = v, applied
	return true
}

// log returns the smallest log so far. Its order is that of its lines, so it
// needs no times.
func (s *shrinker) log() []trace.Record {
	records := []trace.Record{{Action: trace.Header, Settings: &s.opts.Settings}}
	for _, step := range s.steps {
		rec := *step
		rec.Time = time.Time{}
		records = append(records, rec)
	}
	return records
}
