package system

import "github.com/tracecheck/tracecheck/spec/tla/internal/model"

// An attempt is a call of [System.Only] that is in hand.
type attempt struct {
	to      *Node // nil until a step is found
	changed model.Variables
	isPlain bool // there is no second state, and no rule is broken

	// These methods are bound once.
	run  func()
	keep func() bool
}

// Only is a short cut for the usual line, which leads from a node to exactly one state
// and keeps every rule. It returns what Next and Check would, and nil for any other line.
func (s *System) Only(from *Node, line *Line) *Node {
	if line.search == nil || line.mayStutter || !from.othersHold || len(from.stillFalse) > 0 {
		return nil
	}
	a := &s.attempt
	if a.run == nil {
		a.run, a.keep = s.findOnly, s.keepOnly
	}
	s.step.From, s.step.Line, s.step.isOutsideNext = from, line, false
	a.to, a.isPlain = nil, true
	if s.Evaluator.Catch(s.work, a.run) != nil || !a.isPlain {
		return nil
	}
	return a.to
}

// findOnly judges the state after the search has returned, since deep calls are slow.
func (s *System) findOnly() {
	a, from, line := &s.attempt, s.step.From, s.step.Line
	s.standAt(from)
	line.search.Run(from.State, line.queryFrom(from), a.keep)
	if a.to == nil || !a.isPlain {
		return
	}
	s.standAt(a.to)
	a.isPlain = s.always.HoldsIn(a.to.State, a.changed)
	a.to.othersHold = a.isPlain
}

func (s *System) keepOnly() bool {
	a := &s.attempt
	s.Evaluator.MarkTaken()
	if a.to != nil {
		a.isPlain = SameState(a.to.State, s.Evaluator.Next())
		return a.isPlain
	}
	s.step.To = s.Evaluator.Next()
	a.to, a.changed = s.newNode(&s.step)
	s.Evaluator.CountActions(a.to.Steps)
	a.isPlain = s.eachStep.HoldsOfStep()
	return a.isPlain
}
