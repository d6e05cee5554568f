package names

import (
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// An instancedKey identifies a symbol of the kind Instanced.
type instancedKey struct {
	instance *Instance
	inner    *Symbol
}

func (r *resolver) instance(tree *syntax.Instance, in *scope) {
	m := r.use(tree.Module, in)
	instance := &Instance{
		Syntax: tree,
		Module: m.Module,
		InLet:  in.let != nil,
		With:   r.substitutions(tree, m, in.inner(tree.Params...)),
	}
	if tree.Name != nil {
		symbol := in.newSymbol(InstanceName, tree.Name, len(tree.Params))
		symbol.Instance = instance
		r.introduce(symbol, in, tree.Local)
		return
	}
	for _, name := range slices.Sorted(maps.Keys(m.exports)) {
		symbol := m.exports[name]
		if isDeclared(symbol) {
			continue
		}
		if len(instance.With) > 0 && r.mayUseParameters(symbol) {
			symbol = r.through(instance, symbol, in)
		}
		r.bringIn(symbol, in, tree.Local, tree.Module)
	}
}

// mayUseParameters reports whether any constant or variable is in scope where a symbol is defined.
func (r *resolver) mayUseParameters(symbol *Symbol) bool {
	home := r.modules[symbol.Module]
	return home.nested || len(home.Constants)+len(home.Variables) > 0
}

// substitutions returns an expression for each constant and variable of m.
func (r *resolver) substitutions(tree *syntax.Instance, m *module, in *scope) map[*Symbol]syntax.Expr {
	parameters := m.parameters()
	arities := map[string]int{}
	for _, parameter := range parameters {
		arities[parameter.Name.Text] = parameter.Arity
	}
	given := map[string]syntax.Expr{}
	for _, substitution := range tree.With {
		name := substitution.Name
		arity, known := arities[name.Text]
		if !known {
			fail(name, "module %s has no constant or variable %s%s",
				tree.Module.Text, name.Text, suggest(name.Text, slices.Sorted(maps.Keys(arities))))
		}
		if given[name.Text] != nil {
			fail(name, "%s is substituted twice", name.Text)
		}
		r.argument(substitution.By, arity, in)
		given[name.Text] = substitution.By
	}
	with := map[*Symbol]syntax.Expr{}
	for _, parameter := range parameters {
		by := given[parameter.Name.Text]
		if by == nil {
			by = r.defaultSubstitution(tree, parameter, in)
		}
		with[parameter] = by
	}
	return with
}

func (r *resolver) defaultSubstitution(tree *syntax.Instance, parameter *Symbol, in *scope) syntax.Expr {
	name := parameter.Name.Text
	symbol := in.lookup(name)
	if symbol == nil {
		fail(tree.Module, "module %s needs a substitution for %s: write WITH %s <- ..., or define %s before this INSTANCE",
			tree.Module.Text, name, name, name)
	}
	if symbol.Arity != parameter.Arity {
		fail(tree.Module, "%s takes %s in module %s, but %d here",
			name, count(parameter.Arity, "argument"), tree.Module.Text, symbol.Arity)
	}
	by := &syntax.Apply{Span: tree.Module.Span, Name: name}
	r.argument(by, parameter.Arity, in)
	return by
}

// through returns inner as it is seen through an instance.
func (r *resolver) through(instance *Instance, inner *Symbol, in *scope) *Symbol {
	key := instancedKey{instance, inner}
	if r.instanced[key] == nil {
		r.instanced[key] = seenThrough(instance, inner, in.module.Module)
	}
	return r.instanced[key]
}

func seenThrough(instance *Instance, inner *Symbol, from *Module) *Symbol {
	return &Symbol{
		Kind:     Instanced,
		Name:     inner.Name,
		Module:   from,
		Arity:    len(instance.Syntax.Params) + inner.Arity,
		Instance: instance,
		Inner:    inner,
	}
}

// unwrap returns the instances that a symbol is seen through, outermost first, and the symbol within.
func unwrap(symbol *Symbol) ([]*Instance, *Symbol) {
	var instances []*Instance
	for symbol.Kind == Instanced {
		instances = append(instances, symbol.Instance)
		symbol = symbol.Inner
	}
	return instances, symbol
}
