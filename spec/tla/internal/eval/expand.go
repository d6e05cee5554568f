package eval

import (
	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// An expansion is what the use of a name comes down to. It is one of:
//
//   - a thunk, for a name with no arguments that stands for an expression or a value;
//   - a body, for an operator whose parameters are bound in scope;
//   - a symbol alone, for a variable, a recursive or function definition, or an
//     operator that is written in Go;
//   - none of those, for an operator of the language, which apply names.
type expansion struct {
	apply  *syntax.Apply
	thunk  *thunk
	body   syntax.Expr
	symbol *names.Symbol // also set beside the thunk or body of a definition
	args   []*thunk
	scope  scope
	caches []*value.Value // to clear before it is evaluated
}

// inner returns the expression that x stands for, or nil.
func (x *expansion) inner() (syntax.Expr, scope) {
	if x.thunk != nil {
		return x.thunk.expr, x.thunk.usedIn(x.scope)
	}
	return x.body, x.scope
}

// name returns that of the definition that was expanded, or "".
func (x *expansion) name() string {
	switch {
	case x.symbol == nil || x.symbol.Kind != names.Defined:
		return ""
	case x.symbol.InLet:
		return x.symbol.Name.Text
	}
	return x.scope.module.prefix + x.symbol.Name.Text
}

// isFunctionDefinition reports whether x, which may be nil, is an f of f[x \in S] == e.
func (x *expansion) isFunctionDefinition() bool {
	return x != nil && x.thunk == nil && x.symbol != nil && x.symbol.Kind == names.Defined && x.symbol.Definition.IsFunction
}

// expand looks up what an Apply stands for.
func (e *Evaluator) expand(apply *syntax.Apply, s scope) *expansion {
	x := &expansion{args: argumentsOf(apply, s), scope: s}
	e.expandName(x, apply)
	return x
}

func (e *Evaluator) expandName(x *expansion, apply *syntax.Apply) {
	x.apply = apply
	if symbol := e.spec.Program.Uses[apply]; symbol != nil {
		e.expandSymbol(x, symbol)
	} else if apply.Name == exceptName.Text {
		x.thunk = x.scope.find(exceptName)
	}
}

func (e *Evaluator) expandSymbol(x *expansion, symbol *names.Symbol) {
	defer e.nest(x.apply)()
	if !e.expandOverride(x, symbol) {
		e.expandAsWritten(x, symbol)
	}
}

// expandAsWritten expands a symbol whatever the .cfg file gives for it.
func (e *Evaluator) expandAsWritten(x *expansion, symbol *names.Symbol) {
	switch symbol.Kind {
	case names.Parameter:
		e.expandThunk(x, x.scope.find(symbol.Name))
	case names.Constant, names.Variable:
		if t := x.scope.module.substitute(symbol); t != nil {
			e.expandThunk(x, t)
		} else {
			x.symbol = symbol
		}
	case names.Instanced:
		e.enterInstance(x, symbol.Instance)
		// As in TLC, Op <- Other leaves I!Op alone, so that Other can be defined by it.
		if o := e.spec.Overrides[symbol.Inner]; o != nil && !o.Everywhere {
			e.expandAsWritten(x, symbol.Inner)
		} else {
			e.expandSymbol(x, symbol.Inner)
		}
	case names.Defined:
		e.expandDefinition(x, symbol)
	default:
		x.symbol = symbol
	}
}

// expandThunk expands a name that stands for an expression or an operator.
func (e *Evaluator) expandThunk(x *expansion, t *thunk) {
	if t == nil {
		refuse(x.apply, "%s has no value here", x.apply.Name)
	}
	if len(x.args) == 0 {
		x.thunk = t
		return
	}
	x.scope = t.usedIn(x.scope)
	switch operator := t.expr.(type) {
	case *syntax.Lambda:
		x.body = operator.Body
		e.bind(x, operator.Params)
	case *syntax.Apply:
		x.args = append(argumentsOf(operator, t.scope), x.args...) // only its prefix has any
		e.expandName(x, operator)
	default:
		refuse(x.apply, "%s is given arguments, but stands for no operator", x.apply.Name)
	}
}

// bind gives the first arguments of x to some parameters.
func (e *Evaluator) bind(x *expansion, params []*syntax.Name) {
	if len(x.args) < len(params) {
		refuse(x.apply, "%s needs %d arguments", x.apply.Name, len(params))
	}
	for i, param := range params {
		if param.Arity == 0 {
			x.args[i], x.caches = e.share(x.args[i], x.scope, x.caches)
		}
		x.scope = x.scope.with(param, x.args[i])
	}
}

func (e *Evaluator) expandDefinition(x *expansion, symbol *names.Symbol) {
	d, module := symbol.Definition, x.scope.module
	x.symbol = symbol
	if !symbol.InLet {
		x.scope = x.scope.topLevel(module)
	}
	switch {
	case symbol.Recursive || d.IsFunction:
	case len(d.Params) > 0:
		x.body = d.Body
		e.bind(x, d.Params)
	case symbol.InLet:
		x.thunk = x.scope.find(d.Name)
		if x.thunk == nil { // a RECURSIVE definition uses it from above
			x.body = d.Body
		}
	default:
		if module.definitions[symbol] == nil {
			if module.definitions == nil {
				module.definitions = map[*names.Symbol]*thunk{}
			}
			module.definitions[symbol] = &thunk{expr: d.Body, scope: scope{module: module}, memo: new(memo)}
		}
		x.thunk = module.definitions[symbol]
	}
}

// enterInstance moves x into the module of an INSTANCE.
func (e *Evaluator) enterInstance(x *expansion, instance *names.Instance) {
	outer, params := x.scope.module, instance.Syntax.Params
	if !instance.InLet {
		x.scope = x.scope.topLevel(outer)
	}
	e.bind(x, params)
	x.args = x.args[len(params):]
	module := outer.instances[instance]
	if module == nil {
		module = &instantiation{outer: outer, prefix: outer.prefix, substitutions: map[*names.Symbol]*thunk{}}
		if name := instance.Syntax.Name; name != nil {
			module.prefix += name.Text + "!"
		}
		for symbol, expr := range instance.With {
			module.substitutions[symbol] = &thunk{expr: expr, scope: x.scope, memo: new(memo)}
		}
		if len(params) == 0 && !instance.InLet {
			if outer.instances == nil {
				outer.instances = map[*names.Instance]*instantiation{}
			}
			outer.instances[instance] = module
		}
	}
	x.scope = x.scope.topLevel(module)
}

// seeThrough follows the names and labels that only stand for another expression.
// If it ends at a name, it returns the expansion of that too.
func (e *Evaluator) seeThrough(expr syntax.Expr, s scope) (syntax.Expr, scope, *expansion) {
	for {
		if label, ok := expr.(*syntax.Label); ok {
			expr = label.Body
			continue
		}
		apply, ok := expr.(*syntax.Apply)
		if !ok || len(apply.Args) > 0 {
			return expr, s, nil
		}
		x := e.expand(apply, s)
		if x.thunk == nil || x.thunk.expr == nil || len(x.caches) > 0 {
			return expr, s, x
		}
		expr, s = x.inner()
	}
}
