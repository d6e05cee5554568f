package search

import "github.com/tracecheck/tracecheck/spec/tla/internal/system"

// Follow is a short cut for AddNext and Advance, for as long as the log leaves the
// search no choice. It moves the only point on, and needs no new level. If it returns
// nil it has done nothing.
func (s *Search) Follow(line *system.Line) *system.Node {
	l := s.newest()
	if s.hasDetours || len(l.points) != 1 || len(l.stack) != 1 || s.order.horizons.len() > 0 {
		return nil
	}
	for depth := s.levels.start; depth < s.levels.end-1; depth++ {
		if older := s.level(depth); older.hasWork() || len(older.setAside) > 0 {
			return nil
		}
	}
	p := l.points[0]
	n := s.System.Only(p.node, line)
	if n == nil {
		return nil
	}
	for s.levels.len() > 1 {
		s.recycle(s.levels.popFirst())
	}
	if s.left != nil {
		s.System.RecycleNode(s.left)
	}
	s.left, p.node = p.node, n
	p.cut[0]++
	s.System.RecycleLine(line)
	s.order.lanes[0].skipTo(p.cut[0])
	s.order.horizons.skipTo(p.cut[0])
	return n
}
