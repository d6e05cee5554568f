package system

import (
	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
)

// This file has what a search needs of a specification that reads its own log.

// A Lookup is a place where a step looks into a file.
type Lookup struct {
	*eval.Lookup
	// IsOfNewState is set if its key is that of the state after the step.
	IsOfNewState bool
}

// Waive leaves some rules out of [System.Check], until the function that it returns is called.
func (s *System) Waive(rules []string) (restore func()) {
	s.waived = rules
	return func() { s.waived = nil }
}

// NewAny returns a line like [System.Any], whose mark the caller may set.
func (s *System) NewAny() *Line { return &Line{search: s.Any.search} }

// At calls f with the evaluator ready for a node, and returns its failure if it has one.
func (s *System) At(n *Node, f func()) error {
	return s.Evaluator.Catch(s.work, func() {
		s.standAt(n)
		f()
	})
}

// View returns what tells a state at some depth from others: its VIEW, if the system is
// bounded and has one. It must be called within a step.
func (s *System) View(state State, depth int) State {
	if s.view == nil {
		return state
	}
	s.Evaluator.SetLevel(depth)
	defer s.Evaluator.SetLevel(s.step.From.level())
	return State{s.view(state)}
}

// ExplainTraceSpec says why no step from any of some nodes takes the next line, and which
// of them comes closest. The cursor is the variables that say which line that is.
func (s *System) ExplainTraceSpec(nodes []*Node, cursor model.Variables) (finding *blame.Finding, closest *Node) {
	var explainer *eval.TraceExplainer
	err := s.Evaluator.Catch(workForAnExplanation, func() {
		explainer = s.Behaviour.Next.TraceExplainer(cursor, s.Config.ActionConstraints, s.Config.Constraints)
	})
	if err != nil {
		return &blame.Finding{}, nodes[0]
	}
	return s.closestOf(nodes, func(n *Node, found *blame.Finding) { explainer.Explain(n.State, found) })
}
