package order

import (
	"cmp"
	"math"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/trace"
)

// This file deals with a group in which no node can move.

// deadlockBacklog is how many steps of a file may queue up before a deadlock is
// taken to be for good.
const deadlockBacklog = 1 << 14

// isDeadlock reports whether no unread record can help the steps that wait.
func (s *Scheduler) isDeadlock(t *groupQueue, horizon int64) bool {
	if s.Timed {
		return horizon == math.MaxInt64 || saturatingAdd(t.earliest(), int64(s.MaxSkew)) < horizon
	}
	if len(s.open.Items) == 0 {
		return true
	}
	// Reading to the end would load every file. Once each node is stuck with
	// much behind it, guess that no other node is to come.
	if s.Live() || s.Guesses.waitForEOF || slices.ContainsFunc(s.open.Items, func(f *feed) bool { return f.queued < deadlockBacklog }) {
		return false
	}
	if slices.ContainsFunc(t.nodes, func(l *nodeQueue) bool { return len(l.rest()) == 0 && !l.feed.done }) {
		return false
	}
	t.deadlockGuessed = true
	return true
}

// breakDeadlock applies the step that is the cause of a deadlock.
func (s *Scheduler) breakDeadlock(t *groupQueue, horizon int64) error {
	watched := s.Skew.Watching()
	if err := s.take(t, s.blame(t, s.window(t, horizon))); err != nil {
		return err
	}
	if !watched && s.Skew.Watching() { // what it lacked may be queued already
		var later []*waiting
		for _, l := range t.nodes {
			for i := range l.rest()[:min(len(l.rest()), 1024)] {
				later = append(later, &l.rest()[i])
			}
		}
		slices.SortStableFunc(later, func(x, y *waiting) int { return cmp.Compare(x.time, y.time) })
		for _, w := range later {
			s.Skew.Offer(&w.Record)
		}
	}
	return nil
}

// A stuck is a queue that cannot move, and what its first step lacks.
type stuck struct {
	*nodeQueue
	*machine.Dependency
}

// blame returns the queue whose first step would fail even if the other nodes
// could go on. If there are several, or they wait for each other in a circle,
// votes come before learns and then the earliest.
func (s *Scheduler) blame(t *groupQueue, window int64) *nodeQueue {
	var suspects []stuck
	t.admit(window)
	for _, l := range t.due {
		if rest := l.rest(); len(rest) > 0 && rest[0].time <= window {
			suspects = append(suspects, stuck{l, t.group.Orderer.Lacks(&rest[0].Record)})
		}
	}
	rank := func(x stuck) int {
		rank := 0
		if a := x.rest()[0].Action; a == trace.Learn || a == trace.Commit || a == trace.Snapshot {
			rank++
		}
		if x.SatisfiedBy != nil {
			rank += 2
		}
		return rank
	}
	slices.SortStableFunc(suspects, func(x, y stuck) int {
		return cmp.Or(cmp.Compare(rank(x), rank(y)), cmp.Compare(x.rest()[0].time, y.rest()[0].time))
	})
	first := suspects[0]
	if first.SatisfiedBy == nil {
		return first.nodeQueue
	}
	for from, to := 0, 16; len(suspects) > 1 && from < t.queued && (from == 0 || s.budget > 0); from, to = to, 4*to {
		suspects = slices.DeleteFunc(suspects, func(x stuck) bool { return s.isHelped(t, x, from, to) })
	}
	// One that is left may be helped further on, but then it is a circle.
	if len(suspects) == 0 {
		return first.nodeQueue
	}
	return suspects[0].nodeQueue
}

// isHelped offers a stuck step a stretch of each other queue.
func (s *Scheduler) isHelped(t *groupQueue, x stuck, from, to int) bool {
	deadline := int64(math.MaxInt64)
	if s.Timed {
		deadline = saturatingAdd(x.rest()[0].time, int64(s.MaxSkew))
	}
	for l := range t.occupied {
		rest := l.rest()
		for i := from; l != x.nodeQueue && i < min(to, len(rest)) && rest[i].time <= deadline; i++ {
			s.budget--
			if x.SatisfiedBy(&rest[i].Record) {
				return true
			}
		}
	}
	return false
}
