package names

import (
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// With returns a copy of p in which one more expression is resolved, as if it stood at
// the end of the root module. It may also use some parameters, unless the module has
// their names. Those that it does use are returned.
func (p *Program) With(expr syntax.Expr, parameters []string) (_ *Program, used []*syntax.Name, mistake *syntax.Error) {
	r := *p.resolver
	r.program = &Program{
		Root:        p.Root,
		Modules:     maps.Clone(p.Modules),
		Files:       slices.Clone(p.Files),
		Uses:        maps.Clone(p.Uses),
		Definitions: maps.Clone(p.Definitions),
		Strings:     maps.Clone(p.Strings),
		resolver:    &r,
	}
	r.loaded, r.modules = maps.Clone(r.loaded), maps.Clone(r.modules)
	r.instanced, r.lets, r.functions = maps.Clone(r.instanced), maps.Clone(r.lets), maps.Clone(r.functions)

	in := (&scope{module: r.modules[p.Root], symbols: p.Root.Symbols}).inner()
	for _, text := range parameters {
		if in.lookup(text) == nil {
			in.symbols[text] = in.newSymbol(Parameter, &syntax.Name{Span: expr.Where(), Text: text}, 0)
		}
	}
	if mistake := syntax.Try(func() { r.expr(expr, in) }); mistake != nil {
		return nil, nil, mistake
	}
	isUsed := map[*Symbol]bool{}
	for _, symbol := range r.program.Uses {
		isUsed[symbol] = true
	}
	for _, text := range slices.Sorted(maps.Keys(in.symbols)) {
		if symbol := in.symbols[text]; isUsed[symbol] {
			used = append(used, symbol.Name)
		}
	}
	return r.program, used, nil
}
