package search

// This file says which point is expanded next, and which levels are let go.

// firstAllowance is how many steps the furthest level may try in the first round.
const firstAllowance = 256

// breadth returns what the allowance is multiplied by. The more lanes there are, the
// more steps it takes to get past a wrong order of the last few lines.
func (s *Search) breadth() int {
	const most = 8
	return min(max(len(s.order.lanes)/2, 1), most)
}

// run expands points until the goal has one, or none is left. The goal may be nil.
//
// It goes in rounds, each with twice the allowance of the last. A round dives from
// the furthest level, and then spends as much again on the oldest ones.
func (s *Search) run(goal *level, limit int) error {
	for allowance := firstAllowance * s.breadth(); ; allowance *= 2 {
		before := s.tried
		hadWork, err := s.dive(goal, allowance, limit)
		if err != nil || !hadWork || goal != nil && len(goal.stack) > 0 {
			return err
		}
		if err := s.sweep(max(allowance, s.tried-before), s.levels.end-1); err != nil {
			return err
		}
	}
}

// dive searches depth first. A level that lies n lines back may try an nth of the
// allowance. It reports whether any level had work to do.
func (s *Search) dive(goal *level, allowance, limit int) (hadWork bool, err error) {
	s.round++
	last := s.levels.end - 2
	for depth := last; depth >= s.levels.start && err == nil; {
		if goal != nil && len(goal.stack) > 0 {
			return true, nil
		}
		l, before := s.level(depth), s.tried
		if l.round != s.round {
			l.round, l.spent = s.round, 0
		}
		hadWork = hadWork || l.hasWork()
		switch {
		case !l.hasWork() || (l.spent+1)*(last-depth+1) > allowance:
			depth--
		case s.tried > limit:
			return true, ErrOverBudget
		case len(l.stack) > 0:
			err = s.tryLine(depth)
			depth = min(depth+1, last)
		default:
			err = s.trySilent(depth)
			depth = min(depth+1, last)
		}
		l.spent += s.tried - before
	}
	return hadWork, err
}

// sweep searches breadth first, in the levels before one. It takes all the silent
// steps of a level before any line, and so finds each point by its best way first.
func (s *Search) sweep(allowance, end int) (err error) {
	limit := s.tried + allowance
	for depth := s.levels.start; depth < end && err == nil && s.tried < limit; {
		switch l := s.level(depth); {
		case l.queued > 0:
			err = s.trySilent(depth)
		case len(l.stack) > 0:
			err = s.tryLine(depth)
		default:
			depth++
		}
	}
	return err
}

// window returns how many levels the search holds before it gets rid of the oldest.
// Hasty searches share one window, since a log may have very many groups. One that gets
// no more lines keeps its share, so the shares fall fast enough to have a small sum.
func (s *Search) window() int {
	const smallest = 32
	window := max(smallest, s.Budget/1000)
	if s.Hasty {
		return max(smallest, window/(s.searches*s.searches))
	}
	return window
}

// trim lets go of the oldest levels, as far as they have no work left. Beyond the
// window it works them off, or gives them up if it is hasty or holds too many points.
// That can never make a log pass, but a later line that does not fit proves nothing.
func (s *Search) trim() error {
	for s.levels.len() > 2 { // the last step stays, so that it can be shown
		l := s.level(s.levels.start)
		if l.hasWork() || len(l.setAside) > 0 {
			if s.levels.len() <= s.window() {
				return nil
			}
			if !s.Hasty && !s.hasForgotten {
				const allowance = 10_000
				// Many levels are done at once, since the tables of loops have to follow each jump.
				if err := s.sweep(allowance, s.levels.start+s.window()/2); err != nil {
					return err
				}
				if l.hasWork() && s.held <= s.Budget {
					return nil
				}
			}
			s.hasForgotten = s.hasForgotten || l.hasWork() || s.Hasty
		}
		s.recycle(s.levels.popFirst())
	}
	return nil
}

// recycle takes back the oldest level, and the lines that all its points have taken.
func (s *Search) recycle(l *level) {
	for number, lane := range s.order.lanes {
		taken := lane.start
		for i, p := range l.points {
			if i == 0 || p.cut.at(number) < taken {
				taken = p.cut.at(number)
			}
		}
		for lane.start < taken {
			s.System.RecycleLine(lane.popFirst().line)
		}
	}
	s.held -= len(l.points)
	for _, p := range l.points {
		s.System.RecycleNode(p.node)
	}
	l.reset()
	l.round = 0
	s.spare.Put(l)
}
