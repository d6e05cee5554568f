package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/checker/report"
	"github.com/tracecheck/tracecheck/trace"
)

// validate holds the flags and the state of the validate command.
type validate struct {
	*app
	in            *input
	paths         []string // as they were given
	format        string
	reports       []string
	keepGoing     bool
	maxViolations int
	each          bool
	shown         int      // how many violations were printed as they were found
	warned        sync.Map // has the warnings that were printed as they arose
	finished      sync.Once
}

// A reportFile is one --report.
type reportFile struct {
	format report.Format
	path   string
}

func (a *app) validateCommand() *cobra.Command {
	v := &validate{app: a}
	cmd := &cobra.Command{
		Use:   "validate [flags] FILE...",
		Short: "Check a run, and explain its first illegal step",
		Long: `Check a run against the specification, and explain its first illegal step.

Several files are one run, usually a file for each node. - is standard input.
A directory, or a tar or zip archive, stands for the logs in it.
A record looks like {"action":"VoteFor","acceptor":"a1","ballot":1,"value":"x"};
--config can map other shapes. A flag beats the config file, which beats a
header in the log.

A trace spec that was written for TLC reads its log itself, and needs no FILE.
If one is given, it stands in for the log that the spec names.

The exit code is 0 if the run is valid, 1 on a violation, and 2 if it could not
be checked, which includes a run with no steps.`,
		Example: `  tracecheck validate run.ndjson
  tracecheck validate --acceptors a,b,c a.log.gz b.log.gz c.log.gz
  tracecheck validate --spec raft --keep-going --report junit=report.xml run.ndjson
  tracecheck validate --spec Lock.tla run.ndjson
  JSON=run.ndjson tracecheck validate --spec TraceLock.tla
  tail -F -n +1 cluster.log | tracecheck validate --acceptors a,b,c -`,
		RunE: func(cmd *cobra.Command, paths []string) error { return v.run(cmd.Context(), paths) },
	}
	f := cmd.Flags()
	f.StringVar(&v.format, "format", "text", "the `format` of the report: text, json, junit, sarif or github")
	f.StringArrayVar(&v.reports, "report", nil, "also write a report to a file, as `FORMAT=FILE`; may be repeated")
	f.BoolVar(&v.keepGoing, "keep-going", false, "go on after a violation, and tell whether it did harm")
	f.IntVar(&v.maxViolations, "max-violations", 100, "the `number` at which --keep-going stops; 0 for all")
	f.BoolVar(&v.each, "each", false, "check each file as a run of its own")
	v.in = addInput(cmd)
	complete(cmd, "format", "text", "json", "junit", "sarif", "github")
	cmd.SetFlagErrorFunc(v.badFlag)
	return cmd
}

func (v *validate) run(ctx context.Context, paths []string) error {
	v.paths = paths
	files, err := v.reportFiles(paths, v.in.files)
	if err != nil {
		return v.finish(nil, unchecked(paths, err))
	}
	v.watchdog.reportWith(func(err error) {
		_ = v.finish(files, unchecked(paths, err)) // the exit code is 2 either way
	})
	if v.maxViolations < 0 {
		return v.finish(files, unchecked(paths, errors.New("--max-violations must be 0 or more")))
	}
	if v.each && len(paths) == 0 {
		return v.finish(files, unchecked(paths, errNoLog))
	}
	j, err := v.start(v.in, paths)
	if err != nil {
		return v.finish(files, unchecked(paths, err))
	}
	j.opts.KeepGoing = v.keepGoing
	j.opts.MaxViolations = v.maxViolations
	var runs []report.Run
	if v.each {
		runs = v.checkEach(ctx, j)
	} else {
		runs = []report.Run{v.checkAsOne(ctx, j)}
	}
	j.close()
	if slices.ContainsFunc(runs, v.isAtLimit) {
		v.complain([]string{fmt.Sprintf("checking stopped at %d violations; --max-violations 0 goes on to the end", v.maxViolations)}, nil)
	}
	return v.finish(files, runs...)
}

// checkAsOne checks the logs of a job as one run, and prints at once what should not wait for its end.
func (v *validate) checkAsOne(ctx context.Context, j *job) (run report.Run) {
	if v.keepGoing {
		j.opts.OnViolation = func(violation *checker.Violation) {
			j.progress.clear()
			v.showNow(violation)
		}
	}
	j.opts.OnWarning = func(warning string) {
		j.progress.makeRoom()
		v.warned.Store(warning, true)
		v.complain([]string{warning}, nil)
	}
	if v.backend != nil {
		run.Result, run.Err = v.backend.Check(ctx, v.in.words(), j.opts, j.sources)
	} else {
		run.Result, run.Err = checker.Check(ctx, j.opts, j.sources...)
	}
	run.Err = reworded(run.Err)
	return run
}

// isAtLimit reports whether --max-violations has stopped a run.
func (v *validate) isAtLimit(run report.Run) bool {
	return v.keepGoing && v.maxViolations > 1 && run.Err == nil && run.Result.Stopped && len(run.Result.Violations) >= v.maxViolations
}

// showNow prints a violation in a stream that may never end. The other formats
// are whole documents, so for them it goes to standard error.
func (v *validate) showNow(violation *checker.Violation) {
	to := v.stderr
	if report.Format(v.format) == report.Text {
		to = v.stdout
		v.shown++
	}
	_ = report.WriteViolation(to, report.Options{Colour: wantsColour(to)}, violation) // if this fails, so will the final report
}

