package eval

import (
	"math/bits"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file runs a row of guards and assignments in one loop. As branches, each would
// call the next, and a processor is slow to return from deep calls.

// A move is a conjunct with at most one way through: a test, a value for a variable, or
// else UNCHANGED.
type move struct {
	test     func() bool
	value    func() value.Value
	variable int
	place    int
	kept     []int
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
			moves = append(moves, move{kept: n.variables})
		}
	}
	return moves
}

//go:noinline
func (l *linker) linkDeterministic(conjuncts []*node, next branch) branch {
	moves := l.movesOf(conjuncts)
	return func() bool {
		given, isOpen := l.makeMoves(moves)
		goOn := !isOpen || next()
		for state := l.next; given != 0; given &= given - 1 {
			state[bits.TrailingZeros64(uint64(given))] = value.Value{}
		}
		return goOn
	}
}

// makeMoves returns the variables that it has given values, and whether every move held.
func (l *linker) makeMoves(moves []move) (given model.Variables, isOpen bool) {
	e := l.Evaluator
	isLogged := !l.isInner && e.query.Wanted != nil
	for i := range moves {
		switch m := &moves[i]; {
		case m.test != nil:
			if !m.test() {
				return given, false
			}
		case m.value != nil:
			v := m.value()
			e.at = m.place
			switch slot := &e.next[m.variable]; {
			case slot.IsDefined():
				if !value.Equal(*slot, v) {
					return given, false
				}
			case isLogged && !e.query.Wanted[m.variable].Matches(v):
				return given, false
			default:
				*slot = v
				given |= model.Only(m.variable)
			}
		default:
			if given, isOpen = e.keep(m.kept, isLogged, given); !isOpen {
				return given, false
			}
		}
	}
	return given, true
}

// keep is makeMoves for UNCHANGED.
func (e *Evaluator) keep(variables []int, isLogged bool, given model.Variables) (_ model.Variables, isOpen bool) {
	current, next := e.current, e.next
	for _, index := range variables {
		switch v, slot := current[index], &next[index]; {
		case slot.IsDefined():
			if !value.Same(*slot, v) {
				return given, false
			}
		case isLogged && !e.query.Wanted[index].Matches(v):
			return given, false
		default:
			*slot = v
			given |= model.Only(index)
		}
	}
	return given, true
}
