package blame

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// Pieces returns the expressions whose values say why another has its value. It
// does not look into one that binds names.
func Pieces(program *names.Program, conjunct syntax.Expr) []syntax.Expr {
	return piecesOf(program, conjunct, true)
}

func piecesOf(program *names.Program, expr syntax.Expr, isWhole bool) (pieces []syntax.Expr) {
	shown := !isWhole
	var within []syntax.Expr
	switch expr := expr.(type) {
	case *syntax.Number, *syntax.String, *syntax.Lambda:
		return nil
	case *syntax.Apply:
		symbol := program.Uses[expr]
		switch {
		case symbol != nil && symbol.Arity > 0 && len(expr.Args) == 0:
			return nil // an operator that is passed
		case symbol != nil && symbol.Kind != names.Native && len(expr.Args) == 0:
			shown = true
		case symbol == nil && slices.Contains([]string{`/\`, `\/`, "~", "=>", "=", "#", `\in`, `\notin`}, expr.Name):
			shown = false
		case symbol != nil && slices.Contains([]string{"<", "<=", ">", ">="}, expr.Name):
			shown = false
		}
		if expr.Name != "'" && expr.Name != "ENABLED" {
			within = expr.Args
		}
	case *syntax.Index:
		shown = true
		for index, ok := expr, true; ok; index, ok = index.Function.(*syntax.Index) {
			within = append(within, index.Key)
		}
	case *syntax.Quantifier:
		for _, bound := range expr.Bounds {
			if bound.Set != nil {
				within = append(within, bound.Set)
			}
		}
	case *syntax.Subscripted:
		within = []syntax.Expr{expr.Action, expr.Subscript}
	case *syntax.If:
		within = []syntax.Expr{expr.Condition}
	case *syntax.Label:
		return piecesOf(program, expr.Body, isWhole)
	}
	if shown {
		pieces = append(pieces, expr)
	}
	for _, inner := range within {
		pieces = append(pieces, piecesOf(program, inner, false)...)
	}
	return pieces
}
