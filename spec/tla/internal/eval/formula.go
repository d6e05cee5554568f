package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/profile"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// A Formula is a temporal formula, taken apart into what a finite run can show.
type Formula struct {
	e      *Evaluator
	states []clause // about the first state
	steps  []clause // each an [A]_v under []
	always []clause // each a state predicate under []
	// HasMore is set if it has other parts, such as fairness or liveness.
	HasMore bool
}

// named returns the use of a name from the .cfg file.
func (e *Evaluator) named(name *syntax.Name) *thunk {
	return &thunk{expr: e.spec.Uses[name], scope: scope{module: e.root}}
}

// Formula takes apart a definition that the .cfg file names.
func (e *Evaluator) Formula(name *syntax.Name) *Formula {
	f := &Formula{e: e}
	t := e.named(name)
	f.add(t.expr, t.scope, false)
	return f
}

// add takes apart a formula, which stands under [] if isAlways is set.
func (f *Formula) add(expr syntax.Expr, s scope, isAlways bool) {
	e := f.e
	c, whole := e.compile(expr, s), clause{thunk: &thunk{expr: expr, scope: s}}
	step, _ := expr.(*syntax.Subscripted)
	switch {
	case c.temporal:
		f.addParts(expr, s, isAlways)
	case !isAlways:
		f.states = append(f.states, whole)
	case c.next == 0:
		f.always = append(f.always, whole)
	case step != nil && step.Form == syntax.OrStutter:
		f.steps = append(f.steps, whole)
	default:
		f.addParts(expr, s, isAlways)
	}
}

func (f *Formula) addParts(expr syntax.Expr, s scope, isAlways bool) {
	e := f.e
	parts, x := e.conjunctsOf(expr, s)
	for _, part := range parts {
		f.add(part.expr, part.scope, isAlways)
	}
	quantifier, _ := expr.(*syntax.Quantifier)
	choice, _ := expr.(*syntax.If)
	isOperator := x != nil && x.symbol == nil
	switch {
	case parts != nil:
	case isOperator && x.apply.Name == "[]":
		f.add(x.args[0].expr, x.args[0].scope, true)
	case isOperator && x.apply.Name == "=>":
		f.addQualified(qualifier{expr: expr, scope: s, condition: e.force(x.args[0], s)}, x.args[1].expr, x.args[1].scope, isAlways)
	case choice != nil:
		condition := e.compile(choice.Condition, s)
		holds := e.predicate(choice.Condition, condition)
		negation := boolean(condition.uses, func() bool { return !holds() })
		f.addQualified(qualifier{expr: expr, scope: s, condition: condition}, choice.Then, s, isAlways)
		f.addQualified(qualifier{expr: expr, scope: s, condition: negation}, choice.Else, s, isAlways)
	case quantifier != nil && quantifier.Universal && !quantifier.Temporal:
		all, inner := e.bindAll(quantifier, quantifier.Bounds, s)
		f.addQualified(qualifier{expr: expr, scope: s, binders: all}, quantifier.Body, inner, isAlways)
	default:
		f.HasMore = true
	}
}

// addQualified adds the clauses of a body, each within a qualifier.
func (f *Formula) addQualified(around qualifier, body syntax.Expr, s scope, isAlways bool) {
	inner := &Formula{e: f.e}
	inner.add(body, s, isAlways)
	if len(inner.states)+len(inner.steps)+len(inner.always) == 0 || !f.e.isUsable(around) {
		f.HasMore = true
		return
	}
	qualify := func(clauses []clause) []clause {
		for i := range clauses {
			clauses[i].within = slices.Insert(clauses[i].within, 0, around)
		}
		return clauses
	}
	f.states = append(f.states, qualify(inner.states)...)
	f.steps = append(f.steps, qualify(inner.steps)...)
	f.always = append(f.always, qualify(inner.always)...)
	f.HasMore = f.HasMore || inner.HasMore
}

