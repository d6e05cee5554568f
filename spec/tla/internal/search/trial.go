package search

import (
	"math"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
)

// This file looks beyond a standstill. The verdict stands already, so an error or a
// limit only ends a trial where it is.

// Excuse tries out the guess that one of the next lines of a standstill is wrong. It
// puts each of [system.System.StandIns] in its place, and returns how many more lines
// fit then, and whether that is all of them. It tries about as many steps as its allowance.
func (s *Search) Excuse(stuck *Standstill, line *system.Line, allowance int) (further int, isAll bool) {
	const mostLevels, mostAtStandstill, mostEarlier = 24, 8, 2
	lane := 0
	for e := s.order.head(stuck.cut, lane); e == nil || e.line != line; e = s.order.head(stuck.cut, lane) {
		lane++
	}
	trial := &Search{Engine: s.Engine, order: s.order, hasDetours: s.hasDetours, tolerated: math.MaxInt}

	// The other lines may have run ahead while this one waited, so it is also excused earlier.
	last := s.levels.end - 2
	for depth := max(s.levels.start, last-mostLevels); depth <= last; depth++ {
		to, room := &level{}, mostEarlier
		if depth == last {
			room = mostAtStandstill
		}
		trial.levels.push(to)
		for _, p := range s.level(depth).points {
			isBefore := p.node != nil && p.cut.at(lane) == stuck.cut.at(lane) && p.cut.isWithin(stuck.cut)
			if room > 0 && isBefore && slices.Contains(s.order.ready(nil, p.cut), lane) {
				trial.standIn(to, p, lane)
				room--
			}
		}
		slices.Reverse(to.stack) // so that the likeliest is the first to be tried
	}

	for left := s.Lines() - s.Goal(); further < left; further++ {
		goal := &level{}
		trial.levels.push(goal)
		if trial.run(goal, allowance) != nil || len(goal.stack) == 0 {
			return further, false
		}
	}
	return further, true
}

// standIn adds to a level the points that come after one, if the next line of a lane is wrong.
func (s *Search) standIn(to *level, from *point, lane int) {
	at := &place{cut: make(cut, max(len(from.cut), lane+1)), used: from.used}
	copy(at.cut, from.cut)
	at.cut[lane]++
	for _, n := range s.System.StandIns(from.node, s.order.head(from.cut, lane).line) {
		if !to.covers(n.State, at, n.Breaches()) {
			s.add(to, n, at, 0)
		}
	}
}

// Untaken returns the lines so far that a standstill lacks, but for optional ones.
func (s *Search) Untaken(stuck *Standstill) (lines []*system.Line) {
	for lane, l := range s.order.lanes {
		for i := stuck.cut.at(lane); i < l.end; i++ {
			lines = append(lines, l.at(i).line)
		}
	}
	return lines
}
