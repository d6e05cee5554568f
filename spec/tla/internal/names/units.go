package names

import (
	"maps"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla/internal/library"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// module resolves a module. For a nested one, outer is the scope that it stands in.
func (r *resolver) module(tree *syntax.Module, builtIn *library.Module, outer *scope) *module {
	m := &module{
		Module:     &Module{Syntax: tree, Symbols: map[string]*Symbol{}},
		builtIn:    builtIn != nil,
		nested:     outer != nil,
		exports:    map[string]*Symbol{},
		submodules: map[string]*module{},
	}
	r.modules[m.Module] = m
	in := &scope{outer: outer, module: m, symbols: m.Symbols}
	for _, name := range tree.Extends {
		r.extend(name, in)
	}
	if builtIn != nil {
		for _, operator := range builtIn.Operators {
			name := &syntax.Name{Span: tree.Name.Span, Text: operator.Name, Arity: len(operator.Params)}
			symbol := in.newSymbol(Native, name, name.Arity)
			symbol.Operator = operator
			m.Symbols[name.Text] = symbol
			m.exports[name.Text] = symbol
		}
	}
	r.units(tree.Units, in)
	r.register(m)
	return m
}

func (r *resolver) extend(name *syntax.Name, in *scope) {
	m, extended := in.module, r.use(name, in)
	for _, key := range slices.Sorted(maps.Keys(extended.exports)) {
		r.bringIn(extended.exports[key], in, false, name)
	}
	maps.Copy(m.submodules, extended.submodules)
	m.Constants = appendMissing(m.Constants, extended.Constants)
	m.Variables = appendMissing(m.Variables, extended.Variables)
	m.Assumptions = appendMissing(m.Assumptions, extended.Assumptions)
}

func appendMissing[T comparable](list, more []T) []T {
	present := map[T]bool{}
	for _, item := range list {
		present[item] = true
	}
	for _, item := range more {
		if !present[item] {
			list = append(list, item)
		}
	}
	return list
}

// units resolves the units of a module or of a LET.
func (r *resolver) units(units []syntax.Unit, in *scope) {
	for i, unit := range units {
		switch unit := unit.(type) {
		case *syntax.Declaration:
			r.declaration(unit, in)
		case *syntax.Recursive:
			for _, name := range unit.Names {
				r.recursive(name, units[i+1:], in)
			}
		case *syntax.Definition:
			r.definition(unit, in)
			r.keepBuiltIn(unit, in)
		case *syntax.Instance:
			r.instance(unit, in)
		case *syntax.Assumption:
			r.assumption(unit, in)
		case *syntax.Module:
			in.module.submodules[unit.Name.Text] = r.module(unit, nil, in)
		}
	}
}

func (r *resolver) declaration(declaration *syntax.Declaration, in *scope) {
	kind, list := Constant, &in.module.Constants
	if declaration.Variables {
		kind, list = Variable, &in.module.Variables
	}
	for _, name := range declaration.Names {
		if old := in.symbols[name.Text]; old != nil && old.Kind == kind && old.Arity == name.Arity {
			continue // SANY only warns of a repeated declaration.
		}
		symbol := in.newSymbol(kind, name, name.Arity)
		r.introduce(symbol, in, false)
		*list = append(*list, symbol)
	}
}

func findDefinition(units []syntax.Unit, name string) *syntax.Definition {
	for _, unit := range units {
		if definition, ok := unit.(*syntax.Definition); ok && definition.Name.Text == name {
			return definition
		}
	}
	return nil
}

// recursive brings a definition from among the later units into scope ahead of its place.
func (r *resolver) recursive(name *syntax.Name, later []syntax.Unit, in *scope) {
	definition := findDefinition(later, name.Text)
	if definition == nil {
		fail(name, "%s is declared RECURSIVE, but no definition of it follows", name.Text)
	}
	if len(definition.Params) != name.Arity {
		fail(definition.Name, "%s is declared RECURSIVE with %s, but is defined with %d",
			name.Text, count(name.Arity, "parameter"), len(definition.Params))
	}
	r.define(definition, in).Recursive = true
}

// define brings the name of a definition into scope, unless a RECURSIVE has done so.
func (r *resolver) define(definition *syntax.Definition, in *scope) *Symbol {
	if symbol := r.program.Definitions[definition]; symbol != nil {
		return symbol
	}
	symbol := in.newSymbol(Defined, definition.Name, len(definition.Params))
	symbol.Definition = definition
	r.introduce(symbol, in, definition.Local)
	r.program.Definitions[definition] = symbol
	if in.let != nil {
		r.lets[symbol] = in.let
	}
	return symbol
}

func (r *resolver) definition(definition *syntax.Definition, in *scope) {
	switch {
	case definition.IsFunction:
		symbol := r.define(definition, in)
		r.functions[symbol] = true
		r.expr(definition.Body, in)
		delete(r.functions, symbol)
	case isTheorem(definition):
		r.theorem(definition, in)
	default:
		r.expr(definition.Body, in.inner(definition.Params...))
		r.define(definition, in)
	}
}

// theorem resolves a named theorem. It may use operators of the proof system that are
// not built in, so a mistake in it counts only if it is evaluated.
func (r *resolver) theorem(theorem *syntax.Definition, in *scope) {
	mistake := syntax.Try(func() { r.expr(theorem.Body, in) })
	if mistake != nil {
		r.depth = 0
		theorem.Body = &syntax.Unsupported{
			Span: theorem.Body.Where(),
			What: "a theorem that does not resolve (" + mistake.Message + ")",
		}
	}
	r.define(theorem, in)
}

func isTheorem(definition *syntax.Definition) bool {
	beforeName := definition.File.Text[definition.Start:definition.Name.Start]
	return slices.ContainsFunc([]string{"THEOREM", "LEMMA", "PROPOSITION", "COROLLARY", "AXIOM"}, func(keyword string) bool {
		return strings.HasPrefix(beforeName, keyword) && len(definition.Params) == 0
	})
}

func (r *resolver) assumption(assumption *syntax.Assumption, in *scope) {
	r.expr(assumption.Body, in)
	in.module.Assumptions = append(in.module.Assumptions, assumption)
	if assumption.Name != nil {
		r.define(&syntax.Definition{Span: assumption.Span, Name: assumption.Name, Body: assumption.Body}, in)
	}
}
