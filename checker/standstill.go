package checker

import (
	"cmp"
	"math"
	"slices"

	"github.com/tracecheck/tracecheck/trace"
)

// This file deals with a group in which no node can move.

// isStandstill reports whether no unread record can help the steps that wait.
func (s *scheduler) isStandstill(t *track, horizon int64) bool {
	if s.timed {
		return horizon == math.MaxInt64 || saturatingAdd(t.earliest(), s.maxSkew) < horizon
	}
	if len(s.open.items) == 0 {
		return true
	}
	// Reading to the end would load every file. Once each node is stuck with
	// much behind it, guess that no other node is to come.
	if s.live || s.of.survey.patient || slices.ContainsFunc(s.open.items, func(f *feed) bool { return f.queued < patience }) {
		return false
	}
	if slices.ContainsFunc(t.lanes, func(l *lane) bool { return len(l.rest()) == 0 && !l.feed.done }) {
		return false
	}
	t.called = true
	return true
}

// force applies the step that is the cause of a standstill.
func (s *scheduler) force(t *track, horizon int64) error {
	watched := len(s.skew.waiting)
	if err := s.take(t, s.culprit(t, s.window(t, horizon))); err != nil {
		return err
	}
	if len(s.skew.waiting) > watched { // what it lacked may be queued already
		var later []*waiting
		for _, l := range t.lanes {
			for i := range l.rest()[:min(len(l.rest()), 1024)] {
				later = append(later, &l.rest()[i])
			}
		}
		slices.SortStableFunc(later, func(x, y *waiting) int { return cmp.Compare(x.time, y.time) })
		fresh := skewWatch{slices.Clone(s.skew.waiting[watched:])}
		for _, w := range later {
			fresh.offer(&w.Record)
		}
		s.skew.waiting = append(s.skew.waiting[:watched], fresh.waiting...)
	}
	return nil
}

// A stuck lane and what its first step lacks.
type stuck struct {
	*lane
	*need
}

// culprit returns the lane whose first step would fail even if the other nodes
// could go on. If there are several, or they wait for each other in a circle,
// votes come before learns and then the earliest.
func (s *scheduler) culprit(t *track, window int64) *lane {
	var suspects []stuck
	t.admit(window)
	for _, l := range t.due {
		if rest := l.rest(); len(rest) > 0 && rest[0].time <= window {
			suspects = append(suspects, stuck{l, t.machine.need(&rest[0].Record)})
		}
	}
	rank := func(x stuck) int {
		rank := 0
		if a := x.rest()[0].Action; a == trace.Learn || a == trace.Commit || a == trace.Snapshot {
			rank++
		}
		if x.metBy != nil {
			rank += 2
		}
		return rank
	}
	slices.SortStableFunc(suspects, func(x, y stuck) int {
		return cmp.Or(cmp.Compare(rank(x), rank(y)), cmp.Compare(x.rest()[0].time, y.rest()[0].time))
	})
	first := suspects[0]
	if first.metBy == nil {
		return first.lane
	}
	for from, to := 0, 16; len(suspects) > 1 && from < t.queued && (from == 0 || s.budget > 0); from, to = to, 4*to {
		suspects = slices.DeleteFunc(suspects, func(x stuck) bool { return s.isHelped(t, x, from, to) })
	}
	// One that is left may be helped further on, but then it is a circle.
	if len(suspects) == 0 {
		return first.lane
	}
	return suspects[0].lane
}

// isHelped offers a stuck step a stretch of each other lane.
func (s *scheduler) isHelped(t *track, x stuck, from, to int) bool {
	deadline := int64(math.MaxInt64)
	if s.timed {
		deadline = saturatingAdd(x.rest()[0].time, s.maxSkew)
	}
	for _, l := range t.lanes {
		rest := l.rest()
		for i := from; l != x.lane && i < min(to, len(rest)) && rest[i].time <= deadline; i++ {
			s.budget--
			if x.metBy(&rest[i].Record) {
				return true
			}
		}
	}
	return false
}
