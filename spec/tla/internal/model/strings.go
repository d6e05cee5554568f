package model

import (
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// NewNames returns the model values and the strings of a Spec, in TLC's order.
func (s *Spec) NewNames() *value.Names {
	all := &value.Names{}
	for _, name := range s.modelValues {
		all.Model(name)
	}
	for _, text := range s.strings {
		all.Rank(text)
	}
	return all
}

// noteNames notes the model values and the strings in a value of the .cfg file.
func (s *Spec) noteNames(expr syntax.Expr) {
	var items []syntax.Expr
	switch expr := expr.(type) {
	case *syntax.Apply:
		if expr.Name != "TRUE" && expr.Name != "FALSE" {
			s.modelValues = append(s.modelValues, expr.Name)
			s.configured = append(s.configured, expr.Name)
		}
	case *syntax.String:
		s.strings = append(s.strings, expr.Value)
		s.configured = append(s.configured, expr.Value)
	case *syntax.SetLiteral:
		items = expr.Items
	case *syntax.Tuple:
		items = expr.Items
	}
	for _, item := range items {
		s.noteNames(item)
	}
}

// orderStrings puts the strings of the modules and the .cfg file in TLC's order.
func (s *Spec) orderStrings() {
	isString := maps.Clone(s.Program.Strings)
	for _, text := range s.strings {
		isString[text] = true
	}
	all := slices.Concat(s.configured, s.Program.Interned(), slices.Sorted(maps.Keys(isString)))
	if s.mayReadFiles() { // a string of a file that is also a word has the place of that word
		s.strings, s.Words = all, map[string]bool{}
		for _, word := range all {
			s.Words[word] = true
		}
		return
	}
	s.strings = slices.DeleteFunc(all, func(text string) bool { return !isString[text] })
}

// mayReadFiles reports whether any module uses an operator that reads a file.
func (s *Spec) mayReadFiles() bool {
	for _, symbol := range s.Program.Uses {
		for symbol.Kind == names.Instanced {
			symbol = symbol.Inner
		}
		if symbol.Operator != nil && symbol.Operator.ReadsFile {
			return true
		}
	}
	return false
}
