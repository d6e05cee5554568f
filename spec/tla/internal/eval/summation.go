package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file gives the table of a fold to the usual recursive sum over a set:
//
//	Sum(f, S) == IF S = {} THEN 0 ELSE LET x == CHOOSE y \in S : TRUE IN f[x] + Sum(f, S \ {x})

// A summation is the parts of such a definition.
type summation struct {
	set         int // the place of S among the parameters
	element     *syntax.Name
	start, term syntax.Expr
}

// operandsOf returns the two operands of an operator that is built in, or nil for another expression.
func (e *Evaluator) operandsOf(expr syntax.Expr, operator string) []syntax.Expr {
	apply, isApply := expr.(*syntax.Apply)
	if !isApply || apply.Name != operator || len(apply.Args) != 2 || len(apply.Prefix) > 0 {
		return nil
	}
	if symbol := e.spec.Program.Uses[apply]; symbol != nil && (symbol.Kind != names.Native || e.spec.Overrides[symbol] != nil) {
		return nil
	}
	return apply.Args
}

// isUseOf reports whether an expression is a name, with that many arguments.
func (e *Evaluator) isUseOf(expr syntax.Expr, name *syntax.Name, arguments int) bool {
	apply, isApply := expr.(*syntax.Apply)
	if !isApply || len(apply.Args) != arguments || len(apply.Prefix) > 0 {
		return false
	}
	symbol := e.spec.Program.Uses[apply]
	return symbol != nil && symbol.Name == name && e.spec.Overrides[symbol] == nil
}

// summationOf returns nil for a definition of any other form.
func (e *Evaluator) summationOf(d *syntax.Definition) *summation {
	choice, isIf := d.Body.(*syntax.If)
	if !isIf {
		return nil
	}
	test := e.operandsOf(choice.Condition, "=")
	let, isLet := choice.Else.(*syntax.Let)
	if test == nil || !isLet || len(let.Units) != 1 {
		return nil
	}
	set := slices.IndexFunc(d.Params, func(param *syntax.Name) bool { return e.isUseOf(test[0], param, 0) })
	empty, isLiteral := test[1].(*syntax.SetLiteral)
	element, isDefinition := let.Units[0].(*syntax.Definition)
	if set < 0 || !isLiteral || len(empty.Items) > 0 || !isDefinition || !e.picksAny(element, d.Params[set]) {
		return nil
	}
	addends := e.operandsOf(let.Body, "+")
	for i, addend := range addends {
		if e.isCallOnRest(addend, d, set, element.Name) {
			return &summation{set, element.Name, choice.Then, addends[1-i]}
		}
	}
	return nil
}

// picksAny reports whether a definition is x == CHOOSE y \in set : TRUE.
func (e *Evaluator) picksAny(d *syntax.Definition, set *syntax.Name) bool {
	choose, isChoose := d.Body.(*syntax.Choose)
	if !isChoose || len(d.Params) > 0 || choose.Bound.IsTuple || !e.isUseOf(choose.Bound.Set, set, 0) {
		return false
	}
	condition, isApply := choose.Body.(*syntax.Apply)
	return isApply && condition.Name == "TRUE"
}

// isCallOnRest reports whether an expression calls d with its own parameters, but for a
// set that has lost an element.
func (e *Evaluator) isCallOnRest(expr syntax.Expr, d *syntax.Definition, set int, element *syntax.Name) bool {
	call, isApply := expr.(*syntax.Apply)
	if !isApply || !e.isUseOf(call, d.Name, len(d.Params)) {
		return false
	}
	for i, param := range d.Params {
		if i != set && !e.isUseOf(call.Args[i], param, 0) {
			return false
		}
	}
	rest := e.operandsOf(call.Args[set], `\`)
	if rest == nil || !e.isUseOf(rest[0], d.Params[set], 0) {
		return false
	}
	lost, isLiteral := rest[1].(*syntax.SetLiteral)
	return isLiteral && len(lost.Items) == 1 && e.isUseOf(lost.Items[0], element, 0)
}

// summing gives the code of a recursive call a short cut, if the call is of a summation.
func (e *Evaluator) summing(x *expansion, call *code) *code {
	d, s := x.symbol.Definition, x.scope
	if e.plain || e.isSumming || s.recursions != nil || call.volatile || !call.readsState() {
		return call
	}
	sum := e.summationOf(d)
	if sum == nil {
		return call
	}
	e.isSumming = true // the term may call it again
	defer func() { e.isSumming = false }()

	rest, element, total := e.newRegister(), e.newRegister(), e.newRegister()
	for i, param := range d.Params {
		argument := x.args[i]
		if i == sum.set {
			argument = thunkOf(readRegister(rest))
		} else if param.Arity == 0 { // as in a call, it has a value as a whole or none
			c := e.force(argument, x.scope)
			argument = thunkOf(&code{uses: c.uses, run: c.run})
		}
		s = s.with(param, argument)
	}
	set, start := e.force(x.args[sum.set], x.scope), e.compile(sum.start, s)
	term := e.compileBody(sum.term, s.with(sum.element, thunkOf(readRegister(element))))
	if usesOf(start, term).readsAny([]*value.Value{rest}) {
		return call
	}
	add := lambda{[]*value.Value{element, total}, new(code).as("+", readRegister(total), term)}
	shortCut := e.foldSweep(folds["FoldSet"], add, nil, call.uses, e.place(x.apply), s)
	return &code{uses: call.uses, run: func() (result value.Value) {
		e.attempt(func() { result = shortCut([]value.Value{start.run(), set.run()}) })
		if result.IsDefined() {
			return result
		}
		return call.run()
	}}
}
