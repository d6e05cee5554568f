package eval

import (
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file finds the places where a specification looks into a file that it has read.

// A Lookup is an expression such as Log[l]: a constant that comes from a file, applied
// to a key that depends on nothing but the state.
type Lookup struct {
	// Variables are those of the key. There are none if it is TLCGet("level").
	Variables model.Variables
	IsPrimed  bool
	// IsPlain is set if the key is a variable, and no more.
	IsPlain bool
	// IsFamily is set for Logs[n][at[n]]. Its table is then Logs, and its key is at.
	IsFamily bool

	e          *Evaluator
	table, key *code
}

// noteLookup marks the code of f[key] if it looks into a file.
func (e *Evaluator) noteLookup(c, f, key *code) {
	c.function = f
	if !f.readsFile || !f.isRigid() || key.isRigid() {
		return
	}
	c.readsLine = true
	f, key = f.uncached(), key.uncached()
	isFamily := len(key.registers) > 0 && f.function != nil && key.function != nil
	if isFamily {
		f, key = f.function, key.function
	}
	if f.isConstant() && len(key.registers) == 0 && (key.current == 0 || key.next == 0) {
		e.lookups = append(e.lookups, &Lookup{
			Variables: key.current | key.next, IsPrimed: key.next != 0, IsPlain: key.variable != nil, IsFamily: isFamily,
			e: e, table: f, key: key,
		})
	}
}

// Lookups returns those that have been compiled so far.
func (e *Evaluator) Lookups() []*Lookup { return e.lookups }

// ReadsFile reports whether anything that has been compiled so far reads a file.
func (e *Evaluator) ReadsFile() bool { return len(e.readers) > 0 }

// Contents returns the values of the files that the compiled code reads, as far as they have any.
func (e *Evaluator) Contents() (contents []value.Value) {
	for _, c := range e.readers {
		if c.isConstant() {
			e.try(func() { contents = append(contents, c.run()) })
		}
	}
	return contents
}

// Table returns the constant.
func (l *Lookup) Table() value.Value { return l.table.run() }

// KeyIn returns the key in a state, as if it had no primes.
func (l *Lookup) KeyIn(state model.State) value.Value { return l.e.runIn(l.key, state) }

func (e *Evaluator) runIn(c *code, state model.State) value.Value {
	current, next := e.current, e.next
	e.current, e.next = state, state
	v := c.run()
	e.current, e.next = current, next
	return v
}

// BoundsOnly reports whether a definition only compares some variables, or the level,
// with a constant, as l <= Len(Log) and ~<>(l > Len(Log)) do.
func (e *Evaluator) BoundsOnly(name *syntax.Name, variables model.Variables) bool {
	t := e.named(name)
	for {
		parts, x := e.conjunctsOf(t.expr, t.scope)
		switch {
		case len(parts) == 1:
			t = parts[0]
		case x == nil || parts != nil:
			return e.boundsEach(t, variables)
		case x.apply.Name == "~" || x.apply.Name == "[]" || x.apply.Name == "<>":
			t = x.args[0]
		default:
			return e.isBound(x, variables)
		}
	}
}

// boundsEach is BoundsOnly for a quantifier, such as \E n \in Node : at[n] <= Len(Logs[n]).
func (e *Evaluator) boundsEach(t *thunk, variables model.Variables) bool {
	quantifier, ok := t.expr.(*syntax.Quantifier)
	if !ok || quantifier.Temporal {
		return false
	}
	_, inner := e.bindAll(quantifier, quantifier.Bounds, t.scope)
	parts, x := e.conjunctsOf(quantifier.Body, inner)
	return parts == nil && x != nil && e.isBound(x, variables)
}

func (e *Evaluator) isBound(x *expansion, variables model.Variables) bool {
	switch x.apply.Name {
	case "<", "<=", ">", ">=", "=", "#", `\in`, `\notin`:
		left, right := e.force(x.args[0], x.scope), e.force(x.args[1], x.scope)
		u := usesOf(left, right)
		return left.isRigid() != right.isRigid() && !u.readsLine && u.current&^variables == 0 && u.volatile == (variables == 0)
	}
	return false
}
