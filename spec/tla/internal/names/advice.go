package names

import (
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla/internal/library"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// advisedModules are the built-in modules that an error may advise a user to extend.
var advisedModules = slices.Concat(standardModules,
	[]string{"Functions", "Folds", "SequencesExt", "FiniteSetsExt", "BagsExt", "Bitwise"})

// adviseOnUnknown returns the end of the message for a name that is not in scope.
func adviseOnUnknown(use syntax.Selector, in *scope) string {
	if definition := findDefinition(in.module.Syntax.Units, use.Name); definition != nil {
		if definition.Start > use.Start {
			return ": it is defined at " + place(definition.Name) + ", and a definition must come before its use"
		}
		return ": an operator that uses itself must first be declared RECURSIVE"
	}
	for _, name := range advisedModules {
		if builtIn := library.Find(name); builtIn != nil && defines(builtIn, use.Name) {
			return ": add " + name + " to EXTENDS"
		}
	}
	if spelling, ok := borrowedOperators[use.Name]; ok {
		return ": TLA+ writes this as " + spelling
	}
	var visible []string
	for s := in; s != nil; s = s.outer {
		visible = append(visible, slices.Sorted(maps.Keys(s.symbols))...)
	}
	return suggest(use.Name, append(visible, "TRUE", "FALSE", "BOOLEAN", "STRING"))
}

// borrowedOperators are those of programming languages that TLA+ parses and does not define.
var borrowedOperators = map[string]string{"&&": `/\`, "||": `\/`}

// defines reports whether a built-in module itself defines and exports a name.
func defines(builtIn *library.Module, name string) bool {
	if slices.ContainsFunc(builtIn.Operators, func(operator *library.Operator) bool { return operator.Name == name }) {
		return true
	}
	tree, mistake := syntax.Parse(&syntax.File{Text: builtIn.Source})
	if mistake != nil {
		return false
	}
	definition := findDefinition(tree.Units, name)
	return definition != nil && !definition.Local
}

// moduleNames returns the modules that a misspelt name may have meant.
func (r *resolver) moduleNames() []string {
	names := slices.Clone(advisedModules)
	for _, folder := range r.folders {
		entries, _ := os.ReadDir(folder) // A folder that cannot be listed adds no advice.
		for _, entry := range entries {
			if name, ok := strings.CutSuffix(entry.Name(), ".tla"); ok {
				names = append(names, name)
			}
		}
	}
	return names
}

// suggest returns the end of a message that offers the nearest name, if one is close.
func suggest(name string, among []string) string {
	nearest := Nearest(name, among)
	if nearest == "" || nearest == name {
		return ""
	}
	return "; did you mean " + nearest + "?"
}
