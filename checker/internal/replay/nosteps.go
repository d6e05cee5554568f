package replay

import (
	"fmt"
	"strings"

	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/trace"
)

// nothingToCheck returns the error for a run that has no steps.
func (p *Pass) nothingToCheck() error {
	var at trace.Position
	if len(p.Result.Files) == 1 {
		at.File = p.Result.Files[0]
	}
	why := "the log is empty or has only a header; is the system logging to it?"
	switch n := p.summary.Skipped; {
	case p.Coverage.Proposals > 0:
		why = "the log has only proposals; log the acceptors' promises and votes too"
	case n > 0:
		why = strings.TrimSpace(fmt.Sprintf("%d %s matched no known record.\n%s", n, prose.Plural(n, "line"), p.summary.Advice()))
	}
	return &trace.Error{Position: at, Err: fmt.Errorf("%w: %w", engine.ErrNoSteps, advice(why))}
}

// advice is an error of several lines that holds no raw text from a log.
type advice string

func (a advice) Error() string { return string(a) }

// Multiline tells package report to keep the line breaks.
func (advice) Multiline() bool { return true }
