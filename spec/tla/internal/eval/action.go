package eval

import (
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/outline"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A node is part of an action or an initial predicate, with its operators expanded.
// One that reads no primed variable is pure, and is only ever tested.
type node struct {
	kind  nodeKind
	expr  syntax.Expr // nil if the source has no expression for it alone
	scope scope
	uses
	children []*node
	reaches  map[string]bool // the actions at or below it

	value     *code // the test of a leaf or a choice, or what is assigned
	variables []int // those that are assigned or unchanged
	binders   binders
	own       []*value.Value // the registers that a call clears, or that the body of \A sets

	action  *outline.Action // the operator of a call, if it has primes
	name    string          // of a call
	args    []*code         // of a call; nil for an operator
	verdict *value.Value
	unfold  func() *node // of a recursive action

	tester func() bool // of a pure node, once it is compiled
	site   int         // its number among those that have been blamed, or 0
	parts  []part      // of its explanation, once they are compiled
}

type nodeKind uint8

const (
	leaf        nodeKind = iota
	conjunction          // its children, from left to right
	disjunction
	exists
	forAll
	choice // the first child if value is true, and otherwise the second
	call   // of a definition, or a LET
	assignment
	selection // x' \in value
	unchanged
	composition // \cdot
	recursiveCall
)

func (n *node) isPure() bool { return n.next == 0 }

func newNode(kind nodeKind, expr syntax.Expr, s scope, children ...*node) *node {
	n := &node{kind: kind, expr: expr, scope: s, children: children}
	for _, child := range children {
		n.add(child.uses)
		if len(child.reaches) > 0 && n.reaches == nil {
			n.reaches = map[string]bool{}
		}
		maps.Copy(n.reaches, child.reaches)
	}
	return n
}

func leafOf(expr syntax.Expr, s scope, c *code) *node {
	return &node{kind: leaf, expr: expr, scope: s, uses: c.uses, value: c}
}

// build makes the tree of an expression.
func (e *Evaluator) build(expr syntax.Expr, s scope) *node {
	defer e.nest(expr)()
	s.caching = cacheUnprimed
	switch expr := expr.(type) {
	case *syntax.Apply:
		return e.buildApply(expr, s)
	case *syntax.Label:
		return e.build(expr.Body, s)
	case *syntax.Let:
		inner, caches := e.enterLet(expr, s)
		return enteringNode(expr, s, caches, e.build(expr.Body, inner))
	case *syntax.If:
		return choiceNode(expr, s, e.build(expr.Then, s), e.build(expr.Else, s), e.compile(expr.Condition, s))
	case *syntax.Case:
		return e.buildCase(expr, s)
	case *syntax.Quantifier:
		if !expr.Temporal {
			return e.buildQuantifier(expr, s)
		}
	case *syntax.Index:
		return e.buildIndex(expr, s)
	case *syntax.Subscripted:
		if expr.Form == syntax.OrStutter || expr.Form == syntax.NoStutter {
			return e.buildSubscripted(expr, s)
		}
	}
	return leafOf(expr, s, e.compile(expr, s))
}

func (e *Evaluator) buildThunk(t *thunk, use scope) *node {
	if t.expr == nil {
		return leafOf(nil, use, t.codes[0])
	}
	return e.build(t.expr, t.usedIn(use))
}

func enteringNode(expr syntax.Expr, s scope, caches []*value.Value, body *node) *node {
	n := newNode(call, expr, s, body)
	n.own = caches
	n.uses = n.without(caches)
	return n
}

func (e *Evaluator) buildApply(apply *syntax.Apply, s scope) *node {
	x := e.expand(apply, s)
	if body, inner := x.inner(); body != nil {
		return e.buildCall(apply, s, x, e.build(body, inner))
	}
	if x.symbol == nil && x.thunk == nil && len(x.args) > 0 {
		if n := e.buildOperator(apply, x); n != nil {
			n.expr, n.scope = apply, s
			return n
		}
	}
	n := leafOf(apply, s, e.folded(e.compileExpansion(x)))
	if x.symbol != nil && x.symbol.Kind == names.Defined && x.symbol.Recursive && !x.symbol.Definition.IsFunction && !n.isPure() {
		// It is expanded one level at a time, as far as a step gets.
		n.kind = recursiveCall
		n.unfold = func() *node {
			e.bind(x, x.symbol.Definition.Params)
			return enteringNode(apply, s, x.caches, e.build(x.symbol.Definition.Body, x.scope))
		}
	}
	return n
}

func (e *Evaluator) buildCall(apply *syntax.Apply, s scope, x *expansion, body *node) *node {
	n := enteringNode(apply, s, x.caches, body)
	n.name = x.name()
	if n.name == "" {
		return n
	}
	for i, param := range x.symbol.Definition.Params {
		var arg *code
		if param.Arity == 0 {
			arg = e.force(x.args[i], x.scope)
		}
		n.args = append(n.args, arg)
	}
	if !n.isPure() && !s.primed {
		n.action = &outline.Action{Name: n.name, Definition: x.symbol.Definition, Dispatches: dispatches(body)}
		n.verdict = e.newRegister()
		if n.reaches == nil {
			n.reaches = map[string]bool{}
		}
		n.reaches[n.name] = true
	}
	return n
}

// dispatches reports whether every branch of a node goes straight to some action.
func dispatches(n *node) bool {
	switch {
	case n.action != nil:
		return true
	case n.kind == disjunction:
		return slices.ContainsFunc(n.children, func(child *node) bool { return len(child.reaches) > 0 })
	case n.kind == exists || n.kind == call:
		return dispatches(n.children[0])
	}
	return false
}

// buildOperator returns the node of an operator of the language, or nil if it is only a test.
func (e *Evaluator) buildOperator(apply *syntax.Apply, x *expansion) *node {
	s := x.scope
	switch name := x.apply.Name; name {
	case `/\`, `\/`:
		var children []*node
		for _, arg := range x.args {
			children = append(children, e.buildThunk(arg, s))
		}
		if name == `\/` && len(children) > 1 {
			return newNode(disjunction, apply, s, children...)
		}
		return newNode(conjunction, apply, s, children...)
	case "=>":
		return choiceNode(apply, s, e.buildThunk(x.args[1], s), newNode(conjunction, nil, s), e.force(x.args[0], s))
	case "=", `\in`, `\subseteq`:
		return e.buildAssignment(x)
	case "UNCHANGED":
		if x.args[0].expr != nil && !s.primed {
			return e.buildUnchanged(apply, x.args[0].expr, x.args[0].usedIn(s))
		}
	case `\cdot`:
		return e.buildComposition(x)
	}
	return nil
}

func (e *Evaluator) buildAssignment(x *expansion) *node {
	target := e.force(x.args[0], x.scope)
	if target.variable == nil || !target.variable.primed {
		return nil
	}
	n := &node{kind: selection, value: e.force(x.args[1], x.scope), variables: []int{target.variable.index}}
	switch x.apply.Name {
	case "=":
		n.kind = assignment
	case `\subseteq`:
		n.value = e.unary(x.apply, n.value, value.PowerSet)
	}
	n.uses = usesOf(target, n.value)
	return n
}

// buildUnchanged looks through tuples and definitions for the variables.
func (e *Evaluator) buildUnchanged(whole, expr syntax.Expr, s scope) *node {
	variables := &node{kind: unchanged, expr: whole, scope: s}
	var others []*node
	var visit func(syntax.Expr, scope)
	visit = func(expr syntax.Expr, s scope) {
		expr, s, _ = e.seeThrough(expr, s)
		if apply, ok := expr.(*syntax.Apply); ok && len(apply.Args) > 0 {
			s.caching = cacheNothing
			if body, inner := e.expand(apply, s).inner(); body != nil {
				visit(body, inner)
				return
			}
		}
		if tuple, ok := expr.(*syntax.Tuple); ok {
			for _, item := range tuple.Items {
				visit(item, s)
			}
			return
		}
		t := &thunk{expr: expr, scope: s}
		if after := e.forcePrimed(expr, t, s); after.variable != nil && after.variable.index >= len(e.spec.Variables) {
			// It is a variable of an instance, within ENABLED.
			n := &node{kind: assignment, expr: whole, scope: s, value: e.force(t, s), variables: []int{after.variable.index}}
			n.uses = usesOf(after, n.value)
			others = append(others, n)
			return
		}
		if v := e.force(t, s).variable; v != nil && !v.primed {
			variables.variables = append(variables.variables, v.index)
			variables.add(uses{current: model.Only(v.index), next: model.Only(v.index)})
			return
		}
		others = append(others, leafOf(whole, variables.scope, e.compileUnchanged(expr, t, s)))
	}
	visit(expr, s)
	if len(others) == 0 && len(variables.variables) > 0 {
		return variables
	}
	variables.next = ^model.Variables(0) // so that it is not taken for pure, even with no variables
	return newNode(conjunction, whole, s, append([]*node{variables}, others...)...)
}

func (e *Evaluator) buildComposition(x *expansion) *node {
	n := newNode(composition, x.apply, x.scope, e.buildThunk(x.args[0], x.scope), e.buildThunk(x.args[1], x.scope))
	n.current, n.next = model.Everything, model.Everything
	n.reaches = nil // half of a step is no step
	return n
}

func choiceNode(expr syntax.Expr, s scope, then, otherwise *node, condition *code) *node {
	n := newNode(choice, expr, s, then, otherwise)
	n.value = condition
	n.add(condition.uses)
	return n
}

func quantifierNode(kind nodeKind, expr syntax.Expr, s scope, all binders, body *node) *node {
	n := newNode(kind, expr, s, body)
	n.binders, n.uses = all, all.around(body.uses)
	return n
}

func (e *Evaluator) buildCase(expr *syntax.Case, s scope) *node {
	n := leafOf(nil, s, e.failing(expr, noTrueArm))
	if expr.Other != nil {
		n = e.build(expr.Other, s)
	}
	for i, condition := range slices.Backward(expr.Conditions) {
		n = choiceNode(nil, s, e.build(expr.Values[i], s), n, e.compile(condition, s))
	}
	n.expr = expr
	return n
}

func (e *Evaluator) buildQuantifier(expr *syntax.Quantifier, s scope) *node {
	first := len(e.registers)
	all, inner := e.bindAll(expr, expr.Bounds, s)
	body := e.build(expr.Body, inner)
	n := quantifierNode(exists, expr, s, all, body)
	if expr.Universal {
		n.kind = forAll
		n.own = slices.Clone(e.registers[first:])
	} else if !n.isPure() {
		all.narrowBy(equalitiesOf(body))
		for _, b := range all {
			b.partners = e.join(b, s)
		}
	}
	return n
}

// buildIndex lets f[key] give variables their values, as an operator may, if f is not
// recursive. That is its body under an \E whose only choice is the key.
func (e *Evaluator) buildIndex(expr *syntax.Index, s scope) *node {
	test := leafOf(expr, s, e.compile(expr, s))
	if test.isPure() {
		return test
	}
	written, inner, x := e.seeThrough(expr.Function, s)
	var caches []*value.Value
	if x.isFunctionDefinition() && !x.symbol.Recursive {
		written, inner, caches = x.symbol.Definition.Body, x.scope, x.caches
	}
	f, ok := written.(*syntax.Function)
	if !ok {
		return test
	}
	all, inner := e.bindAll(f, f.Bounds, inner)
	key := e.binary(expr, e.compile(expr.Key, s), e.domainOf(f, all), func(key, domain value.Value) value.Value {
		if !domain.Has(key) {
			value.Fail("%s is not in the domain of this function, which is %s", key, domain)
		}
		return key
	})
	for i, b := range all {
		b.set = e.unary(expr, key, func(key value.Value) value.Value {
			if len(all) > 1 {
				key = key.Items()[i]
			}
			return value.Singleton(key)
		})
	}
	return enteringNode(expr, s, caches, quantifierNode(exists, expr, s, all, e.build(f.Body, inner)))
}

// equalitiesOf returns some that hold on every way through a node.
func equalitiesOf(n *node) (all []equality) {
	switch n.kind {
	case leaf:
		all = slices.Clone(n.value.equalities)
	case conjunction, call:
		for _, child := range n.children {
			all = append(all, equalitiesOf(child)...)
		}
	default:
	}
	return slices.DeleteFunc(all, func(q equality) bool {
		u := usesOf(q.side, q.other)
		return u.next != 0 || u.readsAny(n.own)
	})
}

func (e *Evaluator) buildSubscripted(expr *syntax.Subscripted, s scope) *node {
	action := e.build(expr.Action, s)
	if expr.Form == syntax.OrStutter {
		return newNode(disjunction, expr, s, action, e.buildUnchanged(expr.Subscript, expr.Subscript, s))
	}
	same := e.compileUnchanged(expr, &thunk{expr: expr.Subscript, scope: s}, s)
	return newNode(conjunction, expr, s, action, leafOf(expr, s, boolean(same.uses, func() bool { return !same.test() })))
}

// where returns the place of a node, or of the first below it that has one.
func (n *node) where() syntax.Span {
	if n.expr != nil {
		return n.expr.Where()
	}
	for _, child := range n.children {
		if span := child.where(); span.File != nil {
			return span
		}
	}
	return syntax.Span{}
}

// walk visits a node and all below it.
func (n *node) walk(visit func(*node)) {
	visit(n)
	for _, child := range n.children {
		child.walk(visit)
	}
}
