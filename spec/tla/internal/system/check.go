package system

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
)

// A Rule is an invariant or a property. Any of its parts may be nil.
type Rule struct {
	Name       string
	IsProperty bool

	initially, eachStep, always *eval.Predicate
}

// A Breach is a step that broke a rule.
type Breach struct {
	Rule     *Rule
	From, To *Node // From is nil if it was an initial state
	Line     *Line
	Earlier  *Breach // on the same behaviour
	Count    int     // of this one and the earlier ones

	predicate *eval.Predicate // the part of the rule that is false
}

// Check judges the step in hand, and returns the node that it leads to.
//
// A step counts as one breach at most. An invariant is not broken anew until it has
// been true again, and one that breaks along with another has its turn at the next step.
func (s *System) Check(step *Step) *Node {
	n, changed := s.newNode(step)
	if !step.isOutsideNext {
		s.Evaluator.CountActions(n.Steps)
	}
	if step.From != nil && !step.From.othersHold {
		changed = model.Everything
	}
	s.Evaluator.SetLevel(n.Depth)
	n.othersHold = true
	for _, rule := range s.rules {
		if slices.Contains(s.waived, rule.Name) {
			continue
		}
		if predicate := s.falsePart(rule, step, n, changed); predicate != nil {
			s.mayRecycle = false
			n.Breach = &Breach{Rule: rule, From: step.From, To: n, Line: step.Line, Earlier: n.Breach, Count: n.Breaches() + 1, predicate: predicate}
			n.othersHold = false
			break
		}
	}
	s.Evaluator.SetLevel(step.From.level())
	return n
}

// falsePart returns the part of a rule that a step breaks, or nil. It keeps
// n.stillFalse up to date.
func (s *System) falsePart(rule *Rule, step *Step, n *Node, changed model.Variables) *eval.Predicate {
	switch {
	case rule.always == nil:
	case slices.Contains(n.stillFalse, rule):
		if rule.always.HoldsIn(n.State, model.Everything) {
			n.stillFalse = slices.DeleteFunc(slices.Clone(n.stillFalse), func(other *Rule) bool { return other == rule })
		}
	case !rule.always.HoldsIn(n.State, changed):
		n.stillFalse = append(slices.Clip(n.stillFalse), rule)
		return rule.always
	}
	switch {
	case step.isOutsideNext:
	case step.From == nil:
		if rule.initially != nil && !rule.initially.HoldsIn(n.State, model.Everything) {
			return rule.initially
		}
	case rule.eachStep != nil && !rule.eachStep.HoldsOfStep():
		return rule.eachStep
	}
	return nil
}

// IsWithinBounds reports whether the step in hand meets the CONSTRAINT and the
// ACTION_CONSTRAINT of the .cfg file.
func (s *System) IsWithinBounds(step *Step) bool {
	s.Evaluator.SetLevel(step.From.level() + 1)
	defer s.Evaluator.SetLevel(step.From.level())
	for _, constraint := range s.constraints {
		if !constraint.HoldsIn(step.To, model.Everything) {
			return false
		}
	}
	s.Evaluator.SetLevel(step.From.level()) // an action is evaluated in the state that it leaves
	for _, constraint := range s.actionConstraints {
		if step.From != nil && !constraint.HoldsOfStep() {
			return false
		}
	}
	return true
}

// Representative returns the state that stands for all that are symmetric to the one
// that the step in hand leads to.
func (s *System) Representative(step *Step) State {
	if s.symmetry == nil {
		return step.To
	}
	return s.symmetry(step.To)
}
