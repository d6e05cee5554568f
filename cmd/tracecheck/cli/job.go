package cli

import (
	"cmp"
	"errors"
	"os"
	"sync"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/trace"
)

// stdinName is what reports call standard input.
const stdinName = "<stdin>"

var errNoLog = errors.New("name a log to read, or - for standard input")

// reworded puts an error of package checker in terms of the command line.
func reworded(err error) error {
	if errors.Is(err, checker.ErrNoLog) {
		return errNoLog
	}
	return err
}

// A job is the logs of one command, and how to check them.
type job struct {
	opts     checker.Options
	sources  []*trace.Source
	progress *progress
	grant    *grant
}

// start prepares a job, which must be closed. No output may be one of its inputs.
func (a *app) start(in *input, paths []string, outputs ...output) (*job, error) {
	if err := a.checkOutputs(outputs, paths, in.files); err != nil {
		return nil, err
	}
	opts, err := in.options()
	if err != nil {
		return nil, err
	}
	if len(paths) == 0 && opts.Settings.Spec != trace.Module { // a module may read its log itself
		return nil, errNoLog
	}
	opts.Settings.MaxMemory = cmp.Or(opts.Settings.MaxMemory, defaultBudget())
	limitHeap(opts.Settings.MaxMemory)
	j := &job{opts: opts, progress: newProgress(a.stderr), grant: &a.grant}
	// Only a long run gains from tuning the heap. It shows itself by the size of its
	// files or, where that is not known, by reporting progress.
	tuneHeap := sync.OnceFunc(func() {
		useHugePages()
		paceCollector()
	})
	if areLarge(paths, opts.Settings.Spec) {
		tuneHeap()
	}
	j.opts.Environment = environment()
	j.opts.Open = func(path string) *trace.Source {
		if areLarge([]string{path}, opts.Settings.Spec) {
			tuneHeap()
		}
		return a.openForSpec(path)
	}
	j.opts.OnProgress = func(at trace.Position, records int) {
		tuneHeap()
		a.watchdog.note(at, records)
		j.progress.show(at, records)
	}
	for _, path := range paths {
		switch {
		case path == "-":
			j.sources = append(j.sources, trace.Stream(stdinName, a.stdin))
		case a.backend != nil:
			j.sources = append(j.sources, a.backend.Source(path))
		default:
			j.sources = append(j.sources, trace.File(path))
		}
	}
	return j, nil
}

// areLarge reports whether some files hold more than about 60,000 records. For a module
// in TLA+, which makes garbage at every step, about 5,000 short ones are enough.
func areLarge(paths []string, spec trace.Spec) bool {
	large := int64(8 << 20)
	if spec == trace.Module {
		large = 256 << 10
	}
	var size int64
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			size += info.Size()
		}
		if size > large {
			return true
		}
	}
	return false
}

func (j *job) close() {
	j.progress.clear()
	j.grant.close()
	for _, s := range j.sources {
		_ = s.Close() // a source is only read, so nothing can be lost
	}
}
