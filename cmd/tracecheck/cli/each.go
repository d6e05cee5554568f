package cli

import (
	"context"
	"errors"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/checker/report"
	"github.com/tracecheck/tracecheck/trace"
)

// checkEach checks each log as a run of its own, on all cores. An interruption
// leaves out the runs after the first that it has stopped.
func (v *validate) checkEach(ctx context.Context, j *job) []report.Run {
	if v.backend != nil {
		v.complain([]string{"--each checks its runs in this process"}, nil)
	}
	runs, logs, leftOut := v.listRuns(ctx, j)
	opts := j.opts
	var progress sync.Mutex
	opts.OnProgress = func(at trace.Position, records int) {
		progress.Lock()
		defer progress.Unlock()
		j.opts.OnProgress(at, records)
	}
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := int(taken.Add(1)) - 1; i < len(logs); i = int(taken.Add(1)) - 1 {
				if logs[i] != nil {
					runs[i].Result, runs[i].Err = checker.Check(ctx, opts, logs[i])
				}
			}
		})
	}
	workers.Wait()
	for i, gaps := range leftOut {
		run := &runs[i]
		run.Result.Gaps = append(run.Result.Gaps, gaps...)
		if _, incomplete := errors.AsType[*checker.IncompleteError](run.Err); incomplete || run.Err == nil && opts.Settings.RequireComplete {
			run.Err = run.Result.RequireComplete()
		}
	}
	if i := slices.IndexFunc(runs, func(run report.Run) bool { return errors.Is(run.Err, context.Canceled) }); i >= 0 {
		return runs[:i+1]
	}
	return runs
}

// listRuns makes a run of each file that was named, and of each file in a directory or
// an archive that has steps or is named as if it should. A run that has failed already
// has no log. The gaps of finding the files go to the first run of each argument, by its index.
func (v *validate) listRuns(ctx context.Context, j *job) (runs []report.Run, all []*trace.Source, gaps map[int][]trace.Gap) {
	gaps = map[int][]trace.Gap{}
	for _, source := range j.sources {
		found, err := checker.FindLogs(ctx, j.opts, source)
		if err != nil {
			runs = append(runs, unchecked([]string{source.Name()}, err))
			all = append(all, nil)
			continue
		}
		stepless := found.Stepless
		logs := slices.DeleteFunc(found.Logs, func(log *trace.Source) bool { return slices.Contains(stepless, log.Name()) })
		if len(logs) == 0 {
			logs = []*trace.Source{source} // checking it tells why it has no steps
			stepless = nil
		} else {
			gaps[len(runs)] = found.Gaps
		}
		runs = append(runs, make([]report.Run, len(logs))...)
		all = append(all, logs...)
		silent, others := namedLike(logs, stepless)
		for _, name := range silent {
			runs = append(runs, unchecked([]string{name}, &trace.Error{Position: trace.Position{File: name}, Err: errSilentRun}))
			all = append(all, nil)
		}
		v.warnOfLeftOut(logs, others)
	}
	return runs, all, gaps
}

var errSilentRun = errors.New("there are no steps to check, though the file is named like the other runs; if it is no run, leave it out with --exclude")

// namedLike tells the names that have the extension of some log from the others.
func namedLike(logs []*trace.Source, names []string) (like, others []string) {
	extensions := map[string]bool{}
	for _, log := range logs {
		extensions[filepath.Ext(log.Name())] = true
	}
	for _, name := range names {
		if extensions[filepath.Ext(name)] {
			like = append(like, name)
		} else {
			others = append(others, name)
		}
	}
	return like, others
}

// warnOfLeftOut lists the files without steps that are not among the logs.
func (a *app) warnOfLeftOut(logs []*trace.Source, stepless []string) {
	kept := map[string]bool{}
	for _, log := range logs {
		kept[log.Name()] = true
	}
	leftOut := slices.DeleteFunc(slices.Clone(stepless), func(name string) bool { return kept[name] })
	if len(leftOut) > 0 {
		a.complain([]string{"these files have no steps, and were left out: " + strings.Join(leftOut, ", ")}, nil)
	}
}

// argumentsFor returns the flags and the paths that make another command read
// the same run.
func (v *validate) argumentsFor(r *checker.Result) (flags, paths []string) {
	flags = v.in.words()
	if !v.each {
		return flags, v.paths
	}
	name := r.Files[0]
	if name == stdinName || strings.HasPrefix(name, stdinName+"/") {
		return flags, []string{"-"}
	}
	if slices.Contains(v.paths, name) || isRegularFile(name) {
		return flags, r.Files
	}

	// A member of an archive has no path, so --include picks it, and it alone.
	for i := slices.Index(flags, "--include"); i >= 0; i = slices.Index(flags, "--include") {
		flags = slices.Delete(flags, i, i+2)
	}
	literal := strings.NewReplacer(`\`, `\\`, "*", `\*`, "?", `\?`, "[", `\[`).Replace(name)
	for _, path := range v.paths {
		if strings.HasPrefix(name, strings.TrimRight(path, "/")+"/") {
			return append(flags, "--include", literal), []string{path}
		}
	}
	return flags, r.Files
}
