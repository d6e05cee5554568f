// Package report puts the results of package checker into words: text for
// people, JSON for scripts, JUnit, SARIF and GitHub annotations for CI, and an
// instance's story as text or as a web page.
//
// The same result always gives the same bytes, and whatever came from a log
// stays text in every format: it passes through [Plain], or through the escapes
// of JSON or XML. No format knows the specifications; each result brings its own
// vocabulary.
//
// A format is a file and a line in the table of writers. Start with report.go,
// and then text.go, whose account of a violation the other formats embed.
package report

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/spec/tla"
	"github.com/tracecheck/tracecheck/trace"
)

// A Format is a way to write a report.
type Format string

// The formats.
const (
	Text   Format = "text"
	JSON   Format = "json"
	JUnit  Format = "junit"
	SARIF  Format = "sarif"
	GitHub Format = "github"
)

var writers = map[Format]func(Options, []Run) ([]byte, error){
	Text: writeText, JSON: writeJSON, JUnit: writeJUnit, SARIF: writeSARIF, GitHub: writeGitHub,
}

// Formats lists the formats.
func Formats() []Format { return slices.Sorted(maps.Keys(writers)) }

// A Run is what [checker.Check] returned. If checking never started, its
// Result may be nil.
type Run struct {
	Result *checker.Result
	Err    error
}

// A Verdict sums up one or more runs. Its value is the exit code of tracecheck validate.
type Verdict int

// The verdicts, from best to worst.
const (
	Valid Verdict = iota
	Violation
	Error
)

// String returns the verdict as the JSON report has it.
func (v Verdict) String() string { return [...]string{"valid", "violation", "error"}[min(uint(v), 2)] }

// VerdictOf returns the worst verdict of the runs. No runs, or a run with no
// steps, is an Error.
func VerdictOf(runs ...Run) Verdict {
	verdict := Valid
	for _, run := range normalised(runs) {
		if run.Err != nil {
			return Error
		}
		if len(run.Result.Violations) > 0 {
			verdict = Violation
		}
	}
	return verdict
}

// Options adjust a report. The zero value is plain.
type Options struct {
	Colour bool // use terminal colours in text
	// Terse leaves errors and warnings out of text, for a caller that prints
	// them with [WriteProblems].
	Terse bool
	// Shown is how many violations have been printed by [WriteViolation], and
	// need only be summed up in text.
	Shown int
	// Explain returns the command that tells the story of a violation, or "".
	Explain func(*checker.Result, *checker.Violation) string
	Version string // of the tool, for SARIF
}

// Write writes the report of one run, or of several that were checked apart.
func Write(w io.Writer, format Format, opts Options, runs ...Run) error {
	write := writers[format]
	if write == nil {
		return fmt.Errorf("report: there is no format %q", format)
	}
	text, err := write(opts, normalised(runs))
	if err == nil {
		_, err = w.Write(text)
	}
	return err
}

// normalised returns one or more runs that each have a Result, and an error if
// nothing was checked.
func normalised(runs []Run) []Run {
	runs = slices.Clone(runs)
	if len(runs) == 0 {
		runs = []Run{{}}
	}
	for i := range runs {
		run := &runs[i]
		if run.Result == nil {
			run.Result = &checker.Result{Settings: trace.Settings{Spec: trace.VoteProof}}
		}
		if run.Err == nil && run.Result.Steps == 0 {
			run.Err = errors.New("there are no steps to check")
		}
	}
	return runs
}

// locate splits an error into its position, if it has one, and its cause.
func locate(err error) (trace.Position, error) {
	if located, ok := errors.AsType[*trace.Error](err); ok {
		return located.Position, located.Err
	}
	if located, ok := errors.AsType[*tla.Error](err); ok { // whose text starts with its place
		return trace.Position{File: located.File, Line: located.Line}, err
	}
	return trace.Position{}, err
}
