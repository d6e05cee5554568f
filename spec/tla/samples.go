package tla

import (
	"context"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/search"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
)

// Samples returns lines that a log could have: an initial state, or "" if none is
// found, and a step of each action. They come from a short search, and an action
// that it does not reach has null for its arguments.
func (m *Model) Samples() (initial string, byAction map[string]string) {
	byAction = map[string]string{}
	// An error only leaves some actions without a real sample.
	if sys, _ := system.New(context.Background(), m.spec, m.Name, system.Options{}); sys != nil {
		initial = m.searchForSamples(sys, byAction)
	}
	for _, a := range m.Actions {
		if byAction[a.Name] == "" {
			byAction[a.Name] = m.logLine(blame.Call{Name: a.Name, Args: make(model.State, len(a.Params))}, nil)
		}
	}
	return initial, byAction
}

// The limits on the search for samples, in elements and calls. Each action has a limit
// of its own, so that a costly one does not keep the search from the others.
const (
	workForInit       = 1_000_000
	workForOneAction  = 200_000
	workForAllActions = 2_000_000
)

func (m *Model) searchForSamples(sys *system.System, byAction map[string]string) (initial string) {
	const mostStates, mostOfEach = 2000, 4
	found, taken := search.Explore(), 0
	visit := func(step *system.Step) bool {
		if initial == "" {
			initial = m.logLine(blame.Call{}, step.To)
		}
		if action := step.Line.Action; action != nil && byAction[action.Name] == "" {
			call, _ := sys.Calls(step)
			byAction[action.Name] = m.logLine(call, nil)
		}
		if found.States < mostStates && !found.Has(step.To) {
			found.Add(sys.Check(step), step.To)
		}
		taken++
		return taken < mostOfEach
	}
	sys.Limit(workForInit)
	_ = sys.Init(sys.Any, visit)

	var lines []*system.Line
	for _, a := range m.Actions {
		line, _ := sys.Through(a.Name) // the model has taken its actions from the same spec
		lines = append(lines, line)
	}
	spent, spentInAll := map[*system.Line]int{}, 0
	for n := range found.Nodes() {
		if len(byAction) == len(m.Actions) || len(lines) == 0 {
			break
		}
		lines = slices.DeleteFunc(lines, func(line *system.Line) bool {
			taken = 0
			sys.Limit(max(0, min(workForOneAction-spent[line], workForAllActions-spentInAll)))
			err := sys.Next(n, line, visit)
			work := min(sys.Evaluator.WorkDone(), workForOneAction) // a step may be refused for work that it never does
			spent[line] += work
			spentInAll += work
			return err != nil
		})
	}
	return initial
}
