package report

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/trace"
)

// This file words the gaps of a run. A gap that is a warning is printed as one,
// and the others are the last remarks under the verdict.

// gapRemarks returns the sentences of the gaps that are no warnings. If the run has
// no violation, a line that counts all the gaps comes first.
func gapRemarks(r *checker.Result) (remarks []string) {
	for _, gap := range r.Gaps {
		if !slices.Contains(r.Warnings, gap.String()) {
			remarks = append(remarks, Plain(gap.String()))
		}
	}
	if len(r.Gaps) == 0 || len(r.Violations) > 0 {
		return remarks
	}
	heading := "incomplete, with " + count(len(r.Gaps), "gap")
	switch warned := len(r.Gaps) - len(remarks); {
	case warned == 0:
		heading += ":"
	case len(remarks) > 0:
		heading += fmt.Sprintf(" (%s among the warnings):", number(warned))
	case warned == 1:
		heading += ": see the warning"
	default:
		heading += ": see the warnings"
	}
	return slices.Insert(remarks, 0, heading)
}

// isGap reports whether a sentence is that of one of the gaps of a run.
func isGap(r *checker.Result, sentence string) bool {
	return slices.ContainsFunc(r.Gaps, func(gap trace.Gap) bool { return gap.String() == sentence })
}

// plainWarnings returns the warnings of a run that are no gaps.
func plainWarnings(r *checker.Result) []string {
	return slices.DeleteFunc(slices.Clone(r.Warnings), func(warning string) bool { return isGap(r, warning) })
}

// isNamedIn reports whether an error lists a warning as a gap. The warning may
// have the name of its run before it.
func isNamedIn(err error, warning string) bool {
	incomplete, ok := errors.AsType[*result.IncompleteError](err)
	return ok && slices.ContainsFunc(incomplete.Gaps, func(gap trace.Gap) bool { return strings.HasSuffix(warning, gap.String()) })
}

type jsonGap struct {
	Kind    trace.GapKind `json:"kind"`
	Message string        `json:"message"`
	File    string        `json:"file,omitempty"`
	Line    int           `json:"line,omitzero"`
}

func jsonGaps(gaps []trace.Gap) (out []jsonGap) {
	for _, gap := range gaps {
		out = append(out, jsonGap{Kind: gap.Kind, Message: gap.Message, File: gap.Position.File, Line: gap.Position.Line})
	}
	return out
}

// sarifGaps returns a notification for each gap.
func sarifGaps(gaps []trace.Gap) (notifications []sarifResult) {
	for _, gap := range gaps {
		notification := sarifResult{Level: "warning", Message: sarifText(Plain(fmt.Sprintf("gap (%s): %s", gap.Kind, gap)))}
		if gap.Position.File != "" {
			notification.Locations = sarifAt(gap.Position)
		}
		notifications = append(notifications, notification)
	}
	return notifications
}
