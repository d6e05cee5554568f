package eval

import (
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// compileEnabled searches for a step of an action, with primes of its own.
func (e *Evaluator) compileEnabled(t *thunk, s scope) *code {
	primed := s.primed
	s.primed, s.caching = false, cacheUnprimed
	if variables := s.module.variables(); !e.areDistinctVariables(s.module, variables) {
		move := mover{from: s.module, to: e.withOwnPrimes(s.module, variables), moved: map[*local]*local{}}
		t = move.thunk(t)
	}
	size := len(e.spec.Variables) + e.ownPrimes
	search := e.holds(e.buildThunk(t, s))
	u := search.uses
	u.current, u.next = u.current|u.next, 0
	if primed {
		u.current, u.next = 0, u.current
	}
	return boolean(u, func() bool {
		current, next := e.current, e.next
		if primed {
			e.current = next
		}
		e.next = make(model.State, size)
		enabled := search.test()
		e.current, e.next = current, next
		return enabled
	})
}

// variables returns those of a module that an INSTANCE replaces.
func (m *instantiation) variables() (variables []*names.Symbol) {
	for symbol := range m.substitutions {
		if symbol.Kind == names.Variable {
			variables = append(variables, symbol)
		}
	}
	return variables
}

// areDistinctVariables reports whether each variable of an instance stands for a variable
// of the root module, and no two for the same.
func (e *Evaluator) areDistinctVariables(m *instantiation, variables []*names.Symbol) bool {
	var indexes []int
	for _, symbol := range variables {
		v := e.force(m.substitutions[symbol], scope{}).variable
		if v == nil || v.primed || slices.Contains(indexes, v.index) {
			return false
		}
		indexes = append(indexes, v.index)
	}
	return true
}

// withOwnPrimes returns a copy of an instance for an ENABLED within it, which ranges over
// the instance's variables and not over what they stand for. Each gets a place for its
// new value, past those of the root module's variables.
func (e *Evaluator) withOwnPrimes(m *instantiation, variables []*names.Symbol) *instantiation {
	own := &instantiation{outer: m.outer, prefix: m.prefix, substitutions: maps.Clone(m.substitutions)}
	for _, symbol := range variables {
		index := len(e.spec.Variables) + e.ownPrimes
		e.ownPrimes++
		unset := e.failing(symbol.Name, "within ENABLED, the new value of %s is read before it is given one", symbol.Name.Text).run
		primed := &code{variable: &variableUse{index, true}, run: func() value.Value {
			if v := e.next[index]; v.IsDefined() {
				return v
			}
			return unset()
		}}
		primed.next = model.Only(index)
		primed.volatile = true // a memo looks only at the variables of the root module
		own.substitutions[symbol] = &thunk{codes: [2]*code{e.force(m.substitutions[symbol], scope{}), primed}}
	}
	return own
}

// A mover takes expressions that were written in one instantiation to another, with the
// arguments and the LET definitions that they can see.
type mover struct {
	from, to *instantiation
	moved    map[*local]*local
}

func (m mover) thunk(t *thunk) *thunk {
	if t.expr == nil || t.scope.module != m.from {
		return t
	}
	s := t.scope
	s.module, s.locals = m.to, m.locals(s.locals)
	return &thunk{expr: t.expr, scope: s}
}

func (m mover) locals(l *local) *local {
	if l != nil && m.moved[l] == nil {
		m.moved[l] = &local{l.name, m.thunk(l.thunk), m.locals(l.outer)}
	}
	return m.moved[l]
}