// badFlag reports a flag that cannot be parsed, in the formats that were asked
// for. Parsing has stopped at that flag, so it looks for --format and --report itself.
func (v *validate) badFlag(cmd *cobra.Command, err error) error {
	var others []string
	v.reports = nil
	for i := 0; i < len(v.args); i++ {
		name, value, joined := strings.Cut(v.args[i], "=")
		if name != "--format" && name != "--report" {
			others = append(others, v.args[i], value)
			continue
		}
		if !joined && i+1 < len(v.args) {
			i++
			value = v.args[i]
		}
		if name == "--format" {
			v.format = value
		} else {
			v.reports = append(v.reports, value)
		}
	}
	unparsed := func() ([]string, error) { return nil, err }
	files, _ := v.reportFiles(others, unparsed) // if any --report is wrong, none is written
	logs := slices.DeleteFunc(others, func(arg string) bool { return !isRegularFile(arg) })
	return v.finish(files, unchecked(logs, usageError(cmd, err)))
}

// unchecked returns a run that failed before any of its logs was read.
func unchecked(paths []string, err error) report.Run {
	return report.Run{Result: &checker.Result{Files: paths, Settings: trace.Settings{Spec: trace.VoteProof}}, Err: err}
}

// reportFiles checks --format, and parses the --report flags.
func (v *validate) reportFiles(logs []string, otherInputs func() ([]string, error)) (files []reportFile, err error) {
	const formats = "text, json, junit, sarif or github"
	if format := v.format; !slices.Contains(report.Formats(), report.Format(format)) {
		v.format = string(report.Text)
		return nil, fmt.Errorf("--format is %q; it must be %s", format, formats)
	}
	var outputs []output
	for _, arg := range v.reports {
		format, path, _ := strings.Cut(arg, "=")
		if path == "" || !slices.Contains(report.Formats(), report.Format(format)) {
			return nil, fmt.Errorf("--report is %q; it must be FORMAT=FILE, where FORMAT is %s", arg, formats)
		}
		files = append(files, reportFile{report.Format(format), path})
		outputs = append(outputs, output{path, reportStart})
	}
	if err := v.checkOutputs(outputs, logs, otherInputs); err != nil {
		return nil, err
	}
	return files, nil
}

// finish writes the reports and sets the exit code, unless the watchdog has done so.
func (v *validate) finish(files []reportFile, runs ...report.Run) (err error) {
	v.finished.Do(func() { err = v.writeReports(files, runs) })
	return err
}

func (v *validate) writeReports(files []reportFile, runs []report.Run) error {
	opts := report.Options{Explain: v.nextCommand, Version: thisBuild().version}
	for _, f := range files {
		if v.grant.isInput(f.path) { // the run has ended in an error that says so
			continue
		}
		err := writeFile(f.path, func(w io.Writer) error { return report.Write(w, f.format, opts, runs...) })
		if err != nil {
			runs[0].Err = cmp.Or(runs[0].Err, err)
		}
	}
	for _, run := range runs {
		v.complain(slices.DeleteFunc(warningsOf(run, len(runs) > 1), v.hasWarned), run.Err)
	}
	v.exit = int(report.VerdictOf(runs...))
	opts.Colour = wantsColour(v.stdout)
	opts.Terse = true
	opts.Shown = v.shown
	return report.Write(v.stdout, report.Format(v.format), opts, runs...)
}

func (v *validate) hasWarned(warning string) bool {
	_, has := v.warned.Load(warning)
	return has
}

// warningsOf returns the warnings of a run. If it is one of several, each of
// them starts with the name of its file.
func warningsOf(run report.Run, oneOfSeveral bool) []string {
	if run.Result == nil {
		return nil
	}
	warnings := slices.Clone(run.Result.Warnings)
	for i, warning := range warnings {
		if oneOfSeveral && !strings.HasPrefix(warning, run.Result.Files[0]) {
			warnings[i] = run.Result.Files[0] + ": " + warning
		}
	}
	return warnings
}

// nextCommand returns the command line that tells a violation's story.
func (v *validate) nextCommand(r *checker.Result, violation *checker.Violation) string {
	flags, paths := v.argumentsFor(r)
	if slices.Contains(paths, "-") {
		return ""
	}
	words := append([]string{"tracecheck", "explain"}, flags...)
	// Steps of different groups in different files have no order, so explain may meet another first.
	isPlainlyFirst := violation == r.Violations[0] && (r.Groups <= 1 || len(r.Files) == 1)
	if !isPlainlyFirst && violation.Group != "" {
		words = append(words, "--group", violation.Group)
	}
	if !isPlainlyFirst && violation.Instance != "" {
		words = append(words, "--instance", violation.Instance)
	}
	if slices.ContainsFunc(paths, func(name string) bool { return strings.HasPrefix(name, "-") }) {
		words = append(words, "--")
	}
	return commandLine(append(words, paths...))
}

// commandLine joins words, and quotes those that a shell would split or expand.
func commandLine(words []string) string {
	shellSafe := regexp.MustCompile(`^[\w@%+=:,./-]+$`)
	for i, word := range words {
		if !shellSafe.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}