// conjunctsOf returns the parts of a conjunction, or what a name or a LET stands for.
// For anything else it returns nil, with the expansion if it has one.
func (e *Evaluator) conjunctsOf(expr syntax.Expr, s scope) ([]*thunk, *expansion) {
	s.caching = cacheNothing
	switch expr := expr.(type) {
	case *syntax.Label:
		return []*thunk{{expr: expr.Body, scope: s}}, nil
	case *syntax.Let:
		inner, _ := e.enterLet(expr, s)
		return []*thunk{{expr: expr.Body, scope: inner}}, nil
	case *syntax.Apply:
		x := e.expand(expr, s)
		if body, inner := x.inner(); body != nil {
			return []*thunk{{expr: body, scope: inner}}, x
		}
		if x.symbol == nil && x.apply.Name == `/\` {
			return x.args, x
		}
		return nil, x
	}
	return nil, nil
}

// Behaviour is the initial predicate and the next-state relation of a specification.
type Behaviour struct {
	Init, Next         *Relation
	InitName, NextName string // "" if they are more than a name
}

// Behaviour returns what the .cfg file gives as SPECIFICATION, or as INIT and NEXT.
// It returns nil if that is neither.
func (e *Evaluator) Behaviour() *Behaviour {
	var init, next, always []clause
	switch c := e.spec.Config; {
	case c.Specification != nil:
		f := e.Formula(c.Specification)
		if len(f.states) == 0 && len(e.spec.Variables) == 0 { // the module is there for its ASSUMEs
			return nil
		}
		if len(f.states) == 0 || len(f.steps) == 0 {
			refuse(c.Specification, `%s is not of the form Init /\ [][Next]_vars; give INIT and NEXT instead`, c.Specification.Text)
		}
		init, next, always = outermostFirst(f.states), outermostFirst(f.steps), f.always
	case c.Init != nil && c.Next != nil:
		init, next = []clause{{thunk: e.named(c.Init)}}, []clause{{thunk: e.named(c.Next)}}
	case c.Init != nil:
		refuse(c.Init, "INIT needs a NEXT beside it")
	case c.Next != nil:
		refuse(c.Next, "NEXT needs an INIT beside it")
	default:
		return nil
	}
	var initTrees, nextTrees []*node
	for _, c := range init {
		initTrees = append(initTrees, e.buildClause(c, scope{primed: true}))
	}
	if step, ok := next[0].expr.(*syntax.Subscripted); ok && !slices.ContainsFunc(next[0].within, qualifier.isQuantifier) {
		next[0].thunk = &thunk{expr: step.Action, scope: next[0].scope}
	}
	for _, c := range next {
		if len(c.within) > 0 && len(next[0].within) == 0 { // it only restricts the steps of the first
			nextTrees = append(nextTrees, e.testOfClause(c, false))
		} else {
			nextTrees = append(nextTrees, e.buildClause(c, scope{}))
		}
	}
	for _, c := range always {
		initTrees, nextTrees = append(initTrees, e.testOfClause(c, true)), append(nextTrees, e.testOfClause(c, true))
	}
	return &Behaviour{Init: e.newRelation(initTrees), Next: e.newRelation(nextTrees), InitName: nameOf(init), NextName: nameOf(next)}
}

func outermostFirst(clauses []clause) []clause {
	slices.SortStableFunc(clauses, func(a, b clause) int { return len(a.within) - len(b.within) })
	return clauses
}

// nameOf returns the name that the first clause is, unless another stands beside it.
func nameOf(clauses []clause) string {
	isAlone := len(clauses) == 1 || len(clauses[1].within) > len(clauses[0].within)
	if apply, ok := clauses[0].expr.(*syntax.Apply); ok && isAlone && len(apply.Args) == 0 {
		return apply.Text()
	}
	return ""
}

// A Predicate is a formula about a state or a step, split into its conjuncts.
type Predicate struct {
	e         *Evaluator
	whole     []clause
	conjuncts []conjunct
	meter     *profile.Meter // that the conjuncts are wrapped for, or nil
}

type conjunct struct {
	holds       func() bool
	variables   model.Variables
	volatile    bool
	isAlwaysDue bool // it is tested whichever variables have changed
	span        syntax.Span
}

// Predicate returns a definition that the .cfg file names.
func (e *Evaluator) Predicate(name *syntax.Name) *Predicate {
	return e.newPredicate([]clause{{thunk: e.named(name)}})
}

// Initially returns the part of f about the first state, or nil.
func (f *Formula) Initially() *Predicate { return f.e.newPredicate(f.states) }

// EachStep returns the part of f about every step, or nil.
func (f *Formula) EachStep() *Predicate { return f.e.newPredicate(f.steps) }

// Always returns the part of f about every state, or nil.
func (f *Formula) Always() *Predicate { return f.e.newPredicate(f.always) }

func (e *Evaluator) newPredicate(whole []clause) *Predicate {
	if len(whole) == 0 {
		return nil
	}
	p := &Predicate{e: e, whole: whole}
	for _, c := range whole {
		p.split(c.expr, c.scope, c.within)
	}
	return p
}

func (p *Predicate) split(expr syntax.Expr, s scope, within []qualifier) {
	defer p.e.nest(expr)()
	var parts []*thunk
	// Taking apart a LET or a call would cost it its caches.
	if apply, ok := expr.(*syntax.Apply); ok && (len(apply.Args) == 0 || apply.Name == `/\`) {
		parts, _ = p.e.conjunctsOf(expr, s)
	}
	for _, part := range parts {
		p.split(part.expr, part.scope, within)
	}
	if parts == nil {
		c := p.e.compile(expr, s)
		p.conjuncts = append(p.conjuncts, conjunct{
			holds:       p.e.qualified(within, p.e.testOfStep(expr, s, c)),
			variables:   c.current | c.next,
			volatile:    c.volatile,
			isAlwaysDue: c.volatile || !c.readsState() || p.e.plain,
			span:        expr.Where(),
		})
	}
}

// Truth returns a predicate with no conjuncts.
func (e *Evaluator) Truth() *Predicate { return &Predicate{e: e} }

// Conjoin adds the conjuncts of another predicate, which may be nil. Neither may have been evaluated.
func (p *Predicate) Conjoin(other *Predicate) {
	if other != nil {
		p.whole, p.conjuncts = append(p.whole, other.whole...), append(p.conjuncts, other.conjuncts...)
	}
}

// HoldsIn evaluates p in a state. Unless changed is Everything, p is known to hold in
// a state that differs only in those variables.
func (p *Predicate) HoldsIn(state model.State, changed model.Variables) bool {
	e := p.e
	current, next := e.current, e.next
	e.current, e.next = state, e.unset
	holds := p.holds(changed)
	e.current, e.next = current, next
	return holds
}

// AsksTheRun reports whether p uses TLCGet, or anything else that the state does not settle.
func (p *Predicate) AsksTheRun() bool {
	return slices.ContainsFunc(p.conjuncts, func(c conjunct) bool { return c.volatile })
}

// HoldsOfStep evaluates p on the step that a search has found.
func (p *Predicate) HoldsOfStep() bool { return len(p.conjuncts) == 0 || p.holds(model.Everything) }

func (p *Predicate) holds(changed model.Variables) bool {
	if p.meter != p.e.meter {
		p.startMeter()
	}
	conjuncts := p.conjuncts
	for i := range conjuncts {
		if c := &conjuncts[i]; (c.variables&changed != 0 || c.isAlwaysDue) && !c.holds() {
			return false
		}
	}
	return true
}

// Explain says why p is false of a state, or of a step if to is not nil.
func (p *Predicate) Explain(from, to model.State) *blame.Finding {
	e, f := p.e, &blame.Finding{}
	e.start(from, &Query{})
	copy(e.next, to)
	r := e.record(f)
	for _, c := range p.whole {
		n := e.buildThunk(c.thunk, scope{})
		if e.qualified(c.within, e.testOf(n))() {
			continue
		}
		if step, ok := n.expr.(*syntax.Subscripted); ok && n.kind == disjunction {
			// The step changes the subscript, so it is the action that should hold.
			(&linker{Evaluator: e, records: true}).link(n.children[0], false, deadEnd)()
			r.describeChange(&thunk{expr: step.Subscript, scope: n.scope})
		} else {
			r.blame(n, nil)
		}
		for _, around := range c.within { // the case in which it has failed
			for name, register := range around.binders.variables {
				f.AddPart(name, *register)
			}
		}
		break
	}
	clear(e.next)
	e.recorder = nil
	return f
}

// describeChange adds to a finding what became of the subscript of [A]_v.
func (r *recorder) describeChange(subscript *thunk) {
	text := subscript.expr.Where().Text()
	for _, primed := range []bool{false, true} {
		c := r.force(subscript, scope{primed: primed})
		r.best.Involves |= c.current
		if primed {
			text += "'"
		}
		r.try(func() { r.best.AddPart(text, c.run()) })
	}
}

// CheckAssumptions fails at the first ASSUME of the root module, or of one that it
// extends, that is false.
func (e *Evaluator) CheckAssumptions() {
	for _, assumption := range e.spec.Program.Root.Assumptions {
		p := e.newPredicate([]clause{{thunk: &thunk{expr: assumption.Body, scope: scope{module: e.root}}}})
		if p.HoldsIn(e.current, model.Everything) {
			continue
		}
		f, details := p.Explain(nil, nil), ""
		for _, part := range f.Parts {
			details += "; " + part.Text + " is " + part.Value.String()
		}
		refuse(f.Conjunct, "this ASSUME is false with the constants of %s%s", e.spec.Config.File.Path, details)
	}
}
