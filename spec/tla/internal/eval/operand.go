package eval

import "github.com/tracecheck/tracecheck/spec/tla/internal/value"

// This file saves calls, which are most of what a small expression costs.
//
// Here and elsewhere, a function that makes a hot closure is marked go:noinline. If Go
// inlines such a function, it inlines nothing into its copy of the closure.

// An operand is the code of an argument, as its operator holds it. A literal, a
// bound variable and a result that is kept are read from where they lie.
type operand struct {
	cell *value.Value // has the result, unless it is undefined
	run  func() value.Value
}

// noCell stays undefined.
var noCell value.Value

func (e *Evaluator) operandOf(c *code) operand {
	switch {
	case e.plain:
	case c.literal.IsDefined():
		return operand{&c.literal, c.run}
	case c.register != nil:
		return operand{c.register, c.run}
	case c.cell != nil && !c.readsState(): // a table must see a read of the state
		return operand{c.cell, c.run}
	}
	return operand{&noCell, c.run}
}

func (o *operand) get() (v value.Value) {
	if v = *o.cell; !v.IsDefined() {
		v = o.run()
	}
	return v
}

// A pair is what the closure of a binary operator needs. Go loads and saves all that a
// closure captures at each call, so a hot one captures only a pointer such as this.
type pair struct {
	e           *Evaluator
	left, right operand
	place       int
	// tracked stands in for a comparison while a table is being filled. It may be nil.
	tracked func() bool
}

func (e *Evaluator) pairOf(a, b *code, place int) *pair {
	return &pair{e: e, left: e.operandOf(a), right: e.operandOf(b), place: place}
}

func (p *pair) isTracked() bool { return p.tracked != nil && p.e.table != nil }

// comparing returns the code of a test that asks isTracked.
func (p *pair) comparing(u uses, test func() bool) *code {
	c := boolean(u, test)
	c.compares = p
	return c
}
