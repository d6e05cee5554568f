// Package blame says why a step does not fit a line of a log, in terms that need no evaluator.
//
// A step may fail on many branches, and only one of them is worth showing. A [Finding] is
// the place where a branch failed, with the values there. Its [Score] says how far the
// branch had got, and the finding with the best score is the one that is shown. [Pieces]
// chooses the parts of a false conjunct whose values tell a reader why it is false.
//
// A finding only explains a verdict that stands already, and never changes it. Package
// eval makes the findings, by running the step again with a recorder.
//
// Start with finding.go, then score.go.
package blame

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A Finding is where the branch that got furthest failed.
type Finding struct {
	Cause       Cause
	Call        Call
	Conjunct    syntax.Span
	Within      []string
	Parts       []Part
	Differences []pattern.Difference
	Involves    model.Variables
	From, To    model.State // To is as far as it was given
	Ambiguous   syntax.Span
	Score       Score

	// The rest serves a specification that reads its own log.

	Site      int  // tells apart the uses of one conjunct by several actions
	ReadsLine bool // the conjunct looks at the line
	IsTied    bool // another site has come just as close
}

// A Cause is a way in which a branch fails.
type Cause uint8

// The causes.
const (
	NoCause Cause = iota
	FalseConjunct
	OutOfBounds
	OtherState
)

// A Call is an action with its arguments. One that has no value is undefined.
type Call struct {
	Name string
	Args []value.Value
}

// A Part is a piece of a false conjunct, with its value.
type Part struct {
	Text  string
	Value value.Value
}

// AddPart adds one, unless the finding has its text already.
func (f *Finding) AddPart(text string, v value.Value) {
	if !slices.ContainsFunc(f.Parts, func(p Part) bool { return p.Text == text }) {
		f.Parts = append(f.Parts, Part{text, v})
	}
}

// IsAboutNoAction reports whether a finding of a trace spec says no more than that the
// line is not the event of some action. What several actions have in common, such as a
// test of the line's format, does not make it the event of the first.
func (f *Finding) IsAboutNoAction() bool {
	return f.Score.stage <= AtAnotherEvent || f.Score.stage == AtTheLine && f.IsTied
}

// IsBeforeAnyLine reports whether no branch of a trace spec has got as far as to look at a line.
func (f *Finding) IsBeforeAnyLine() bool {
	return f.Score.stage == AtAnotherEvent && !f.ReadsLine && f.Score.Progress < WeightOfAFit
}
