package system

import (
	"cmp"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/library"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tables"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A Node is a state, with what is known of the behaviour that led to it. Its meaning never changes.
type Node struct {
	State  State
	Before State // nil for an initial state
	Depth  int   // an initial state has 1
	// LastChange has, for each variable, the mark of the line that last changed it.
	LastChange []uint64
	Mark       uint64   // of the last line that was taken
	Steps      []uint64 // how many went through each action, by its number
	// Parent and Line are the node before and the line between, if the system keeps them.
	Parent *Node
	Line   *Line
	// Breach is the latest on the way here, or nil if every rule was kept.
	Breach *Breach

	initial State // which the update Init restores
	// registers are what TLCSet has stored on the way here.
	registers library.Registers
	memory    *tables.Memory // shared by all the nodes that come from one initial state
	history   value.Value    // for TLCExt's Trace, if the specification uses that
	// stillFalse are the rules about every state whose breach has been counted, and
	// that have not been true since. If othersHold is set, all the rest are true here.
	stillFalse []*Rule
	othersHold bool
}

// level returns what TLCGet("level") is in the steps from a node, which may be nil.
func (n *Node) level() int {
	if n == nil {
		return 0
	}
	return n.Depth
}

var noStates = value.NewSequence(nil)

// past returns the history of a node, which may be nil.
func (n *Node) past() value.Value {
	if n == nil {
		return noStates
	}
	return n.history
}

// standAt readies the evaluator for the steps from a node, which may be nil.
func (s *System) standAt(n *Node) {
	s.Evaluator.SetLevel(n.level())
	s.Evaluator.SetHistory(n.past())
	if n == nil {
		s.Evaluator.SetRegisters(s.Evaluator.AssumedRegisters())
	} else {
		s.Evaluator.SetRegisters(n.registers)
		s.Evaluator.Remember(n.memory)
	}
}

// Breaches returns how often a rule was broken on the way to a node, which may be nil.
func (n *Node) Breaches() int {
	if n == nil || n.Breach == nil {
		return 0
	}
	return n.Breach.Count
}

// Changes returns how many variables the last line has changed.
func (n *Node) Changes() (count int) {
	for _, mark := range n.LastChange {
		if mark == n.Mark {
			count++
		}
	}
	return count
}

// newNode returns the node that a step leads to, before it is judged, and the
// variables that the step may have changed.
func (s *System) newNode(step *Step) (*Node, model.Variables) {
	from, mark := step.From, step.Line.Mark
	if from == nil {
		return s.initialNode(step), model.Everything
	}
	n := s.spareNodes.Take() // it may have been used, so every field is set
	if n.State == nil {
		n.State = make(State, len(from.State))
		n.LastChange = make([]uint64, len(from.State))
		n.Steps = make([]uint64, len(from.Steps))
	}
	var changed model.Variables
	for index, before := range from.State {
		after, lastChange := step.To[index], from.LastChange[index]
		if before != after && mayDiffer(before, after) {
			changed |= model.Only(index)
			lastChange = mark
		}
		n.State[index], n.LastChange[index] = after, lastChange
	}
	copy(n.Steps, from.Steps)
	n.Before, n.initial, n.memory = from.State, from.initial, from.memory
	n.Depth = from.Depth + 1
	n.Mark = cmp.Or(mark, from.Mark)
	n.Breach, n.stillFalse, n.othersHold = from.Breach, from.stillFalse, false
	s.notePath(n, step)
	return n, changed
}

func (s *System) initialNode(step *Step) *Node {
	n := &Node{
		State:      slices.Clone(step.To),
		Depth:      1,
		LastChange: slices.Repeat([]uint64{step.Line.Mark}, len(step.To)),
		Mark:       step.Line.Mark,
		Steps:      make([]uint64, len(s.actions)+1),
		memory:     &tables.Memory{},
	}
	n.initial = n.State
	s.notePath(n, step)
	return n
}

// notePath gives a node what a specification or a caller may ask of the way to it.
func (s *System) notePath(n *Node, step *Step) {
	n.registers = s.Evaluator.Registers()
	n.history = s.Evaluator.Extended(step.From.past(), n.State)
	if s.opts.KeepsParents {
		n.Parent, n.Line = step.From, step.Line
	}
}

// Adopt returns a node with the state that a line gives, though no step leads there.
// It returns nil if the line gives less than a whole state. The node that it comes
// after may be nil.
func (s *System) Adopt(after *Node, line *Line) *Node {
	step := &Step{From: after, Line: line}
	if after == nil {
		step.To = line.wholeState(s.sampleState())
	} else {
		step.To = line.wholeState(after.State)
	}
	if step.To == nil {
		return nil
	}
	s.standAt(after)
	n, _ := s.newNode(step)
	return n
}

// Share gives a node the values of an equal state. Large values that are built apart cost
// their whole size to compare, but what comes from shared ones costs only its edits.
func (n *Node) Share(equal State) { copy(n.State, equal) }

// Hash returns 64 bits that equal states share.
func Hash(state State) (hash uint64) {
	for _, v := range state {
		hash = value.Combine(hash, v.Hash())
	}
	return hash
}

// SameState reports whether two states are known to be equal.
func SameState(a, b State) bool {
	for i, v := range a { // a small variable may save comparing a large one
		if v != b[i] && value.PlainlyDiffer(v, b[i]) {
			return false
		}
	}
	return slices.EqualFunc(a, b, func(x, y value.Value) bool { return !mayDiffer(x, y) })
}

// mayDiffer is true of values that are too large to compare, which only costs some work.
func mayDiffer(a, b value.Value) bool {
	if a == b {
		return false
	}
	if value.PlainlyDiffer(a, b) {
		return true
	}
	var same bool
	failure := value.Try(func() { same = value.Same(a, b) })
	return failure != nil || !same
}
