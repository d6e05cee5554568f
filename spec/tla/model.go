package tla

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/outline"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tracespec"
)

// Register is the path of a module that is built in, with its .cfg file. It has the
// actions read, write and cas on one register, which starts as nil.
const Register = names.Register

const registerConfig = "SPECIFICATION Spec\nCONSTANT nil = nil\n"

// Options complete a specification.
type Options struct {
	Config    string   // the .cfg file; by default the one beside the module
	Libraries []string // folders with more modules
	Final     []string // state predicates that must hold after the last line of a log
	// Open opens a file that the specification reads, as by ndJsonDeserialize. It gets the
	// path as the specification has it; TLC takes that from the working directory. It is
	// called once for each path. If it is nil, the specification can read no file.
	Open func(path string) (io.ReadCloser, error)
	// Environment is what the specification sees as IOEnv.
	Environment map[string]string
	// Replace returns the path that Open and all messages are to have for one that the
	// specification names. A variable of IOEnv that is needed and not set is offered as
	// the path $NAME, and is an error unless it is replaced. Replace may be nil.
	Replace func(path string) string
	// HasLog is set if the caller has a log for the module. One whose steps depend on a
	// file is then taken for a trace spec only if it goes through a file line by line or
	// has a POSTCONDITION, and [Model.Logs] is filled in. That costs a reading of the files.
	HasLog bool
}

// A Model is a specification with its .cfg file. It never changes, and may be shared
// by goroutines.
type Model struct {
	Name      string
	Variables []string
	Actions   []Action
	// Init and Next are the names of those two, as far as they have any.
	Init, Next string
	// Invariants and Properties are those that are checked, in the order of the .cfg file.
	Invariants, Properties []string
	// Unchecked has a sentence for each thing in the .cfg file that a log is not checked for.
	Unchecked []string
	// Warnings has a sentence for each name that the .cfg file sets and the module lacks.
	Warnings []string
	// Logs are the files that a trace spec goes through, as far as [Options.HasLog] has found them.
	Logs []string

	spec     *model.Spec
	final    []*syntax.Name
	readsLog bool
}

// An Error is a mistake in a module or a .cfg file, or an expression that has no value.
type Error struct {
	File         string
	Line, Column int
	Message      string
	Mark         uint64 // the line of a log that was being tried, or 0
	text         string
}

// Error returns the place and the message, and under them the source line with a mark.
func (e *Error) Error() string { return e.text }

// exported returns an error with no internal type in it.
func exported(err error) error { return exportedAt(err, 0) }

// exportedAt is exported for an error that came up while a line of a log was being tried.
func exportedAt(err error, mark uint64) error {
	located, ok := errors.AsType[*syntax.Error](err)
	if !ok || located.Span.File == nil {
		return err
	}
	line, column := located.Span.Position()
	return &Error{File: located.Span.File.Path, Line: line, Column: column, Message: located.Message, Mark: mark, text: located.Error()}
}

// Load reads a module, those that it uses, and its .cfg file, and checks the ASSUMEs.
func Load(path string, opts Options) (*Model, error) {
	m, err := load(path, opts)
	return m, exported(err)
}

// Files returns the paths of the files that [Load] reads, and evaluates nothing.
// With an error, it returns only the module and its .cfg file.
func Files(path string, opts Options) ([]string, error) {
	files := []string{path, opts.configOf(path)}
	program, err := names.Load(path, opts.Libraries)
	if err != nil {
		return files, exported(err)
	}
	return append(files, program.Files...), nil
}

// configOf returns the path of a module's .cfg file.
func (opts Options) configOf(module string) string {
	return cmp.Or(opts.Config, strings.TrimSuffix(module, filepath.Ext(module))+".cfg")
}

func load(path string, opts Options) (*Model, error) {
	program, err := names.Load(path, opts.Libraries)
	if err != nil {
		return nil, err
	}
	config, err := opts.readConfigOf(path)
	if err != nil {
		return nil, err
	}
	m := &Model{Name: program.Root.Syntax.Name.Text}
	for _, name := range opts.Final {
		m.final = append(m.final, &syntax.Name{Text: name})
	}
	m.spec, err = model.NewSpec(program, config, m.final...)
	if err != nil {
		return nil, err
	}
	m.spec.Host.Open, m.spec.Host.Environment = opts.Open, maps.Clone(opts.Environment)
	m.spec.Host.Replace = opts.Replace
	e := eval.New(context.Background(), m.spec)
	if err := e.Catch(system.WorkForAStep, e.CheckAssumptions); err != nil {
		return nil, err
	}
	m.spec.AssumesRegisters = len(e.Registers()) > 0
	if err := e.Catch(system.WorkForAStep, func() { m.describe(e, opts.HasLog) }); err != nil {
		return nil, err
	}
	return m, nil
}

func (opts Options) readConfigOf(module string) (*syntax.Config, error) {
	if module == Register && opts.Config == "" {
		return parseConfig("Register.cfg (built in)", registerConfig)
	}
	return readConfig(opts.configOf(module))
}

func readConfig(path string) (*syntax.Config, error) {
	const largest = 1 << 20
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: there is no such file; a spec needs a .cfg file with its SPECIFICATION, CONSTANTS and INVARIANTS, beside it or given by --cfg", path)
	}
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	text, err := io.ReadAll(io.LimitReader(file, largest+1))
	if err != nil {
		return nil, err
	}
	if len(text) > largest {
		return nil, fmt.Errorf("%s: a .cfg file may be 1 MiB at most", path)
	}
	name, isModule := strings.CutSuffix(filepath.Base(path), ".tla")
	if !isModule {
		return parseConfig(path, string(text))
	}
	block, found := syntax.EmbeddedConfig(string(text), name)
	if !found {
		return nil, fmt.Errorf("%s: it is given as the .cfg file, but has no line ---- CONFIG %s ----", path, name)
	}
	return parseConfig(path, block)
}

