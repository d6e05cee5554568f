package names

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla/internal/library"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// maxFileSize is the size of the largest module that is read, in bytes.
const maxFileSize = 16 << 20

// standardModules always come from the library, whatever files there are.
var standardModules = []string{"Naturals", "Integers", "Reals", "Sequences", "FiniteSets", "Bags", "TLC"}

// A resolver builds a Program. Its methods report a mistake by [fail].
type resolver struct {
	program *Program
	folders []string           // where modules are looked for, in order
	loaded  map[string]*module // by the path of the file
	loading []*syntax.File     // each one uses the next
	modules map[*Module]*module

	instanced map[instancedKey]*Symbol
	lets      map[*Symbol]*syntax.Let // the LET of each definition that has one
	functions map[*Symbol]bool        // the function definitions whose bodies are being resolved
	depth     int                     // how deeply the expression in hand is nested
}

// Load reads the module at path and all that it uses, and resolves their names. It looks
// for a module beside the root, then in the folders of libraries, and then among the
// built-in ones. An error that has a place is a [*syntax.Error].
func Load(path string, libraries []string) (*Program, error) {
	file, err := readFile(path)
	if err != nil {
		return nil, err
	}
	r := &resolver{
		program: &Program{
			Modules:     map[string]*Module{},
			Uses:        map[*syntax.Apply]*Symbol{},
			Definitions: map[*syntax.Definition]*Symbol{},
		},
		folders:   append([]string{filepath.Dir(path)}, libraries...),
		loaded:    map[string]*module{},
		modules:   map[*Module]*module{},
		instanced: map[instancedKey]*Symbol{},
		lets:      map[*Symbol]*syntax.Let{},
		functions: map[*Symbol]bool{},
	}
	mistake := try(func() { r.program.Root = r.load(file, nil).Module })
	if mistake != nil {
		return nil, mistake
	}
	return r.program, nil
}

// fail abandons the work of the nearest [try].
func fail(at syntax.Node, format string, args ...any) {
	panic(syntax.Errorf(at, format, args...))
}

// try does some work, and returns the mistake that stopped it, if any.
func try(work func()) (mistake *syntax.Error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *syntax.Error:
			mistake = cause
		default:
			panic(cause)
		}
	}()
	work()
	return nil
}

// use returns the module that an EXTENDS or an INSTANCE names.
func (r *resolver) use(name *syntax.Name, in *scope) *module {
	if nested := in.lookupModule(name.Text); nested != nil {
		return nested
	}
	path, builtIn := r.find(name, in.module)
	for i, file := range r.loading {
		if filepath.Clean(file.Path) == path {
			fail(name, "module %s uses itself: %s", name.Text, describeCycle(r.loading[i:]))
		}
	}
	if known := r.loaded[path]; known != nil {
		return known
	}
	if builtIn != nil {
		return r.load(&syntax.File{Path: path, Text: builtIn.Source}, builtIn)
	}
	file, err := readFile(path)
	if err != nil {
		fail(name, "cannot read module %s: %v", name.Text, err)
	}
	m := r.load(file, nil)
	if header := m.Syntax.Name; header.Text != name.Text {
		fail(header, "the module in %s must be called %s, not %s", filepath.Base(path), name.Text, header.Text)
	}
	return m
}

// find returns the path of a module, and the module itself if it is built in. A built-in
// module uses only others that are, so that no file can change what it means.
func (r *resolver) find(name *syntax.Name, user *module) (string, *library.Module) {
	builtIn := library.Find(name.Text)
	preferred := user.builtIn || slices.Contains(standardModules, name.Text) || isForProofs(name.Text)
	if builtIn == nil || !preferred {
		for _, folder := range r.folders {
			path := filepath.Join(folder, name.Text+".tla")
			_, err := os.Stat(path)
			if !errors.Is(err, fs.ErrNotExist) {
				return path, nil
			}
		}
	}
	if builtIn == nil {
		fail(name, "cannot find module %s: it is not built in, and there is no %s.tla in %s%s",
			name.Text, name.Text, strings.Join(r.folders, " or "), suggest(name.Text, r.moduleNames()))
	}
	return name.Text + ".tla (built in)", builtIn
}

// isForProofs reports whether a name is like those of the proof system's modules.
func isForProofs(name string) bool {
	return name == "TLAPS" || strings.HasSuffix(name, "Theorems") || strings.HasSuffix(name, "Induction")
}

// load parses and resolves a file. For a user's file, builtIn is nil.
func (r *resolver) load(file *syntax.File, builtIn *library.Module) *module {
	tree, mistake := syntax.Parse(file)
	if mistake != nil {
		panic(mistake)
	}
	r.loading = append(r.loading, file)
	defer func() { r.loading = r.loading[:len(r.loading)-1] }()
	m := r.module(tree, builtIn, nil)
	r.loaded[file.Path] = m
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

func describeCycle(files []*syntax.File) string {
	var text strings.Builder
	for _, file := range files {
		text.WriteString(filepath.Base(file.Path) + " -> ")
	}
	return text.String() + filepath.Base(files[0].Path)
}

func readFile(path string) (*syntax.File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() { // Opening a named pipe could wait for ever.
		return nil, fmt.Errorf("%s is not a regular file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	text, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxFileSize {
		return nil, fmt.Errorf("%s is larger than %d MiB, the limit for a module", path, maxFileSize>>20)
	}
	return &syntax.File{Path: path, Text: string(text)}, nil
}
