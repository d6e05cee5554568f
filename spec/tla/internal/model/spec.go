// Package model binds a .cfg file to the modules that it configures, which makes what TLC
// calls a model.
//
// A [Spec] says what the file gives for each constant, which definitions it replaces or
// names, and in which order TLC would put the strings. Nothing is evaluated here, and a
// Spec does not change once it is loaded, so any number of evaluators can share it.
//
// The package also has the two types by which all later ones speak of variables: a
// [State] gives each a value, and [Variables] is a set of them.
//
// Start with spec.go.
package model

import (
	"maps"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla/internal/library"
	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// A Spec is a program with its .cfg file. It never changes, so evaluators can share it.
type Spec struct {
	Program   *names.Program
	Config    *syntax.Config
	Variables []*names.Symbol
	Unused    []*syntax.Error // for each name that the .cfg file sets and the module lacks
	// Host has the files and the environment. It grants none until its fields are set.
	Host *library.Host
	// AssumesRegisters is set by whoever has checked the ASSUMEs, if they use TLCSet.
	AssumesRegisters bool

	Overrides       map[*names.Symbol]*Override
	Uses            map[*syntax.Name]*syntax.Apply // of the definitions that the .cfg file names
	Words           map[string]bool                // the names and strings of the modules, if they may read files
	SymmetryMistake error                          // it counts only where the SYMMETRY is used

	modelValues []string // in the order of their appearance
	configured  []string // those and the strings of the .cfg file, which TLC meets first
	strings     []string // in TLC's order; of repeats, the first counts
}

// An Override is what the .cfg file gives for a constant or a definition.
type Override struct {
	Value       syntax.Expr
	Replacement *names.Symbol
	BuiltIn     *syntax.Apply       // a replacement that is a constant of the language
	Table       []syntax.Assignment // of the form F(a) = 1
	Everywhere  bool                // it holds for I!Op too, and not only where the text says Op
}

// NewSpec matches a .cfg file with a program. The others are names of definitions that
// will be used as those of the file are.
func NewSpec(program *names.Program, config *syntax.Config, others ...*syntax.Name) (*Spec, error) {
	s := &Spec{Config: config, Host: &library.Host{}, Variables: program.Root.Variables, Program: program, Overrides: map[*names.Symbol]*Override{}}
	for _, a := range config.Constants {
		if err := s.addOverride(a); err != nil {
			return nil, err
		}
	}
	s.orderStrings()
	for _, constant := range program.Root.Constants {
		if s.Overrides[constant] == nil { // two extended modules may each declare it
			s.Overrides[constant] = s.Overrides[program.Root.Symbols[constant.Name.Text]]
		}
		if s.Overrides[constant] == nil {
			return nil, s.errNoValue(constant.Name)
		}
	}
	s.Uses = map[*syntax.Name]*syntax.Apply{}
	named := slices.Concat([]*syntax.Name{config.Specification, config.Init, config.Next, config.View, config.Alias}, config.Postconditions, config.Invariants, config.Properties, config.Constraints, config.ActionConstraints, others)
	for _, name := range named {
		if err := s.use(name); err != nil {
			return nil, err
		}
	}
	s.SymmetryMistake = s.use(config.Symmetry)
	return s, nil
}

// errNoValue blames a setting that may have been meant for a constant, or else the constant.
func (s *Spec) errNoValue(constant *syntax.Name) error {
	for _, unused := range s.Unused {
		if names.Nearest(unused.Span.Text(), []string{constant.Text}) != "" {
			return unused
		}
	}
	return syntax.Errorf(constant, "the constant %s has no value; give it one in %s, as in CONSTANT %[1]s = …", constant.Text, s.Config.File.Path)
}

// use resolves the name of a definition, if it is not nil.
func (s *Spec) use(name *syntax.Name) error {
	if name == nil {
		return nil
	}
	symbol, err := find(s.Program.Root, name)
	if err != nil {
		return err
	}
	if symbol.Arity > 0 || symbol.Kind == names.InstanceName {
		return syntax.Errorf(name, "%s must be a definition with no parameters", name.Text)
	}
	s.Uses[name] = &syntax.Apply{Span: name.Span, Name: name.Text}
	s.Program.Uses[s.Uses[name]] = symbol
	return nil
}

func find(m *names.Module, name *syntax.Name) (*names.Symbol, *syntax.Error) {
	if symbol := m.Find(name.Text); symbol != nil {
		return symbol, nil
	}
	err := syntax.Errorf(name, "the module %s has no %s", m.Syntax.Name.Text, name.Text)
	if near := names.Nearest(name.Text, slices.Sorted(maps.Keys(m.Symbols))); near != "" {
		err.Message += "; did you mean " + near + "?"
	}
	return nil, err
}

func (s *Spec) addOverride(a syntax.Assignment) error {
	module := s.Program.Root
	if a.Module != nil {
		module = s.Program.Modules[a.Module.Text]
	}
	if module == nil {
		return syntax.Errorf(a.Module, "the specification does not use a module %s", a.Module.Text)
	}
	for _, arg := range a.Args {
		s.noteNames(arg)
	}
	s.noteNames(a.Value)
	symbol, err := find(module, a.Name)
	if self, ok := a.Value.(*syntax.Apply); err != nil && ok && self.Name == a.Name.Text {
		return nil // m = m only declares a model value
	}
	if err != nil && a.Replacement == nil { // TLC passes over it, though not over a replacement
		s.Unused = append(s.Unused, err)
		return nil
	}
	if err != nil {
		return err
	}
	o := &Override{Value: a.Value}
	o.Everywhere = a.Module != nil || symbol.Module == nil || len(symbol.Module.Constants)+len(symbol.Module.Variables) == 0
	switch {
	case a.Replacement == nil:
	case slices.Contains([]string{"TRUE", "FALSE", "BOOLEAN", "STRING"}, a.Replacement.Text):
		o.BuiltIn = &syntax.Apply{Span: a.Replacement.Span, Name: a.Replacement.Text}
	default:
		if o.Replacement, err = find(s.Program.Root, a.Replacement); err != nil {
			return err
		}
	}
	switch {
	case symbol.Kind == names.Variable:
		return syntax.Errorf(a.Name, "%s is a variable, so the .cfg file cannot give it a value", a.Name.Text)
	case strings.Contains(a.Name.Text, "!"):
		return syntax.Errorf(a.Name, "the .cfg file cannot replace %s in one instance; name its module, as in Op <- [Module]Other", a.Name.Text)
	case len(a.Args) > 0 && len(a.Args) != symbol.Arity:
		return syntax.Errorf(a.Name, "%s has %d parameters, but is given %d arguments", a.Name.Text, symbol.Arity, len(a.Args))
	case o.Replacement != nil && o.Replacement.Arity != symbol.Arity:
		return syntax.Errorf(a.Replacement, "%s has %d parameters, but %s has %d", a.Replacement.Text, o.Replacement.Arity, a.Name.Text, symbol.Arity)
	}
	if len(a.Args) > 0 {
		if earlier := s.Overrides[symbol]; earlier != nil {
			o.Table = earlier.Table
		}
		o.Table = append(o.Table, a)
	}
	if o.Replacement != nil && symbol.Kind == names.Constant && symbol.Arity > 0 && s.Program.Reaches(o.Replacement, symbol) {
		o.Replacement.Recursive = true // it calls itself by the name of the constant
	}
	s.Overrides[symbol] = o
	return nil
}

// DefinitionAt returns the name of the definition of a module that a span lies in, or "".
func (s *Spec) DefinitionAt(span syntax.Span) string {
	for _, module := range s.Program.Modules {
		for _, symbol := range module.Symbols {
			if d := symbol.Definition; d != nil && d.Body != nil && d.Body.Where().Encloses(span) {
				return d.Name.Text
			}
		}
	}
	return ""
}
