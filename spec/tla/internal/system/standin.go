package system

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file guesses what a wrong line should have said. A guess only steers the
// blame, so one that runs into an error or a limit is left out.

const workForAGuess = 100_000

// StandIns returns what may really have happened in place of a line that does not fit
// after a node, the likeliest first: its step in spite of a false guard, nothing at
// all, or a step of its action with other arguments or results. No rule is checked.
func (s *System) StandIns(from *Node, line *Line) (nodes []*Node) {
	const most = 48
	add := func(state State) bool {
		isKnown := slices.ContainsFunc(nodes, func(n *Node) bool { return SameState(n.State, state) })
		if !isKnown && len(nodes) < most {
			n, _ := s.newNode(&Step{From: from, Line: line, To: state})
			nodes = append(nodes, n)
		}
		return len(nodes) < most
	}
	if line.IsReadOnly() {
		add(from.State)
		return nodes
	}
	_ = s.Evaluator.Catch(workForAGuess, func() {
		s.Evaluator.SetLevel(from.Depth)
		line.search.Force(from.State, line.queryFrom(from), func(state State) { add(state) })
	})
	add(from.State)
	defer s.Limit(workForAGuess)()
	for _, other := range append(s.withOtherArguments(from, line), &Line{Action: line.Action, search: line.search}) {
		_ = s.Next(from, other, func(step *Step) bool { return add(step.To) })
	}
	return nodes
}

// withOtherArguments returns lines in which one argument is a value from the false
// conjunct. That finds the right one where its set cannot be listed.
func (s *System) withOtherArguments(from *Node, line *Line) (lines []*Line) {
	const mostElements = 4
	_ = s.Evaluator.Catch(workForAGuess, func() {
		finding := &blame.Finding{}
		line.search.Explain(from.State, line.queryFrom(from), finding)
		for _, part := range finding.Parts {
			values := []value.Value{part.Value}
			if part.Value.Kind() == value.Set && part.Value.IsSmall(mostElements) {
				values = append(values, part.Value.Elements()...)
			}
			for _, v := range values {
				guess, err := pattern.Parse(pattern.JSON(v), false, s.Evaluator.Names)
				if err != nil {
					continue
				}
				for position := range line.query.Args {
					args := slices.Clone(line.query.Args)
					args[position] = guess
					lines = append(lines, &Line{Action: line.Action, search: line.search, query: eval.Query{Args: args}})
				}
			}
		}
	})
	return lines
}
