package tla

import (
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A Move is a state of a behaviour, with the step that led to it. A behaviour may be
// long, so a move is put into words only on demand, in the goroutine of its run.
type Move struct {
	Mark uint64 // of its line, or 0 if it was not logged

	replayer *Replayer
	node     *system.Node
}

// Call returns the action with its arguments, or "" for the initial state and for a stutter.
func (m Move) Call() string {
	return formatCall(m.replayer.system.CallBetween(m.node.Parent, m.node.Line, m.node))
}

// Variables returns all the variables, around the step.
func (m Move) Variables() []Variable {
	return m.replayer.variables(model.Everything, m.node.Before, m.node.State, m.node)
}

// An ITFMove is a move with its values as expressions of the Informal Trace Format.
type ITFMove struct {
	Action    string   // "" for the initial state and for a stutter
	Args      []string // one that is unknown, or cannot be listed, is null
	Variables []string // after the step, in the order of [Model.Variables]
}

// ITF returns the move in that format.
func (m Move) ITF() (ITFMove, error) {
	call := m.replayer.system.CallBetween(m.node.Parent, m.node.Line, m.node)
	out := ITFMove{Action: call.Name, Args: slices.Repeat([]string{"null"}, len(call.Args)), Variables: make([]string, len(m.node.State))}
	for i, arg := range call.Args {
		if arg.IsDefined() {
			value.Try(func() { out.Args[i] = pattern.ITF(arg) })
		}
	}
	for i, v := range m.node.State {
		if failure := value.Try(func() { out.Variables[i] = pattern.ITF(v) }); failure != nil {
			return ITFMove{}, fmt.Errorf("the variable %s holds a value that cannot be listed, so it cannot be written as ITF", m.replayer.model.Variables[i])
		}
	}
	return out, nil
}

// Behaviour returns the one that has been found, from its initial state on. After a
// line that nothing fits, that is the one that got furthest. It needs
// [ReplayOptions.KeepsBehaviour].
func (r *Run) Behaviour() (moves []Move) {
	for n := r.last; n != nil && n.Line != nil; n = n.Parent {
		if n.Line.Final() != "" {
			continue
		}
		moves = append(moves, Move{Mark: n.Line.Mark, replayer: r.replayer, node: n})
	}
	slices.Reverse(moves)
	return moves
}

// Coverage returns how many steps of that behaviour went through each action.
func (r *Run) Coverage() map[string]int {
	steps := map[string]int{}
	for _, a := range listed(r.replayer.system.Behaviour) {
		steps[a.Name] = 0
		if r.last != nil {
			steps[a.Name] = int(r.last.Steps[a.Number])
		}
	}
	return steps
}
