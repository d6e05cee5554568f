package cli

import (
	"cmp"
	"errors"
	"sync"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/trace"
)

// stdinName is what reports call standard input.
const stdinName = "<stdin>"

// A job is the logs of one command, and how to check them.
type job struct {
	opts     checker.Options
	sources  []*trace.Source
	progress *progress
}

// start prepares a job, which must be closed. No output may be one of its inputs.
func (a *app) start(in *input, paths []string, outputs ...string) (*job, error) {
	if err := a.checkOutputs(outputs, append(in.files(), paths...)); err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, errors.New("name a log to read, or - for standard input")
	}
	opts, err := in.options()
	if err != nil {
		return nil, err
	}
	opts.Settings.MaxMemory = cmp.Or(opts.Settings.MaxMemory, defaultBudget())
	limitHeap(opts.Settings.MaxMemory)
	j := &job{opts: opts, progress: newProgress(a.stderr)}
	// Only a long run reports progress, and only a long run gains from huge pages.
	useHugePagesOnce := sync.OnceFunc(useHugePages)
	j.opts.OnProgress = func(at trace.Position, records int) {
		useHugePagesOnce()
		paceCollector()
		j.progress.show(at, records)
	}
	for _, path := range paths {
		if path == "-" {
			j.sources = append(j.sources, trace.Stream(stdinName, a.stdin))
		} else {
			j.sources = append(j.sources, a.source(path))
		}
	}
	return j, nil
}

func (j *job) close() {
	j.progress.clear()
	for _, s := range j.sources {
		_ = s.Close() // a source is only read, so nothing can be lost
	}
}
