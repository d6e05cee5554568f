// Package plan decides how the logs of a run are to be read, and remembers from one
// pass to the next what they have shown.
//
// [Logs] is that memory. Before a pass, [Logs.Prepare] guesses from the start of each
// log what is not known: the acceptors, which files belong to one node, and the
// direction of each file. [Logs.Plan] then fixes what the pass cannot change, above all
// the order between the logs, which only [OrderOf] and [Logs.Review] choose.
//
// No verdict rests on a guess: package replay holds each one against the rest of the
// logs, and repeats a pass that it misled. So the usual log is read once.
//
// Start with logs.go, and then plan.go.
package plan

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/checker/internal/orient"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/trace"
)

// Logs are the logs of one run, and what has been found out about them.
type Logs struct {
	*orient.Files
	Opts     config.Options
	Resolver *config.Resolver
	Guesses  Guesses
	Stepless []string    // the files that trace.Expand found to have no step
	Gaps     []trace.Gap // those that finding the logs has left
	// Once is for the caller to set if it wants one result and looks at no steps.
	// Only then may a stream be forgotten, or the groups be divided among cores.
	Once bool

	// LoneOrder replaces the default for a lone log that has one node's steps after another's.
	LoneOrder  trace.Order
	Reviewed   bool            // all the times have been looked at
	untimedLog bool            // the files are one rotated log without times, of steps that name no node
	history    string          // a log that Prescan has found to be a Jepsen history, or ""
	sampledFor *trace.Settings // nil until there are samples
	empty      map[int]bool    // the logs that Prescan has read to their ends without a step
}

// Find finds the logs in directories and archives, and checks the options and
// the names of the logs. The result is never nil.
func Find(ctx context.Context, opts config.Options, sources []*trace.Source) (*Logs, error) {
	given, err := Of(ctx, opts, sources)
	if err != nil || given.Opts.IsTraceSpec() {
		return given, err
	}
	opts = given.Opts // with the model, so that it is loaded once
	found, err := trace.Find(ctx, opts.Settings, sources...)
	if err != nil {
		return given, err
	}
	if len(found.Logs) == 0 {
		given.Stepless = found.Stepless
		return given, fmt.Errorf("%w: %s", engine.ErrNoSteps, given.NameStepless())
	}
	l, err := Of(ctx, opts, found.Logs)
	l.Stepless = found.Stepless
	l.Gaps = found.Gaps
	l.Guesses.Wanted = len(found.Stepless) > 0 // the guesses tell which acceptors have steps
	if err == nil {
		err = opts.Settings.CheckFileNames(l.Names)
	}
	return l, err
}

// Of is like [Find] for sources that are each one log.
func Of(ctx context.Context, opts config.Options, sources []*trace.Source) (*Logs, error) {
	opts.OnlyReplicas = !slices.ContainsFunc(sources, func(s *trace.Source) bool { return !s.IsReplica() })
	opts.Given = sources
	err := engine.Validate(ctx, &opts)
	l := &Logs{Files: orient.NewFiles(sources), Opts: opts, Resolver: engine.NewSettings(&opts), Guesses: NewGuesses(len(sources)), empty: map[int]bool{}}
	if err := refuseDuplicates(sources); err != nil {
		return l, err
	}
	switch {
	case err != nil:
		return l, err
	case opts.IsTraceSpec():
		l.TakeOwnLog()
	case len(sources) == 0:
		return l, ErrNoLog
	}
	return l, l.Resolver.Refuse(l.Settings())
}

// ErrNoLog is the error of a run that was given no log, and whose specification reads none.
var ErrNoLog = errors.New("there is no log to check")

// withSteps counts the logs that may have steps. Only they can loosen the order.
func (l *Logs) withSteps() int { return len(l.Sources) - len(l.empty) }

// Settings returns those of the whole run, with the headers that have been read.
func (l *Logs) Settings() trace.Settings { return l.Resolver.Settings("") }

// NameStepless names the files of bundles, and the binary files, that gave no step.
func (l *Logs) NameStepless() string {
	const mostListed = 20
	n := len(l.Stepless)
	if n == 1 {
		return l.Stepless[0] + " has no steps"
	}
	return fmt.Sprintf("%d files have no steps: %s", n, prose.JoinFirst(l.Stepless, mostListed))
}

// refuseDuplicates returns an error if a log is given twice, under any paths.
func refuseDuplicates(sources []*trace.Source) error {
	type file struct {
		name string
		info os.FileInfo
	}
	names := map[string]bool{}
	alike := map[uint64][]file{}
	for _, source := range sources {
		name := source.Name()
		if names[name] {
			return fmt.Errorf("%s is given twice; name each log once", name)
		}
		names[name] = true
		if source.IsStream() || source.Path() == "" {
			continue
		}
		info, err := os.Stat(name)
		if err != nil {
			continue // reading it will tell why
		}
		hash := fileHash(info)
		for _, other := range alike[hash] {
			if os.SameFile(info, other.info) {
				return fmt.Errorf("%s is given twice, the second time as %s; name each log once", other.name, name)
			}
		}
		alike[hash] = append(alike[hash], file{name, info})
	}
	return nil
}
