package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/library"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// compile returns the code that gives the value of an expression.
func (e *Evaluator) compile(expr syntax.Expr, s scope) *code {
	defer e.nest(expr)()
	s.caching = cacheAll
	return e.folded(e.compileForm(expr, s))
}

func (e *Evaluator) compileAll(exprs []syntax.Expr, s scope) []*code {
	codes := make([]*code, len(exprs))
	for i, expr := range exprs {
		codes[i] = e.compile(expr, s)
	}
	return codes
}

func (e *Evaluator) compileForm(expr syntax.Expr, s scope) *code {
	switch expr := expr.(type) {
	case *syntax.Apply:
		return e.compileExpansion(e.expand(expr, s))
	case *syntax.Number:
		return literal(value.Int(expr.Value))
	case *syntax.String:
		return literal(e.Names.String(expr.Value))
	case *syntax.Label:
		return e.compile(expr.Body, s)
	case *syntax.Let:
		inner, caches := e.enterLet(expr, s)
		return entering(caches, e.compile(expr.Body, inner))
	case *syntax.If:
		return e.compileChoice(expr, []syntax.Expr{expr.Condition}, []syntax.Expr{expr.Then}, expr.Else, s)
	case *syntax.Case:
		return e.compileChoice(expr, expr.Conditions, expr.Values, expr.Other, s)
	case *syntax.Quantifier:
		return e.compileQuantifier(expr, s)
	case *syntax.Choose:
		return e.compileChoose(expr, s)
	case *syntax.Filter:
		return e.compileFilter(expr, s)
	case *syntax.Image:
		return e.compileImage(expr, s)
	case *syntax.SetLiteral:
		return e.compileSet(expr, s)
	case *syntax.Function:
		return e.compileFunction(expr, s)
	case *syntax.Tuple:
		return e.tupleOf(e.compileAll(expr.Items, s))
	case *syntax.Record:
		return e.compileRecord(expr, s)
	case *syntax.FunctionSet:
		domain, codomain := e.compile(expr.Domain, s), e.compile(expr.Range, s)
		return e.binary(expr, domain, codomain, value.Functions).as("function set", domain, codomain)
	case *syntax.Index:
		return e.compileIndex(expr, s)
	case *syntax.Except:
		return e.compileExcept(expr, s)
	case *syntax.Subscripted:
		return e.compileSubscripted(expr, s)
	case *syntax.Unsupported:
		return e.failing(expr, "%s cannot be evaluated", expr.What)
	}
	return e.failing(expr, "an operator stands where a value is needed")
}

func (e *Evaluator) compileExpansion(x *expansion) *code {
	var c *code
	switch {
	case x.thunk != nil:
		c = e.force(x.thunk, x.scope)
	case x.body != nil:
		c = e.compile(x.body, x.scope)
	case x.symbol == nil:
		c = e.compileOperator(x)
	case x.symbol.Kind == names.Variable:
		c = e.readVariable(x.apply, slices.Index(e.spec.Variables, x.symbol), x.scope.primed)
	case x.symbol.Operator == library.Trace:
		c = e.compileTrace(x)
	case x.symbol.Kind == names.Native:
		c = e.compileNative(x)
	case x.symbol.Kind == names.Constant:
		c = e.failing(x.apply, "the constant %s has no value; give it one in the .cfg file", x.symbol.Name.Text)
	case x.symbol.Definition.IsFunction:
		c = e.compileDefinedFunction(x)
	default:
		c = e.summing(x, e.callRecursive(x, e.forceValues(x)))
	}
	return entering(x.caches, c)
}

func (e *Evaluator) readVariable(at *syntax.Apply, index int, primed bool) *code {
	if index < 0 {
		return e.failing(at, "%s is no variable of the root module", at.Name)
	}
	c := &code{variable: &variableUse{index, primed}}
	state, mistake := &e.current, "the variable %s has no value here"
	if primed {
		state, mistake = &e.next, "the new value of %[1]s is read before it is given one; a conjunct such as %[1]s' = … (in Init, %[1]s = …) must come first"
		c.next = model.Only(index)
	} else {
		c.current = model.Only(index)
	}
	unset := e.failing(at, mistake, e.spec.Variables[index].Name.Text).run
	c.run = func() value.Value {
		if e.table != nil {
			return e.readWhole(c)
		}
		if v := (*state)[index]; v.IsDefined() {
			return v
		}
		return unset()
	}
	return c
}

// predicate returns the test of code that must be boolean.
//
//go:noinline
func (e *Evaluator) predicate(at syntax.Node, c *code) func() bool {
	if c.test != nil {
		return c.test
	}
	place, run := e.place(at), c.run
	return func() bool {
		v := run()
		e.at = place
		return v.Bool()
	}
}

//go:noinline
func (e *Evaluator) unary(at syntax.Node, a *code, operation func(value.Value) value.Value) *code {
	place, argument := e.place(at), e.operandOf(a)
	return &code{uses: a.uses, run: func() value.Value {
		v := argument.get()
		e.at = place
		return operation(v)
	}}
}

//go:noinline
func (e *Evaluator) binary(at syntax.Node, a, b *code, operation func(x, y value.Value) value.Value) *code {
	place, left, right := e.place(at), e.operandOf(a), e.operandOf(b)
	return &code{uses: usesOf(a, b), run: func() value.Value {
		x, y := left.get(), right.get()
		e.at = place
		return operation(x, y)
	}}
}

//go:noinline
func (e *Evaluator) relation(at syntax.Node, a, b *code, holds func(x, y value.Value) bool) *code {
	place, left, right := e.place(at), e.operandOf(a), e.operandOf(b)
	return boolean(usesOf(a, b), func() bool {
		x, y := left.get(), right.get()
		e.at = place
		return holds(x, y)
	})
}

const noTrueArm = "no condition of this CASE is true, and it has no OTHER"

// compileChoice compiles IF and CASE, which take the first arm whose condition is true.
func (e *Evaluator) compileChoice(at syntax.Node, conditions, arms []syntax.Expr, other syntax.Expr, s scope) *code {
	var c *code
	if other != nil {
		c = e.compile(other, s)
	} else {
		c = e.failing(at, noTrueArm)
		c.volatile = false
	}
	for i, expr := range slices.Backward(conditions) {
		condition, arm := e.compile(expr, s), e.compile(arms[i], s)
		test, then, otherwise := e.predicate(expr, condition), arm.run, c.run
		rest := c
		c = &code{uses: usesOf(condition, arm, rest), run: func() value.Value {
			if test() {
				return then()
			}
			return otherwise()
		}}
		c.as("IF", condition, arm, rest)
		if arm.entry != nil || rest.entry != nil {
			ofArm, ofRest := e.entryOf(arm), e.entryOf(rest)
			c.entry = func(keys, place int) value.Value {
				if test() {
					return ofArm(keys, place)
				}
				return ofRest(keys, place)
			}
		}
	}
	return c
}

func (e *Evaluator) compileSet(expr *syntax.SetLiteral, s scope) *code {
	items, place := e.compileAll(expr.Items, s), e.place(expr)
	if len(items) == 1 {
		c := e.unary(expr, items[0], value.Singleton)
		c.only = items[0]
		return c
	}
	return &code{uses: usesOf(items...), run: func() value.Value {
		elements := make([]value.Value, len(items))
		for i, item := range items {
			elements[i] = item.run()
		}
		e.at = place
		return value.SetLiteral(elements)
	}}
}
