package cli

import (
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/tracecheck/tracecheck/spec/tla"
	"github.com/tracecheck/tracecheck/trace"
)

// A grant lets a spec read the files that it names. Those are known only as it asks for
// them, and so it is here that an output is kept from replacing one.
type grant struct {
	mutex    sync.Mutex
	outputs  []output
	sources  map[string]*trace.Source // by path, since a pipe can be opened only once
	alsoRead []string                 // the outputs that the spec has asked for
}

var errIsOutput = errors.New("it is an output too, and will not be written over; choose another name for that")

// protect notes the files that the command is to write.
func (g *grant) protect(outputs []output) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.outputs = append(g.outputs, outputs...)
}

// isInput reports whether an output has proved to be an input.
func (g *grant) isInput(path string) bool {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	return slices.Contains(g.alsoRead, path)
}

// openForSpec returns a file that a spec has named.
func (a *app) openForSpec(path string) *trace.Source {
	g := &a.grant
	g.mutex.Lock()
	defer g.mutex.Unlock()
	for _, o := range g.outputs {
		if a.isSameFile(o.path, path) {
			g.alsoRead = append(g.alsoRead, o.path)
			return trace.NewSource(path, func() (io.ReadCloser, error) { return nil, errIsOutput })
		}
	}
	if g.sources == nil {
		g.sources = map[string]*trace.Source{}
	}
	if g.sources[path] == nil {
		g.sources[path] = trace.File(path)
	}
	return g.sources[path]
}

// close releases what is kept of pipes.
func (g *grant) close() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	for _, source := range g.sources {
		_ = source.Close() // a source is only read, so nothing can be lost
	}
}

// loadSpec loads a module for a command that checks no run.
func (a *app) loadSpec(path string, opts tla.Options) (*tla.Model, error) {
	opts.Environment = environment()
	opts.Open = func(path string) (io.ReadCloser, error) { return a.openForSpec(path).Text() }
	return tla.Load(path, opts)
}

func environment() map[string]string {
	variables := map[string]string{}
	for _, entry := range os.Environ() {
		name, value, _ := strings.Cut(entry, "=")
		variables[name] = value
	}
	return variables
}
