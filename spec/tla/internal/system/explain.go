package system

import (
	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
)

// This file explains a failure by running its step again. The verdict stands
// already, so an explanation that runs into an error or a limit just ends there.

const workForAnExplanation = 20_000_000

// ExplainInit says why no initial state fits a line.
func (s *System) ExplainInit(line *Line) *blame.Finding {
	finding := &blame.Finding{}
	_ = s.Evaluator.Catch(workForAnExplanation, func() {
		s.standAt(nil)
		s.init.Explain(nil, &line.query, finding)
	})
	return finding
}

// ExplainNext says why no step from any of some nodes fits a line, and which of
// them comes closest. There must be at least one.
func (s *System) ExplainNext(nodes []*Node, line *Line) (finding *blame.Finding, closest *Node) {
	finding, closest = s.closestOf(nodes, func(n *Node, found *blame.Finding) {
		if line.search != nil {
			line.search.Explain(n.State, line.queryFrom(n), found)
		}
	})
	for _, n := range nodes {
		if finding.Cause == blame.NoCause && line.mayStutter {
			_ = s.Evaluator.Catch(workForAnExplanation, func() { line.queryFrom(n).ExplainStaying(n.State, finding) })
			if finding.Cause != blame.NoCause {
				closest = n
			}
		}
	}
	if finding.Cause != blame.NoCause {
		return finding, closest
	}
	if !line.mayStutter {
		return &blame.Finding{From: closest.State}, closest
	}
	for i, n := range nodes {
		found := s.compareWith(n, line)
		if i == 0 || len(found.Differences) < len(finding.Differences) {
			finding, closest = found, n
		}
	}
	return finding, closest
}

// closestOf returns the best finding from any of some nodes, and its node.
func (s *System) closestOf(nodes []*Node, explain func(*Node, *blame.Finding)) (finding *blame.Finding, closest *Node) {
	finding, closest = &blame.Finding{}, nodes[0]
	work := workForAnExplanation
	for _, n := range nodes {
		if work <= 0 {
			break
		}
		// An error in one node, or much work, must not hide a closer one that comes after it.
		found := *finding
		share := max(work/4, 1)
		if len(nodes) == 1 {
			share = work
		}
		_ = s.Evaluator.Catch(share, func() {
			s.standAt(n)
			explain(n, &found)
		})
		work -= s.Evaluator.WorkDone()
		if found.Score.Beats(finding.Score) {
			*finding, closest = found, n
		}
	}
	return finding, closest
}

// compareWith explains a line that could only have been a stutter.
func (s *System) compareWith(n *Node, line *Line) *blame.Finding {
	const mostDifferences = 4
	finding := &blame.Finding{From: n.State}
	for index, wanted := range line.queryFrom(n).Wanted {
		if !wanted.Matches(n.State[index]) {
			finding.Cause = blame.OtherState
			finding.Involves |= model.Only(index)
			finding.Differences = append(finding.Differences, wanted.Differences(n.State[index], s.variables[index], mostDifferences)...)
		}
	}
	return finding
}

// ExplainBreach says why a rule is broken, and by which call.
func (s *System) ExplainBreach(b *Breach) *blame.Finding {
	finding := &blame.Finding{}
	_ = s.Evaluator.Catch(workForAnExplanation, func() {
		s.standAt(b.To)
		if b.predicate == b.Rule.eachStep {
			finding = b.predicate.Explain(b.To.Before, b.To.State)
		} else {
			finding = b.predicate.Explain(b.To.State, nil)
		}
	})
	finding.From, finding.To = b.To.Before, b.To.State
	finding.Call = s.CallBetween(b.From, b.Line, b.To)
	return finding
}

// ExplainFinal says why the predicate of a line of [System.Final] is false at a node.
func (s *System) ExplainFinal(n *Node, line *Line) *blame.Finding {
	finding := &blame.Finding{}
	_ = s.Evaluator.Catch(workForAnExplanation, func() { finding = line.final.always.Explain(n.State, nil) })
	finding.From, finding.To, finding.Call = n.State, nil, blame.Call{}
	return finding
}

// CallBetween names the step by which a line led from one node to another. The call
// is empty for an initial state and for a stutter.
func (s *System) CallBetween(from *Node, line *Line, to *Node) (call blame.Call) {
	if from == nil {
		return blame.Call{}
	}
	defer s.Limit(workForAnExplanation)()
	_ = s.Next(from, line, func(step *Step) bool {
		if !SameState(step.To, to.State) {
			return true
		}
		call, _ = s.Calls(step)
		return false
	})
	return call
}
