package names

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/library"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// keepBuiltIn puts a built-in operator in the place of a definition that has just been
// resolved, if that is in a copy of a built-in module and TLC would run its Java instead.
func (r *resolver) keepBuiltIn(definition *syntax.Definition, in *scope) {
	m, name := in.module, definition.Name.Text
	if m.builtIn || m.nested || in.let != nil || !library.IsOverridden(m.Syntax.Name.Text, name) {
		return
	}
	from := builtInSource(m.Syntax.Name.Text)
	original := r.loaded[from.id]
	if original == nil {
		original = r.load(from)
	}
	symbol := original.exports[name]
	if symbol == nil || !slices.Equal(parameterArities(symbol), aritiesOf(definition.Params)) {
		return
	}
	m.Symbols[name] = symbol
	if !definition.Local {
		m.exports[name] = symbol
	}
}
