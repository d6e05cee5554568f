package eval

import (
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// A Promise is a conjunct of a property that a [Formula] leaves out, since no single
// state or step can break it.
type Promise struct {
	Form      PromiseForm
	Place     syntax.Span
	Variables model.Variables
	// AsksTheRun is set if it uses TLCGet, or anything else that the state does not settle.
	AsksTheRun bool
	ReadsFile  bool

	atRest *code
	e      *Evaluator
}

// A PromiseForm says which states of a behaviour a promise is about.
type PromiseForm uint8

// The forms.
const (
	OtherForm  PromiseForm = iota
	Eventually             // <>P, which any state can meet
	InTheEnd               // <>[]P or []<>P, which the last state settles
	Fairness               // WF and SF alone
)

// Promises returns those of a definition that the .cfg file names.
func (e *Evaluator) Promises(name *syntax.Name) []*Promise { return e.promisesOf(e.named(name)) }

func (e *Evaluator) promisesOf(t *thunk) (promises []*Promise) {
	f := &Formula{e: e}
	f.add(t.expr, t.scope, false)
	if !f.HasMore {
		return nil
	}
	parts, _ := e.conjunctsOf(t.expr, t.scope)
	for _, part := range parts {
		promises = append(promises, e.promisesOf(part)...)
	}
	if parts != nil {
		return promises
	}
	c, operators := e.compileAtRest(t)
	p := &Promise{Place: t.expr.Where(), Variables: c.current, AsksTheRun: c.volatile, ReadsFile: c.readsFile, atRest: c, e: e}
	switch operators {
	case "<>":
		p.Form = Eventually
	case "<>[]", "[]<>":
		p.Form = InTheEnd
	case fairness:
		p.Form = Fairness
	}
	return []*Promise{p}
}

// HoldsAtRest reports whether a behaviour that stays in one state for ever keeps the promise.
func (p *Promise) HoldsAtRest(state model.State) bool { return p.e.runIn(p.atRest, state).Bool() }

// What compileAtRest returns for a formula that is more than a chain of [] and <>.
const (
	fairness = "WF"
	compound = "…"
)

// compileAtRest compiles a temporal formula for a behaviour that never leaves its
// state, where []P and <>P both come down to P. It also returns the temporal operators.
func (e *Evaluator) compileAtRest(t *thunk) (c *code, operators string) {
	t = &thunk{expr: t.expr, scope: t.scope}
	t.scope.caching = cacheNothing
	if c = e.compile(t.expr, t.scope); !c.temporal {
		return c, ""
	}
	parts, x := e.conjunctsOf(t.expr, t.scope)
	if parts != nil {
		return e.joinAtRest(`/\`, parts)
	}
	switch expr := t.expr.(type) {
	case *syntax.Subscripted:
		return boolean(uses{}, func() bool { return true }), fairness
	case *syntax.Quantifier:
		if !expr.Temporal {
			return e.quantifyAtRest(expr, t.scope)
		}
	case *syntax.Apply:
		if x.symbol == nil && len(x.args) > 0 {
			return e.joinAtRest(x.apply.Name, x.args)
		}
	}
	return c, compound
}

func (e *Evaluator) quantifyAtRest(expr *syntax.Quantifier, s scope) (*code, string) {
	all, inner := e.bindAll(expr, expr.Bounds, s)
	body, operators := e.compileAtRest(&thunk{expr: expr.Body, scope: inner})
	if operators == "<>" && expr.Universal { // each element may have a state of its own
		operators = compound
	}
	isUndecided := e.loop(all, func() bool { return body.run().Bool() == expr.Universal })
	return boolean(all.around(body.uses), func() bool { return isUndecided() == expr.Universal }), operators
}

func (e *Evaluator) joinAtRest(operator string, args []*thunk) (*code, string) {
	var u uses
	var tests []func() bool
	var operators string
	for i, arg := range args {
		c, within := e.compileAtRest(arg)
		u.add(c.uses)
		tests = append(tests, e.predicate(arg.expr, c))
		if i > 0 && (within != fairness || operators != fairness) {
			within = compound
		}
		operators = within
	}
	switch operator {
	case "[]", "<>":
		return boolean(u, tests[0]), operator + operators
	case `/\`:
		return boolean(u, allOf(tests)), operators
	case `\/`:
		return boolean(u, anyOf(tests)), operators
	case "~":
		return boolean(u, func() bool { return !tests[0]() }), compound
	case "<=>":
		return boolean(u, func() bool { return tests[0]() == tests[1]() }), compound
	case "=>", "~>", "-+->":
		return boolean(u, func() bool { return !tests[0]() || tests[1]() }), compound
	}
	return e.temporal(args[0].expr), compound
}
