package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A clause is a part of a formula, such as the I(p) of \A p \in P : []I(p).
type clause struct {
	*thunk
	within []enclosure // the outermost first
}

// An enclosure is what a temporal formula has around a clause. It is either \A over
// constant sets, or a constant condition under which alone the clause must hold.
type enclosure struct {
	expr      syntax.Expr
	scope     scope
	binders   binders
	condition *code
}

func (around enclosure) isQuantifier() bool { return around.condition == nil }

// isRigid reports whether code has the same value in every state.
func (c *code) isRigid() bool { return c.current|c.next == 0 && !c.volatile }

// isUsable reports whether an enclosure can be evaluated in any state.
func (e *Evaluator) isUsable(around enclosure) bool {
	if around.condition != nil {
		return around.condition.isRigid()
	}
	return !slices.ContainsFunc(around.binders, func(b *binder) bool {
		isListable := true
		if b.set.isConstant() {
			e.try(func() { isListable = b.set.run().IsListable() })
		}
		return !b.set.isRigid() || !isListable
	})
}

// enclosed returns the test of whether another holds in each case that some enclosures ask for.
func (e *Evaluator) enclosed(within []enclosure, holds func() bool) func() bool {
	for _, around := range slices.Backward(within) {
		if around.isQuantifier() {
			holds = e.loop(around.binders, holds)
			continue
		}
		applies, inner := e.predicate(around.expr, around.condition), holds
		holds = func() bool { return !applies() || inner() }
	}
	return holds
}

// buildClause makes the tree of a clause with its enclosures.
func (e *Evaluator) buildClause(c clause, use scope) *node {
	first := len(e.registers)
	n := e.buildThunk(c.thunk, use)
	own := slices.Clone(e.registers[first:])
	for _, around := range slices.Backward(c.within) {
		n = around.enclose(n, own)
		own = slices.Concat(own, around.binders.registers())
	}
	return n
}

// enclose returns the node of the enclosure around a body, which sets some registers.
func (around enclosure) enclose(body *node, own []*value.Value) *node {
	if around.condition != nil {
		n := newNode(choice, around.expr, around.scope, body, newNode(conjunction, nil, around.scope))
		n.value = around.condition
		n.add(n.value.uses)
		n.next = model.Everything // its expression is temporal, so it must not be compiled as a test
		return n
	}
	n := newNode(forAll, around.expr, around.scope, body)
	n.binders, n.own = around.binders, slices.Concat(own, around.binders.registers())
	n.uses = n.binders.around(body.uses)
	n.next = model.Everything // likewise
	return n
}

// testOfClause returns a leaf that tests a clause, of the next state if primed is set.
func (e *Evaluator) testOfClause(c clause, primed bool) *node {
	s := c.usedIn(scope{primed: primed})
	body := e.compile(c.expr, s)
	return leafOf(c.expr, s, boolean(body.uses, e.enclosed(c.within, e.predicate(c.expr, body))))
}
