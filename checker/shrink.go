package checker

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// ErrValid is the error of [Shrink] on a run that has no violation.
var ErrValid = errors.New("the run is valid, so there is no failure to shrink")

// Shrink returns a small log that fails as the run first does: a header with
// the settings, legal steps, and last the same step, breaking the same rules
// for the same cause. No single step can be left out of it.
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
		if steps, ok := s.start(steps, window < 0); ok {
			steps = s.minimise(steps)
			return append([]trace.Record{{Action: trace.Header, Settings: &s.opts.Settings}}, steps...), ctx.Err()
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
				kept, recent = append(kept, recent...), nil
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
}

// start reports whether the steps fail like the target. If they are all that
// there are and yet fail otherwise, their failure becomes the target: a
// reordered partial log is audited at its end, and a small one at each step.
func (s *shrinker) start(steps []trace.Record, all bool) ([]trace.Record, bool) {
	if s.opts.Settings.Spec == trace.Raft {
		if later, ok := s.preload(steps); ok {
			return later, true
		}
	}
	if s.fails(steps) {
		return steps, true
	}
	if v, n := s.replay(steps); all && v != nil {
		s.target = v
		return steps[:n], true
	}
	return nil, false
}

// preload declares the Raft entries below the target's index preloaded, so that
// the log need not be built up from index 1.
func (s *shrinker) preload(steps []trace.Record) ([]trace.Record, bool) {
	index, _ := ledger.Number(s.target.Instance)
	if s.target.Instance == "" { // a term went back, and no entry matters
		for _, rec := range steps {
			index = max(index, rec.Index+1)
		}
	}
	old := s.opts.Settings.Bootstrap
	for back := uint64(1); back <= index && index-back > old; back *= 2 {
		if s.opts.Settings.Bootstrap = index - back; s.fails(steps) {
			return steps, true
		}
	}
	s.opts.Settings.Bootstrap = old
	return nil, false
}

// replay returns the first violation of the steps, and how many it took.
func (s *shrinker) replay(steps []trace.Record) (*Violation, int) {
	c := newChecker(s.opts, newBook(s.opts.Settings))
	for i := range steps {
		if c.step(&steps[i]) != nil {
			return nil, 0
		}
		if len(c.result.Violations) > 0 {
			return c.result.Violations[0], i + 1
		}
	}
	if r, err := c.Finish(); err == nil && len(r.Violations) > 0 {
		return r.Violations[0], len(steps)
	}
	return nil, 0
}

func (s *shrinker) fails(steps []trace.Record) bool {
	if s.ctx.Err() != nil {
		return false
	}
	v, n := s.replay(steps)
	return v != nil && n == len(steps) && v.Position == s.target.Position && v.Instance == s.target.Instance &&
		slices.Equal(v.Rules, s.target.Rules) && v.signature == s.target.signature
}

func (s *shrinker) minimise(steps []trace.Record) []trace.Record {
	for size := -1; size != len(steps); {
		size = len(steps)
		steps = s.dropRuns(steps)
		steps = dropAlike(s, steps, func(rec trace.Record) spec.Ballot { return rec.Ballot })
		steps = dropAlike(s, steps, func(rec trace.Record) uint64 { return rec.Index })
		steps = dropAlike(s, steps, func(rec trace.Record) string { return rec.Acceptor })
	}
	for i := range steps {
		steps[i].Time = time.Time{}
	}
	return steps
}

// dropRuns tries without ever shorter runs of steps, down to single ones.
func (s *shrinker) dropRuns(steps []trace.Record) []trace.Record {
	for length := max(len(steps)/2, 1); length > 0; length /= 2 {
		for end := len(steps); end > 0; end -= length {
			start := max(end-length, 0)
			if fewer := slices.Concat(steps[:start], steps[end:]); s.fails(fewer) {
				steps = fewer
			}
		}
	}
	return steps
}

// dropAlike tries without all the steps that have some key, since those of one
// ballot or node tend to hold each other in place.
func dropAlike[K comparable](s *shrinker, steps []trace.Record, key func(trace.Record) K) []trace.Record {
	tried := map[K]bool{}
	for _, rec := range slices.Backward(slices.Clone(steps)) {
		if k := key(rec); !tried[k] {
			tried[k] = true
			last := len(steps) - 1
			fewer := slices.DeleteFunc(slices.Clone(steps[:last]), func(other trace.Record) bool { return key(other) == k })
			if fewer = append(fewer, steps[last]); s.fails(fewer) {
				steps = fewer
			}
		}
	}
	return steps
}
