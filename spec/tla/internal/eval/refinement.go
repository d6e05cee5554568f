package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A refinement tests a property [][A]_v on the step in hand. Both states are known, so
// it need not go through all that A allows:
//
//   - A part of A that leaves a variable unchanged is false if the step changes that one.
//   - Each \E first tries only the likely witnesses: the arguments of the actions that
//     the step has gone through, and the keys and elements that it has changed. If A holds
//     with those, it holds. Only if it does not are all elements tried.
//
// The result is that of the plain mode, wherever that has one.
type refinement struct {
	*Evaluator
	kept    model.Variables // that some part of A leaves unchanged
	changed model.Variables // those of them that the step changes

	isGuessing bool
	hasGuessed bool          // some \E has left out elements, so witnesses is filled in
	witnesses  []value.Value // without repeats
}

// testOfStep returns the test of a conjunct of a predicate, given its code.
func (e *Evaluator) testOfStep(expr syntax.Expr, s scope, c *code) func() bool {
	step, isStep := expr.(*syntax.Subscripted)
	asWritten := e.predicate(expr, c)
	if !isStep || step.Form != syntax.OrStutter || e.plain || c.volatile {
		return asWritten
	}
	action := e.build(step.Action, s)
	if !isMadeOfActions(action) {
		return asWritten
	}
	r := &refinement{Evaluator: e}
	stutters := e.compileUnchanged(step, &thunk{expr: step.Subscript, scope: s}, s).test
	test, _ := r.testOfPart(action)
	return func() bool {
		if stutters() {
			return true
		}
		var holds bool
		if e.try(func() { holds = r.decide(test) }) {
			return holds
		}
		return asWritten() // it may never come to what has no value
	}
}

// isMadeOfActions reports whether a node has an UNCHANGED, or an \E around an action.
// Any other is best tested as an expression.
func isMadeOfActions(n *node) bool {
	return n.kind == unchanged || n.kind == exists && len(n.reaches) > 0 || slices.ContainsFunc(n.children, isMadeOfActions)
}

func (r *refinement) decide(test func() bool) bool {
	r.changed = 0
	for index, before := range r.current {
		if r.kept.Has(index) && !value.Same(before, r.next[index]) {
			r.changed |= model.Only(index)
		}
	}
	r.isGuessing, r.hasGuessed = true, false
	if test() {
		return true
	}
	r.isGuessing = false
	return r.hasGuessed && test()
}

// testOfPart returns the test of a node, and the variables that are unchanged if it holds.
func (r *refinement) testOfPart(n *node) (test func() bool, keeps model.Variables) {
	whole, keeps := r.testOfForm(n)
	keeps &^= model.Only(63) // it may stand for several variables
	if keeps == 0 {
		return whole, 0
	}
	r.kept |= keeps
	return func() bool { return r.changed&keeps == 0 && whole() }, keeps
}

func (r *refinement) testOfForm(n *node) (test func() bool, keeps model.Variables) {
	switch {
	case n.kind == unchanged:
		isChanged := func(index int) bool { return !value.Same(r.current[index], r.next[index]) }
		return func() bool { return !slices.ContainsFunc(n.variables, isChanged) }, n.current
	case !isMadeOfActions(n):
		return r.testOf(n), 0
	case n.kind == conjunction:
		tests, byAny, _ := r.testsOfChildren(n)
		return allOf(tests), byAny
	case n.kind == disjunction:
		tests, _, byAll := r.testsOfChildren(n)
		return anyOf(tests), byAll
	case n.kind == choice:
		arms, _, byAll := r.testsOfChildren(n)
		return ifThenElse(r.predicate(n.where(), n.value), arms[0], arms[1]), byAll
	case n.kind == call:
		body, keeps := r.testOfPart(n.children[0])
		return clearing(n.own, body), keeps
	case n.kind == exists:
		body, keeps := r.testOfPart(n.children[0])
		for _, b := range slices.Backward(n.binders) {
			body = r.testOfBinder(n, b, body)
		}
		return body, keeps
	}
	return r.testOf(n), 0
}

// testsOfChildren also returns the variables that any child keeps, and those that all do.
func (r *refinement) testsOfChildren(n *node) (tests []func() bool, byAny, byAll model.Variables) {
	byAll = model.Everything
	for _, child := range n.children {
		test, keeps := r.testOfPart(child)
		tests = append(tests, test)
		byAny |= keeps
		byAll &= keeps
	}
	return tests, byAny, byAll
}

// testOfBinder returns the test of whether a body holds for some element.
func (r *refinement) testOfBinder(n *node, b *binder, body func() bool) func() bool {
	const fewElements = 3 // it is no use guessing among these
	isRuledOut := r.ruleOut(n, b)
	fails := func() bool { return !body() }
	return func() bool {
		set := b.set.run()
		r.at = b.place
		if isRuledOut(set) {
			return false
		}
		if !r.isGuessing || set.IsSmall(fewElements) {
			return !r.forEach(b, set, fails)
		}
		if !r.hasGuessed {
			r.hasGuessed = true
			r.findWitnesses()
		}
		r.spend(len(r.witnesses))
		return slices.ContainsFunc(r.witnesses, func(witness value.Value) bool {
			if !set.Has(witness) {
				return false
			}
			r.assign(b, witness)
			return body()
		})
	}
}

// mostWitnesses is how many are taken from one argument or one variable.
const mostWitnesses = 4

func (r *refinement) findWitnesses() {
	r.witnesses = r.witnesses[:0]
	for _, call := range r.calls {
		for _, arg := range call.args {
			if arg != nil && !arg.volatile && !arg.loops {
				r.try(func() { r.addArgument(arg.run()) })
			}
		}
	}
	for index, before := range r.current {
		r.try(func() { r.addChanges(before, r.next[index]) })
	}
}

// addArgument also adds the items of a short tuple.
func (r *refinement) addArgument(v value.Value) {
	r.addWitness(v)
	if v.IsSequence() && v.Len() <= mostWitnesses {
		for _, item := range v.Items() {
			r.addWitness(item)
		}
	}
}

func (r *refinement) addChanges(before, after value.Value) {
	if before == after {
		return
	}
	areSets := before.Kind() == value.Set && after.Kind() == value.Set && before.IsListable() && after.IsListable()
	areFunctions := before.Kind() == value.Function && after.Kind() == value.Function && !before.IsLazy() && !after.IsLazy()
	if !areSets && !areFunctions {
		r.addWitness(after)
		return
	}
	count := 0
	for change := range value.Diff(before, after) {
		r.addWitness(change.Key)
		if change.New.IsDefined() {
			r.addWitness(change.New)
		}
		count++
		if count == mostWitnesses {
			return
		}
	}
}

func (r *refinement) addWitness(v value.Value) {
	if !slices.ContainsFunc(r.witnesses, func(other value.Value) bool { return value.Same(v, other) }) {
		r.witnesses = append(r.witnesses, v)
	}
}
