package eval

import (
	"math/bits"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file runs a row of guards and assignments in one loop. As branches, each would
// call the next, and a processor is slow to return from deep calls.

// A move is a conjunct with at most one way through: a test, or else a value for a variable.
type move struct {
	test     func() bool
	variable int
	value    func() value.Value // nil if the variable is unchanged
	place    int
}

// isDeterministic reports whether a conjunct can be made of moves.
func (l *linker) isDeterministic(n *node) bool {
	if l.records || l.plain || l.meter != nil || n.volatile || len(n.reaches) > 0 {
		return false
	}
	for _, index := range n.variables {
		if model.Only(index) == model.Only(index+1) { // a set cannot tell them apart
			return false
		}
	}
	return n.isPure() || n.kind == leaf || n.kind == assignment || n.kind == unchanged
}

func (l *linker) movesOf(conjuncts []*node) (moves []move) {
	for _, n := range conjuncts {
		switch {
		case n.isPure() || n.kind == leaf:
			moves = append(moves, move{test: l.testOf(n)})
		case n.kind == assignment:
			moves = append(moves, move{variable: n.variables[0], value: n.value.run, place: l.place(n.expr)})
		default:
			for _, index := range n.variables {
				moves = append(moves, move{variable: index})
			}
		}
	}
	return moves
}

func (l *linker) linkDeterministic(conjuncts []*node, next branch) branch {
	e, moves := l.Evaluator, l.movesOf(conjuncts)
	return func() bool {
		given, isOpen := l.makeMoves(moves)
		goOn := !isOpen || next()
		for ; given != 0; given &= given - 1 {
			e.next[bits.TrailingZeros64(uint64(given))] = value.Value{}
		}
		return goOn
	}
}

// makeMoves returns the variables that it has given values, and whether every move held.
func (l *linker) makeMoves(moves []move) (given model.Variables, isOpen bool) {
	e := l.Evaluator
	for i := range moves {
		m := &moves[i]
		var v value.Value
		switch {
		case m.test != nil:
			if !m.test() {
				return given, false
			}
			continue
		case m.value != nil:
			v = m.value()
			e.at = m.place
		default:
			v = e.current[m.variable]
		}
		switch slot := &e.next[m.variable]; {
		case slot.IsDefined():
			if !m.agrees(*slot, v) {
				return given, false
			}
		case !l.isInner && e.query.Wanted != nil && !e.query.Wanted[m.variable].Matches(v):
			return given, false
		default:
			*slot = v
			given |= model.Only(m.variable)
		}
	}
	return given, true
}

// agrees reports whether a move holds of a variable that has its value already.
func (m *move) agrees(given, v value.Value) bool {
	if m.value == nil {
		return value.Same(given, v)
	}
	return value.Equal(given, v)
}
