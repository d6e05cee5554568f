package main

import (
	"context"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/checker/report"
	"github.com/tracecheck/tracecheck/trace"
)

// checkEach makes a run of each file that was named, and of each file with
// steps in a directory or an archive.
func (v *validate) checkEach(ctx context.Context, j *job) (runs []report.Run) {
	for _, source := range j.sources {
		logs, stepless, err := trace.Expand(ctx, j.opts.Settings, source)
		if err != nil {
			runs = append(runs, unchecked([]string{source.Name()}, err))
			continue
		}
		logs = slices.DeleteFunc(logs, func(log *trace.Source) bool { return slices.Contains(stepless, log.Name()) })
		if len(logs) == 0 {
			logs = []*trace.Source{source} // checking it tells why it has no steps
		} else {
			v.warnOfLeftOut(logs, stepless)
		}
		for _, log := range logs {
			result, err := checker.Check(ctx, j.opts, log)
			runs = append(runs, report.Run{Result: result, Err: err})
			if ctx.Err() != nil && err != nil {
				return runs
			}
		}
	}
	return runs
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
