package names

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// languageOperators has the arity of each operator that no module defines.
var languageOperators = map[string]int{
	"TRUE": 0, "FALSE": 0, "BOOLEAN": 0, "STRING": 0, "@": 0,
	"~": 1, "SUBSET": 1, "UNION": 1, "DOMAIN": 1, "'": 1, "UNCHANGED": 1, "ENABLED": 1, "[]": 1, "<>": 1,
	`/\`: 2, `\/`: 2, "=>": 2, "<=>": 2, "=": 2, "#": 2, `\in`: 2, `\notin`: 2, `\subseteq`: 2,
	`\cup`: 2, `\cap`: 2, `\`: 2, `\X`: 2, `\cdot`: 2, "~>": 2, "-+->": 2,
}

// argument resolves what is passed for a parameter of some arity.
func (r *resolver) argument(e syntax.Expr, arity int, in *scope) {
	if arity == 0 {
		r.expr(e, in)
		return
	}
	if lambda, ok := e.(*syntax.Lambda); ok {
		checkArity(e, "this LAMBDA", len(lambda.Params), 0, arity)
		r.expr(lambda.Body, in.inner(lambda.Params...))
		return
	}
	apply, ok := e.(*syntax.Apply)
	if !ok || len(apply.Args) > 0 {
		fail(e, "expected the name of an operator with %s here, or a LAMBDA", count(arity, "argument"))
	}
	r.apply(apply, arity, in)
}

// apply resolves the use of a name where an operator of some arity is expected, or a
// value if that is 0.
func (r *resolver) apply(e *syntax.Apply, expected int, in *scope) {
	if arity, ok := languageOperators[e.Name]; ok && len(e.Prefix) == 0 {
		r.applyLanguageOperator(e, arity, expected, in)
		return
	}
	path := append(slices.Clip(e.Prefix), syntax.Selector{Span: e.Span, Name: e.Name, Args: e.Args})
	symbol := r.follow(path, expected, in)
	r.program.Uses[e] = symbol
	if r.functions[symbol] {
		symbol.Recursive = true
	}
	arities := parameterArities(symbol)
	for i, arg := range e.AllArgs() {
		r.argument(arg, arities[i], in)
	}
}

func (r *resolver) applyLanguageOperator(e *syntax.Apply, arity, expected int, in *scope) {
	if e.Name == "@" && !in.inExcept {
		fail(e, "@ has a meaning only in the new value of an EXCEPT clause")
	}
	isList := len(e.Args) > 0 && (e.Name == `/\` || e.Name == `\/` || e.Name == `\X`)
	if !isList {
		checkArity(e, e.Name, arity, len(e.Args), expected)
	}
	for _, arg := range e.Args {
		r.expr(arg, in)
	}
}

// follow returns the symbol that a path such as I(a)!J!Op(b)!1 leads to, and checks the
// number of arguments at each of its steps.
func (r *resolver) follow(path []syntax.Selector, expected int, in *scope) *Symbol {
	symbol := in.lookup(path[0].Name)
	if symbol == nil {
		fail(path[0], "unknown name %s%s", path[0].Name, adviseOnUnknown(path[0], in))
	}
	instances, symbol := unwrap(symbol)
	for symbol.Kind == InstanceName {
		if len(path) == 1 {
			fail(path[0], "%s is an instance of a module: name one of its definitions, as in %s!Name", path[0].Name, path[0].Name)
		}
		checkArity(path[0], path[0].Name, symbol.Arity, len(path[0].Args), 0)
		path = path[1:]
		more, member := unwrap(r.member(symbol.Instance, path[0]))
		instances = slices.Concat(instances, []*Instance{symbol.Instance}, more)
		symbol = member
	}
	if len(path) == 1 {
		checkArity(path[0], path[0].Name, symbol.Arity, len(path[0].Args), expected)
	} else {
		symbol = r.subexpression(symbol, path, expected)
	}
	for _, instance := range slices.Backward(instances) {
		symbol = r.through(instance, symbol, in)
	}
	return symbol
}

// member returns the definition that a selector names in an instanced module.
func (r *resolver) member(instance *Instance, selector syntax.Selector) *Symbol {
	m := r.modules[instance.Module]
	moduleName := m.Syntax.Name.Text
	symbol := m.exports[selector.Name]
	switch {
	case symbol == nil && m.Symbols[selector.Name] != nil:
		fail(selector, "%s is LOCAL to module %s", selector.Name, moduleName)
	case symbol == nil:
		fail(selector, "module %s does not define %s%s",
			moduleName, selector.Name, suggest(selector.Name, slices.Sorted(maps.Keys(m.exports))))
	case isDeclared(symbol):
		fail(selector, "%s is a constant or variable of module %s, and ! can only name a definition", selector.Name, moduleName)
	}
	return symbol
}

// checkArity checks an operator that is applied to some arguments or, if expected is not
// 0, passed as an operator of that arity.
func checkArity(at syntax.Node, name string, arity, given, expected int) {
	if expected > 0 && arity != expected {
		fail(at, "expected an operator with %s here, but %s takes %d", count(expected, "argument"), name, arity)
	}
	if expected == 0 && arity != given {
		fail(at, "%s takes %s, but is given %d", name, count(arity, "argument"), given)
	}
}

// parameterArities returns the arity of each parameter of a symbol.
func parameterArities(symbol *Symbol) []int {
	switch symbol.Kind {
	case Native:
		return symbol.Operator.Params
	case Defined:
		return aritiesOf(symbol.Definition.Params)
	case Instanced:
		return append(aritiesOf(symbol.Instance.Syntax.Params), parameterArities(symbol.Inner)...)
	default:
		return make([]int, symbol.Arity)
	}
}

func aritiesOf(names []*syntax.Name) []int {
	arities := make([]int, len(names))
	for i, name := range names {
		arities[i] = name.Arity
	}
	return arities
}

// count returns a phrase such as "1 argument" or "2 arguments".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
