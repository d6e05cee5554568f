package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A branch runs the rest of an action, in every way that is open. It returns false
// to end the whole search.
type branch = func() bool

func deadEnd() bool { return true }

// A linker turns the tree of an action into branches.
type linker struct {
	*Evaluator
	target string      // the action that a step must go through, or ""
	bound  []boundName // the variables within it that the query gives
	// isInner is set for a search within a step, such as that of ENABLED, which the
	// query does not bear on.
	isInner bool
	// isHalf is set for the second part of \cdot, whose actions are no steps.
	isHalf  bool
	records bool
}

// link returns the branch that goes through a node, and on to next. If required is
// set, it need only find the ways on which that node calls the target.
func (l *linker) link(n *node, required bool, next branch) branch {
	if required && !n.reaches[l.target] {
		return deadEnd
	}
	run := l.metered(n, l.linkForm(n, required, next))
	if !n.volatile {
		return run
	}
	isolated := func() bool { // what TLCSet stores on this branch must reach no other
		registers := l.Registers()
		goOn := run()
		if goOn || !l.isInner {
			l.SetRegisters(registers)
		}
		return goOn
	}
	if n.picks && !l.samples {
		return l.everyPick(isolated)
	}
	return isolated
}

func (l *linker) linkForm(n *node, required bool, next branch) branch {
	if n.isPure() || n.kind == leaf {
		return l.linkTest(n, next)
	}
	switch n.kind {
	case conjunction:
		return l.linkConjunction(n, required, next)
	case disjunction:
		return l.linkDisjunction(n, required, next)
	case exists:
		return l.linkExists(n, required, next)
	case forAll:
		return l.linkForAll(n, next)
	case choice:
		test := l.predicate(n.where(), n.value)
		then, otherwise := l.link(n.children[0], required, next), l.link(n.children[1], required, next)
		return func() bool {
			if test() {
				if l.records {
					return l.recorder.pastCondition(n, then)
				}
				return then()
			}
			if l.records && required && !n.children[1].reaches[l.target] {
				l.recorder.noteConjunct(n, nil)
			}
			return otherwise()
		}
	case call:
		return l.linkCall(n, required, next)
	case assignment:
		return l.linkAssignment(n, next)
	case selection:
		return l.linkSelection(n, next)
	case unchanged:
		return l.linkUnchanged(n, next)
	case composition:
		return l.linkComposition(n, next)
	default:
		return l.linkRecursiveCall(n, next)
	}
}

// testOf returns the test of a leaf or a pure node.
func (e *Evaluator) testOf(n *node) func() bool {
	switch {
	case n.tester != nil:
	case n.kind == leaf:
		n.tester = e.predicate(n.where(), n.value)
	case n.expr != nil:
		n.tester = e.predicate(n.expr, e.compile(n.expr, n.scope))
	case n.kind == choice: // the later arms of a CASE
		n.tester = ifThenElse(e.predicate(n.where(), n.value), e.testOf(n.children[0]), e.testOf(n.children[1]))
	default:
		var tests []func() bool
		for _, child := range n.children {
			tests = append(tests, e.testOf(child))
		}
		n.tester = allOf(tests)
	}
	return n.tester
}

func (l *linker) linkTest(n *node, next branch) branch {
	test := l.testOf(n)
	if l.records {
		return func() bool { return l.recorder.test(n, test(), next) }
	}
	return func() bool { return !test() || next() }
}

func (l *linker) linkConjunction(n *node, required bool, next branch) branch {
	reaching := 0
	for _, child := range n.children {
		if child.reaches[l.target] {
			reaching++
		}
	}
	for rest := n.children; len(rest) > 0; {
		start := len(rest)
		for start > 0 && l.isDeterministic(rest[start-1]) {
			start--
		}
		if start < len(rest) {
			next = l.linkDeterministic(rest[start:], next)
		} else {
			start--
			next = l.link(rest[start], required && reaching == 1 && rest[start].reaches[l.target], next)
		}
		rest = rest[:start]
	}
	return next
}

func (l *linker) linkDisjunction(n *node, required bool, next branch) branch {
	var branches []branch
	for _, child := range n.children {
		if !required || child.reaches[l.target] {
			branches = append(branches, l.link(child, required, next))
		}
	}
	return allOf(branches)
}

// linkForAll treats \A as the conjunction over its elements. Those share the
// registers of the body, which are put back before a branch of the body goes on.
func (l *linker) linkForAll(n *node, next branch) branch {
	const frames = 40
	bound := n.binders.registers()
	gather := l.loop(n.binders, func() bool {
		l.save(bound)
		return true
	})
	var body branch
	var pending []value.Value // what the bound variables are yet to be, one after another
	proceed := func() bool {
		rest := pending
		if len(rest) == 0 {
			return next()
		}
		l.descend(frames)
		mark := l.save(n.own)
		for i, r := range bound {
			*r = rest[i]
		}
		pending = rest[len(bound):]
		goOn := body()
		pending = rest
		l.restore(n.own, mark)
		l.depth -= frames
		return goOn
	}
	body = l.link(n.children[0], false, proceed)
	return func() bool {
		outer := pending
		pending = l.collect(gather)
		goOn := proceed()
		pending = outer
		return goOn
	}
}