func parseConfig(path, text string) (*syntax.Config, error) {
	config, mistake := syntax.ParseConfig(&syntax.File{Path: path, Text: text})
	if mistake != nil {
		return nil, mistake
	}
	return config, nil
}

func (m *Model) describe(e *eval.Evaluator, hasLog bool) {
	for _, variable := range m.spec.Variables {
		m.Variables = append(m.Variables, variable.Name.Text)
	}
	if b := e.Behaviour(); b != nil {
		m.Init, m.Next = b.InitName, b.NextName
		picks := outline.Picks(b.Next.Outline)
		m.readsLog = m.stepsReadFile(e)
		if m.readsLog && hasLog {
			m.Logs, m.readsLog = tracespec.Survey(context.Background(), m.spec, m.Name)
		}
		for _, a := range listed(b) {
			action := Action{Name: a.Name, Picks: picks[a], Place: placeOf(a.Definition.Name.Span)}
			for position, name := range a.Arguments {
				if position < len(a.Definition.Params) {
					action.Params = append(action.Params, name)
				} else if !a.Dispatches {
					action.Bound = append(action.Bound, name)
				}
			}
			m.Actions = append(m.Actions, action)
		}
	}
	for _, unused := range m.spec.Unused {
		line, _ := unused.Span.Position()
		m.Warnings = append(m.Warnings, fmt.Sprintf("%s:%d: this setting has no effect, since %s", unused.Span.File.Path, line, unused.Message))
	}
	config := m.spec.Config
	for _, name := range config.Invariants {
		m.Invariants = append(m.Invariants, name.Text)
	}
	for _, name := range config.Properties {
		f := e.Formula(name)
		isChecked := f.Initially() != nil || f.EachStep() != nil || f.Always() != nil
		if isChecked || m.readsLog {
			m.Properties = append(m.Properties, name.Text)
		}
		switch {
		case m.readsLog: // the rest of it is a condition of acceptance
		case !isChecked:
			m.Unchecked = append(m.Unchecked, fmt.Sprintf("the property %s is not checked, since it is not of the form Init, [][A]_v or []P", name.Text))
		case f.HasMore:
			m.Unchecked = append(m.Unchecked, fmt.Sprintf("of the property %s, only the parts of the form Init, [][A]_v and []P are checked", name.Text))
		}
	}
	m.Unchecked = append(m.Unchecked, m.ignoredSections()...)
}

// stepsReadFile reports whether the behaviour, which has been compiled, or its constraints read a file.
func (m *Model) stepsReadFile(e *eval.Evaluator) bool {
	for _, name := range slices.Concat(m.spec.Config.Constraints, m.spec.Config.ActionConstraints) {
		e.Predicate(name)
	}
	return e.ReadsFile()
}

// ignoredSections has a sentence for each section of the .cfg file that has no effect on a log.
func (m *Model) ignoredSections() (sentences []string) {
	config := m.spec.Config
	add := func(isGiven bool, sentence string) {
		if isGiven {
			sentences = append(sentences, sentence)
		}
	}
	if !m.readsLog {
		add(len(config.Constraints)+len(config.ActionConstraints) > 0, "CONSTRAINT and ACTION_CONSTRAINT are ignored, since a log may run past the bounds of a model")
		add(len(config.Postconditions) > 0, "POSTCONDITION is not checked, since the spec reads no log itself; --final checks the last state")
		add(config.View != nil, "VIEW is ignored, since a log is compared with whole states")
		add(config.Alias != nil, "ALIAS is ignored, since a log is compared with the variables themselves")
		add(config.ChecksDeadlock, "CHECK_DEADLOCK is ignored, since a log may end anywhere")
	}
	add(config.Symmetry != nil, "SYMMETRY is ignored, since a log tells its values apart")
	for _, keyword := range config.Unsupported {
		add(true, keyword+" is not supported, and has no effect")
	}
	return sentences
}

// listed returns the actions, without the halves of \cdot, and without Next itself
// unless it is the only one.
func listed(b *eval.Behaviour) []*outline.Action {
	actions := slices.DeleteFunc(slices.Clone(b.Next.Actions), func(a *outline.Action) bool { return a.IsHalf })
	if len(actions) > 1 && actions[0].Name == b.NextName {
		return actions[1:]
	}
	return actions
}

func placeOf(span syntax.Span) Place {
	const longest = 240
	if span.File == nil {
		return Place{}
	}
	p := Place{File: span.File.Path, Text: oneLine(span.Text(), longest)}
	p.Line, p.Column = span.Position()
	return p
}

// oneLine joins the lines of some source, without the comments at their ends.
func oneLine(source string, longest int) string {
	var words []string
	for line := range strings.Lines(source) {
		line, _, _ = strings.Cut(line, `\*`)
		words = append(words, strings.Fields(line)...)
	}
	text := strings.Join(words, " ")
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return text
}

func (m *Model) errNoBehaviour() error {
	return fmt.Errorf("%s: it has no SPECIFICATION of some variables, nor INIT and NEXT, so there are no steps to compare a log with", m.spec.Config.File.Path)
}
