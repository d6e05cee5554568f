package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/symmetry"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file compiles what the .cfg file gives for constants and definitions, and the
// definitions that it names as functions of a state.

// expandOverride applies what the .cfg file gives for a symbol, if anything.
func (e *Evaluator) expandOverride(x *expansion, symbol *names.Symbol) bool {
	o := e.spec.Overrides[symbol]
	switch {
	case o == nil, x.scope.module.substitute(symbol) != nil:
		return false
	case o.Table != nil:
		x.thunk = thunkOf(e.compileTable(x, o.Table))
	case o.BuiltIn != nil:
		x.thunk = thunkOf(e.compile(o.BuiltIn, scope{}))
	case o.Replacement == nil:
		x.thunk = thunkOf(literal(e.configValue(o.Value)))
	default:
		module := x.scope.module // the substitutions of an instance hold in a replacement too
		if o.Everywhere || symbol.Kind == names.Constant {
			module = e.root
		}
		x.scope = x.scope.topLevel(module)
		e.expandSymbol(x, o.Replacement)
	}
	return true
}

func (e *Evaluator) configValue(expr syntax.Expr) value.Value {
	all := func(items []syntax.Expr) (values []value.Value) {
		for _, item := range items {
			values = append(values, e.configValue(item))
		}
		return values
	}
	switch expr := expr.(type) {
	case *syntax.Apply:
		if expr.Name == "TRUE" || expr.Name == "FALSE" {
			return value.Bool(expr.Name == "TRUE")
		}
		return e.Names.Model(expr.Name)
	case *syntax.SetLiteral:
		return value.NewSet(all(expr.Items))
	case *syntax.Tuple:
		return value.NewSequence(all(expr.Items))
	}
	return e.compile(expr, scope{}).run()
}

// compileTable compiles the use of an operator whose results the .cfg file lists.
func (e *Evaluator) compileTable(x *expansion, table []syntax.Assignment) *code {
	var keys, results []value.Value
	for _, row := range table {
		keys = append(keys, e.configValue(&syntax.Tuple{Items: row.Args}))
		results = append(results, e.configValue(row.Value))
	}
	return e.unary(x.apply, e.tupleOf(e.forceAll(x.args, x.scope)), func(given value.Value) value.Value {
		row := slices.IndexFunc(keys, func(key value.Value) bool { return value.Same(key, given) })
		if row < 0 {
			value.Fail("the .cfg file gives %s no value for the arguments %s", table[0].Name.Text, given)
		}
		return results[row]
	})
}

// Symmetry returns the function that gives the least of the states that the SYMMETRY of
// the .cfg file turns a state into. It returns nil if there is none.
func (e *Evaluator) Symmetry() func(model.State) model.State {
	name := e.spec.Config.Symmetry
	if name == nil {
		return nil
	}
	if e.spec.SymmetryMistake != nil {
		panic(abort{e.spec.SymmetryMistake})
	}
	given, place := e.force(e.named(name), scope{}).run(), e.place(name)
	e.at = place
	group, mistake := symmetry.Generate(name, given)
	if mistake != nil {
		panic(abort{mistake})
	}
	return func(state model.State) model.State {
		e.at = place
		e.spend(len(group))
		return group.Least(state)
	}
}

// StateFunction compiles a definition that the .cfg file names, such as its VIEW.
func (e *Evaluator) StateFunction(name *syntax.Name) func(model.State) value.Value {
	c := e.force(e.named(name), scope{})
	return func(state model.State) value.Value { return e.runIn(c, state) }
}