func (l *linker) linkCall(n *node, required bool, next branch) branch {
	if n.action != nil && n.name == l.target {
		return l.entering(n, l.linkTarget(n, required, next))
	}
	return l.entering(n, l.link(n.children[0], required, next))
}

// entering returns the branch that enters a call, and runs its body.
//
//go:noinline
func (l *linker) entering(n *node, body branch) branch {
	e := l.Evaluator
	body = clearing(n.own, body)
	if n.action == nil || l.isInner || l.isHalf {
		return body
	}
	return func() bool {
		e.calls = append(e.calls, n)
		goOn := body()
		e.calls = e.calls[:len(e.calls)-1]
		return goOn
	}
}

// give sets a primed variable for the rest of a branch.
func (l *linker) give(n *node, index int, v value.Value, next branch) bool {
	e := l.Evaluator
	if l.records {
		return e.recorder.give(n, index, v, next)
	}
	if !l.isInner && e.query.Wanted != nil && !e.query.Wanted[index].Matches(v) {
		return true
	}
	e.next[index] = v
	goOn := next()
	e.next[index] = value.Value{}
	return goOn
}

// decide goes on if a conjunct on a variable that already has its value holds.
func (l *linker) decide(n *node, holds bool, next branch) bool {
	if l.records {
		return l.recorder.test(n, holds, next)
	}
	return !holds || next()
}

func (l *linker) linkAssignment(n *node, next branch) branch {
	index, run, place := n.variables[0], n.value.run, l.place(n.expr)
	return func() bool {
		v := run()
		l.at = place
		if given := l.next[index]; given.IsDefined() {
			return l.decide(n, value.Equal(given, v), next)
		}
		return l.give(n, index, v, next)
	}
}

// linkSelection tests a logged value for membership instead of listing the set.
func (l *linker) linkSelection(n *node, next branch) branch {
	index, run, place := n.variables[0], n.value.run, l.place(n.expr)
	return func() bool {
		set := run()
		l.at = place
		if given := l.next[index]; given.IsDefined() {
			return l.decide(n, value.In(given, set), next)
		}
		var elements []value.Value
		complete := false
		if !l.isInner && l.query.Wanted != nil {
			elements, complete = l.query.Wanted[index].Guesses()
		}
		if !complete {
			elements = set.Elements()
		}
		l.spend(len(elements))
		found := false
		for _, element := range elements {
			if complete && !set.Has(element) {
				continue
			}
			found = true
			if !l.give(n, index, element, next) {
				return false
			}
		}
		if !found && l.records {
			l.recorder.noteSelection(n, index, set)
		}
		return true
	}
}

func (l *linker) linkUnchanged(n *node, next branch) branch {
	if l.isDeterministic(n) {
		return l.linkDeterministic([]*node{n}, next)
	}
	for _, index := range slices.Backward(n.variables) {
		rest := next
		next = func() bool {
			if given := l.next[index]; given.IsDefined() {
				return l.decide(n, value.Same(given, l.current[index]), rest)
			}
			return l.give(n, index, l.current[index], rest)
		}
	}
	return next
}

// linkComposition runs A \cdot B through a state in between. Neither A nor B is a step
// of its own, so neither can be the target.
func (l *linker) linkComposition(n *node, next branch) branch {
	var before, after model.State
	second := (&linker{Evaluator: l.Evaluator, isInner: l.isInner, isHalf: true, records: l.records}).link(n.children[1], false, func() bool {
		between := l.current
		l.current = before
		goOn := next()
		l.current = between
		return goOn
	})
	first := (&linker{Evaluator: l.Evaluator, isInner: true}).link(n.children[0], false, func() bool {
		between := l.next
		l.current, l.next = between, after
		goOn := second()
		l.current, l.next = before, between
		return goOn
	})
	return func() bool {
		before, after = l.current, l.next
		l.next = make(model.State, len(after))
		goOn := first()
		l.next = after
		return goOn
	}
}

func (l *linker) linkRecursiveCall(n *node, next branch) branch {
	const frames = 1000 // each level also costs a compilation
	var body branch
	return func() bool {
		l.descend(frames)
		if body == nil {
			if n.children == nil {
				n.children = []*node{n.unfold()}
			}
			body = l.link(n.children[0], false, next)
		}
		goOn := body()
		l.depth -= frames
		return goOn
	}
}
