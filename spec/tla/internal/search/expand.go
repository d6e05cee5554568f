package search

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
)

// This file takes the steps from a point.

// A batch is the steps that one expansion of a point takes.
type batch struct {
	search    *Search
	to        *level
	at        place // where they lead
	detour    int
	skip, end int // the numbers of its first step and of the one after its last
	count     int
	stacked   int // the points that were on the stack of the level before
}

func (s *Search) add(l *level, n *system.Node, at *place, detour int) {
	p := l.visit(n, at, detour)
	s.held++
	if n.Breaches() > s.tolerated {
		l.setAside = append(l.setAside, p)
		return
	}
	s.schedule(l, p)
}

func (s *Search) schedule(l *level, p *point) {
	l.stack = append(l.stack, p)
	if s.hasDetours {
		l.enqueue(p)
	}
}

// tryLine takes a batch of steps of the next line that fits, from the newest point of a level.
func (s *Search) tryLine(depth int) (err error) {
	l := s.level(depth)
	p := l.stack[len(l.stack)-1]
	s.ready = s.order.ready(s.ready[:0], p.cut)
	for err == nil && !p.isCovered && p.linesTried < len(s.ready) {
		err = s.takeLine(p, s.ready[p.linesTried], depth)
		if s.batch.count > 0 {
			break
		}
	}
	if p.isCovered || p.linesTried == len(s.ready) {
		l.stack = l.stack[:len(l.stack)-1]
	}
	return err
}

func (s *Search) takeLine(p *point, lane, depth int) error {
	line := s.order.head(p.cut, lane).line
	isInitial := line.NamesInit || line.IsState && len(p.cut) == 0
	if isInitial != (p.node == nil) {
		p.linesTried++
		return nil
	}
	b := s.beginBatch(s.level(depth+1), p, p.lineSteps, 0)
	for len(b.at.cut) <= lane {
		b.at.cut = append(b.at.cut, 0)
	}
	b.at.cut[lane]++
	err := s.takeSteps(p.node, line)
	hasMore := s.endBatch()
	if found := b.to.stack[b.stacked:]; len(found) > 1 {
		putLikeliestOnTop(found, line)
	}
	if hasMore {
		p.lineSteps = b.count
		return err
	}
	p.linesTried, p.lineSteps = p.linesTried+1, 0
	// A line that can never change the state loses nothing by being taken at once.
	p.isCovered = b.count > 0 && line.IsReadOnly()
	return err
}

// putLikeliestOnTop sorts the points that a line led to. One that names no action tends
// to give all that changed, though it fits many other steps. One that names an action
// was most likely logged because something did change.
func putLikeliestOnTop(stack []*point, line *system.Line) {
	slices.SortStableFunc(stack, func(a, b *point) int {
		if line.Action == nil {
			return b.node.Changes() - a.node.Changes()
		}
		return min(a.node.Changes(), 1) - min(b.node.Changes(), 1)
	})
}

// trySilent takes a batch of silent steps and optional lines, from the point of a
// level that has taken the fewest. The step to an initial state that no line
// describes is one of them.
func (s *Search) trySilent(depth int) error {
	l := s.level(depth)
	p := l.dequeue()
	if err := s.takeReadOnly(p, depth); err != nil || p.isCovered {
		return err
	}
	b := s.beginBatch(l, p, p.silentSteps, p.detour+1)
	var err error
	if p.node == nil {
		err = s.takeSteps(nil, s.System.Any)
	} else {
		err = s.takeDetours(p)
	}
	if s.endBatch() {
		p.silentSteps = b.count
		p.detour++
		l.enqueue(p)
	}
	return err
}

// takeReadOnly tries the lines that change nothing, since one that fits saves all else.
func (s *Search) takeReadOnly(p *point, depth int) (err error) {
	s.ready = s.order.ready(s.ready[:0], p.cut)
	for err == nil && !p.isCovered && p.linesTried < len(s.ready) {
		lane := s.ready[p.linesTried]
		if !s.order.head(p.cut, lane).isReadOnly {
			break
		}
		err = s.takeLine(p, lane, depth)
	}
	return err
}

func (s *Search) takeDetours(p *point) error {
	for _, line := range s.Silent {
		if err := s.takeSteps(p.node, line); err != nil {
			return err
		}
	}
	deadline, place := s.order.deadline(p.cut), 0
	for number, l := range s.order.optional {
		used := 0
		for ; place < len(p.used) && p.used[place] == number; place++ {
			used++
		}
		if used == l.end || l.at(used).start > deadline {
			continue
		}
		s.batch.at.used = slices.Concat(p.used[:place], []int{number}, p.used[place:])
		if err := s.takeSteps(p.node, l.at(used).line); err != nil {
			return err
		}
	}
	return nil
}

// beginBatch prepares for the steps that come after those that are done. Each batch is
// larger than all before it, so finding the earlier steps again at most doubles the work.
func (s *Search) beginBatch(to *level, from *point, done, detour int) *batch {
	const smallest = 64
	b := &s.batch
	b.search, b.to, b.detour, b.stacked = s, to, detour, len(to.stack)
	b.at.cut, b.at.used = append(b.at.cut[:0], from.cut...), from.used
	b.skip, b.end, b.count = done, 2*done+smallest, 0
	return b
}

// endBatch reports whether there may be more steps.
func (s *Search) endBatch() (hasMore bool) {
	b := &s.batch
	slices.Reverse(b.to.stack[b.stacked:]) // so that the first to be found is the first to be tried
	return b.count == b.end
}

// takeSteps adds those of a line to the batch. An expression that has no value ends
// only its own behaviours, since another may yet explain the log.
func (s *Search) takeSteps(from *system.Node, line *system.Line) error {
	if s.batch.count == s.batch.end {
		return nil
	}
	before := s.batch.count
	err := s.System.Next(from, line, s.offer)
	const workOfAStep = 1000 // a step that evaluates more than that counts as several
	cost := max(1, s.batch.count-before) + s.System.Evaluator.WorkDone()/workOfAStep
	s.tried += cost
	s.total += cost
	if err != nil && s.System.Evaluator.IsOutOfWork() {
		return err
	}
	if s.firstError == nil && err != nil {
		s.firstError, s.ErrorMark = err, line.Mark
	}
	const watchEvery = 1 << 13
	if s.total-s.watched < watchEvery {
		return nil
	}
	s.watched = s.total
	return s.Watch(s.total)
}

func (e *Engine) takeStep(step *system.Step) bool {
	b := &e.batch
	b.count++
	if b.count <= b.skip {
		return true
	}
	e.System.Evaluator.MarkTaken()
	switch p, isCovered := b.to.coverOf(step.To, &b.at, step.From.Breaches()); {
	case isCovered && b.detour > 0 && p.linesTried == 0:
		p.node.Share(step.To) // or else the two behaviours would drift apart, and meet after each line
	case !isCovered:
		n := e.System.Check(step)
		if n.Breaches() == step.From.Breaches() || !b.to.covers(n.State, &b.at, n.Breaches()) {
			b.search.add(b.to, n, &b.at, b.detour)
		}
	}
	return b.count < b.end
}
