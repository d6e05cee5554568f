package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// A clause is a part of a formula, such as the I(p) of \A p \in P : []I(p).
type clause struct {
	*thunk
	within []qualifier // the outermost first
}

// A qualifier is what a temporal formula has around a clause. It is either \A over
// constant sets, or a constant condition under which alone the clause must hold.
type qualifier struct {
	expr      syntax.Expr
	scope     scope
	binders   binders
	condition *code
}

func (around qualifier) isQuantifier() bool { return around.condition == nil }

// isUsable reports whether a qualifier can be evaluated in any state.
func (e *Evaluator) isUsable(around qualifier) bool {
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

// qualified returns the test of whether another holds in each case that some qualifiers ask for.
func (e *Evaluator) qualified(within []qualifier, holds func() bool) func() bool {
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

// buildClause makes the tree of a clause with its qualifiers.
func (e *Evaluator) buildClause(c clause, use scope) *node {
	first := len(e.registers)
	n := e.buildThunk(c.thunk, use)
	own := slices.Clone(e.registers[first:])
	for _, around := range slices.Backward(c.within) {
		if around.isQuantifier() {
			own = slices.Concat(own, around.binders.registers())
			n = quantifierNode(forAll, around.expr, around.scope, around.binders, n)
			n.own = own
		} else {
			n = choiceNode(around.expr, around.scope, n, newNode(conjunction, nil, around.scope), around.condition)
		}
		n.next = model.Everything // its expression is temporal, so it must not be compiled as a test
	}
	return n
}

// testOfClause returns a leaf that tests a clause, of the next state if primed is set.
func (e *Evaluator) testOfClause(c clause, primed bool) *node {
	s := c.usedIn(scope{primed: primed})
	body := e.compile(c.expr, s)
	return leafOf(c.expr, s, boolean(body.uses, e.qualified(c.within, e.predicate(c.expr, body))))
}
