package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file takes guards out of loops. In \E b, e \in S : state[i] = Leader /\ Send(b, e),
// the first conjunct decides for all elements at once, however many calls it lies behind.

// A guard is a cheap test of the current state that holds on every way through some node.
type guard struct {
	test   *node
	caches []*value.Value // of the calls and LETs on the way to it
}

// guardsOf returns those of a node that read none of some bound variables.
func guardsOf(n *node, bound, caches []*value.Value) (guards []guard) {
	switch {
	case n.isPure() && !n.loops && !n.readsAny(bound):
		return []guard{{n, caches}}
	case n.kind == call:
		caches = slices.Concat(caches, n.own)
	case n.kind == exists:
		bound = slices.Concat(bound, n.binders.registers())
	case n.kind != conjunction:
		return nil
	}
	for _, child := range n.children {
		guards = append(guards, guardsOf(child, bound, caches)...)
	}
	return guards
}

// ruleOut returns a test of whether a false guard keeps every element of a set from
// satisfying an \E, once the binders before b have their values. A guard that has no
// value rules out nothing, since an earlier conjunct may be what protects it.
func (e *Evaluator) ruleOut(n *node, b *binder) func(set value.Value) bool {
	const mostUnguarded = 4 // these cost no more than their guards
	var guards []guard
	if place := slices.Index(n.binders, b); place >= 0 && !e.plain && !n.volatile {
		guards = guardsOf(n.children[0], n.binders[place:].registers(), nil)
	}
	var isRuledOut bool
	testAll := func() {
		isRuledOut = slices.ContainsFunc(guards, func(g guard) bool {
			clearAll(g.caches)
			return !e.testOf(g.test)()
		})
	}
	for _, g := range guards {
		e.testOf(g.test)
	}
	return func(set value.Value) bool {
		return len(guards) > 0 && !set.IsSmall(mostUnguarded) && e.try(testAll) && isRuledOut
	}
}
