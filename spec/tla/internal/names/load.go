package names

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// A resolver builds a Program. Its methods report a mistake by [fail].
type resolver struct {
	program *Program
	root    *syntax.Module
	folders []string           // where modules are looked for, in order
	loaded  map[string]*module // by the id of the source
	loading []string           // the ids of the sources in hand, each of which uses the next
	modules map[*Module]*module

	instanced map[instancedKey]*Symbol
	lets      map[*Symbol]*syntax.Let // the LET of each definition that has one
	functions map[*Symbol]bool        // the function definitions whose bodies are being resolved
	depth     int                     // how deeply the expression in hand is nested
}

// Load reads the module at path and all that it uses, and resolves their names. It looks
// for a module beside the root, then in the folders of libraries, then in the rest of the
// root's file, and last among the built-in ones.
// An error that has a place is a [*syntax.Error].
func Load(path string, libraries []string) (*Program, error) {
	file, err := readRoot(path)
	if err != nil {
		return nil, err
	}
	r := &resolver{
		program: &Program{
			Modules:     map[string]*Module{},
			Uses:        map[*syntax.Apply]*Symbol{},
			Definitions: map[*syntax.Definition]*Symbol{},
			Strings:     map[string]bool{},
		},
		folders:   append([]string{filepath.Dir(path)}, libraries...),
		loaded:    map[string]*module{},
		modules:   map[*Module]*module{},
		instanced: map[instancedKey]*Symbol{},
		lets:      map[*Symbol]*syntax.Let{},
		functions: map[*Symbol]bool{},
	}
	mistake := syntax.Try(func() { r.program.Root = r.load(source{id: filepath.Clean(path), file: file}).Module })
	if mistake != nil {
		return nil, mistake
	}
	r.program.resolver = r
	return r.program, nil
}

// fail abandons the work of the nearest [syntax.Try].
func fail(at syntax.Node, format string, args ...any) {
	panic(syntax.Errorf(at, format, args...))
}

// use returns the module that an EXTENDS or an INSTANCE names.
func (r *resolver) use(name *syntax.Name, in *scope) *module {
	if r.program.Root == nil { // afterwards the modules are shared, and must not change
		in.module.uses = append(in.module.uses, name.Text)
	}
	if nested := in.lookupModule(name.Text); nested != nil {
		return nested
	}
	found := r.find(name, in.module)
	if i := slices.Index(r.loading, found.id); i >= 0 {
		fail(name, "module %s uses itself: %s", name.Text, describeCycle(r.loading[i:]))
	}
	if known := r.loaded[found.id]; known != nil {
		return known
	}
	if found.file == nil {
		file, err := readFile(found.id)
		if err != nil {
			fail(name, "cannot read module %s: %v", name.Text, err)
		}
		found.file = file
		r.program.Files = append(r.program.Files, found.id)
	}
	m := r.load(found)
	if header := m.Syntax.Name; header.Text != name.Text {
		fail(header, "the module in %s must be called %s, not %s", filepath.Base(found.id), name.Text, header.Text)
	}
	return m
}

// load parses and resolves a module whose file has been read.
func (r *resolver) load(from source) *module {
	tree, mistake := syntax.Parse(from.file)
	if mistake != nil {
		panic(mistake)
	}
	if r.root == nil {
		r.root = tree
	}
	r.loading = append(r.loading, from.id)
	defer func() { r.loading = r.loading[:len(r.loading)-1] }()
	m := r.module(tree, from.builtIn, nil)
	r.loaded[from.id] = m
	return m
}

// register enters a module in the program. Of two with one name, the name goes to a
// user's file, and the other is entered under its name and its place.
func (r *resolver) register(m *module) {
	name := m.Syntax.Name.Text
	other := r.program.Modules[name]
	if other == nil || !m.builtIn && !m.nested {
		r.program.Modules[name] = m.Module
	} else {
		other = m.Module
	}
	if other != nil {
		r.program.Modules[name+" at "+place(other.Syntax.Name)] = other
	}
}

func describeCycle(ids []string) string {
	var text strings.Builder
	for _, id := range ids {
		text.WriteString(filepath.Base(id) + " -> ")
	}
	return text.String() + filepath.Base(ids[0])
}
