package eval

import (
	"cmp"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/outline"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/profile"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A Query narrows down the steps that are searched for. A nil pattern matches anything.
type Query struct {
	Args   []*pattern.Pattern // of the action, as [outline.Action.Arguments] names them
	Wanted []*pattern.Pattern // for each variable after the step; nil if there is none
	Where  *Condition         // nil if there is none
	Fields []value.Value      // the values of its fields
}

// A Relation is an initial predicate or a next-state relation.
type Relation struct {
	e       *Evaluator
	tree    *node
	Outline *outline.Node
	Actions []*outline.Action // in the order of their first use
}

func (e *Evaluator) newRelation(trees []*node) *Relation {
	r := &Relation{e: e, tree: newNode(conjunction, nil, scope{}, trees...)}
	r.Outline = r.tree.outline(map[string]*outline.Action{})
	r.Actions = outline.Actions(r.Outline, len(e.spec.Variables))
	return r
}

// outline returns that of a node. It makes all the calls of one name share an action.
func (n *node) outline(byName map[string]*outline.Action) *outline.Node {
	if n.action != nil {
		n.action = cmp.Or(byName[n.name], n.action)
		byName[n.name] = n.action
	}
	o := &outline.Node{Expr: n.expr, IsPure: n.isPure(), Reaches: n.reaches, Action: n.action}
	switch {
	case n.kind == conjunction:
		o.Kind = outline.EachChild
	case n.kind == composition:
		o.Kind = outline.Composition
	case n.isTransparent():
		o.Kind = outline.OneChild
		for name := range n.binders.variables {
			o.Bound = append(o.Bound, name)
		}
	case n.kind == unchanged, n.kind == assignment && n.value.variable != nil && *n.value.variable == variableUse{index: n.variables[0]}:
		o.Keeps = n.variables
	}
	for _, child := range n.children {
		o.Children = append(o.Children, child.outline(byName))
	}
	return o
}

// A Search finds the steps of a relation that go through one action.
type Search struct {
	relation *Relation
	target   string
	bound    []boundName
	// These are nil until they are first needed.
	run, explain branch
	meter        *profile.Meter // that run is linked for, or nil
}

// Search returns the search for the steps through an action, or for all if that is "".
func (r *Relation) Search(action string) *Search { return &Search{relation: r, target: action} }

// Binding returns the search for the steps through an action that bind some of its
// [outline.Action.Arguments], which are given by their positions and are no parameters.
func (r *Relation) Binding(a *outline.Action, positions []int) *Search {
	s := r.Search(a.Name)
	for _, position := range positions {
		s.bound = append(s.bound, boundName{a.Arguments[position], position})
	}
	return s
}

// Run calls yield for each step from a state that fits a query, for as long as that
// returns true. The same step may come more than once. Within yield, [Evaluator.Next]
// is the new state. An initial predicate takes a nil state.
func (s *Search) Run(from model.State, q *Query, yield func() bool) {
	e := s.relation.e
	if s.run == nil || s.meter != e.meter {
		s.meter = e.meter
		s.run = s.link(false, e.unmetered(func() bool {
			registers := e.Registers()
			picking := e.follow(nil) // the picks of an invariant are no part of the step
			goOn := e.yield()
			e.follow(picking)
			e.SetRegisters(registers) // an invariant may have set one
			return goOn
		}))
	}
	e.start(from, q)
	e.yield = yield
	s.run()
}

func (e *Evaluator) start(from model.State, q *Query) {
	if from == nil {
		from = make(model.State, len(e.next))
	}
	e.current, e.query = from, q
}

func (s *Search) link(records bool, found branch) branch {
	e, tree := s.relation.e, s.relation.tree
	l := &linker{Evaluator: e, target: s.target, bound: s.bound, records: records}
	if records && s.target != "" && !tree.reaches[s.target] {
		return s.blameComposition
	}
	return l.link(tree, s.target != "", func() bool {
		if s.target != "" && e.matched == 0 {
			return true
		}
		if index := slices.IndexFunc(e.next, func(v value.Value) bool { return !v.IsDefined() }); index >= 0 {
			s.relation.failForUnset(index)
		}
		if e.query.Where == nil || records && !e.query.wants(e.next) || e.meetsCondition(e.query) {
			return found()
		}
		if records {
			e.recorder.noteCondition()
		}
		return true
	})
}

// failForUnset fails because the step in hand gives a variable no value.
func (r *Relation) failForUnset(index int) {
	e := r.e
	e.at = e.place(r.tree.where())
	if n := e.principalCall(); n != nil {
		e.at = e.place(n.action.Definition.Name)
	}
	value.Fail("this gives the variable %s no value; an action that keeps it must say UNCHANGED %[1]s", e.spec.Variables[index].Name.Text)
}

// blameComposition explains a line whose action is only ever half of a step.
func (s *Search) blameComposition() bool {
	r := s.relation.e.recorder
	s.relation.tree.walk(func(n *node) {
		if n.kind == composition && slices.ContainsFunc(n.children, func(half *node) bool { return half.reaches[s.target] }) {
			r.note(blame.FalseConjunct, n, r.here(n))
		}
	})
	return true
}

// Next returns the state that a search has found. It is valid within yield.
func (e *Evaluator) Next() model.State { return e.next }

// MarkTaken notes the actions that the step in hand goes through.
func (e *Evaluator) MarkTaken() {
	for _, n := range e.calls {
		n.action.Taken = true
	}
}

// CountActions adds one to the count of each action that the step in hand goes through.
func (e *Evaluator) CountActions(byNumber []uint64) {
	for _, n := range e.calls {
		byNumber[n.action.Number]++
	}
}

// principalCall returns the call by which people would name the step in hand, or nil.
func (e *Evaluator) principalCall() *node {
	for _, n := range e.calls {
		if !n.action.Dispatches {
			return n
		}
	}
	if len(e.calls) == 0 {
		return nil
	}
	return e.calls[len(e.calls)-1]
}

func (e *Evaluator) callOf(n *node) blame.Call {
	if n == nil {
		return blame.Call{}
	}
	c := blame.Call{Name: n.name, Args: make([]value.Value, len(n.args))}
	for i, arg := range n.args {
		if arg != nil {
			e.try(func() { c.Args[i] = arg.run() })
		}
	}
	return c
}

// Calls returns those that the step in hand goes through, and which of them names it best.
func (e *Evaluator) Calls() (all []blame.Call, principal blame.Call) {
	for _, n := range e.calls {
		all = append(all, e.callOf(n))
	}
	return all, e.callOf(e.principalCall())
}
