package blame

import "cmp"

// A Score says how far a branch got. The zero Score is below all others.
type Score struct {
	stage    Stage
	Progress int // within the stage
}

// A Stage is the coarse part of a score.
type Stage uint8

// The stages of a branch that is held to a line.
const (
	BeforeTheAction Stage = iota + 1
	AtOtherArguments
	WithinTheAction
	AtOtherState
	AllButAGuard // it would give just the logged state, if it were enabled
)

// The stages of a branch of a trace spec, which reads the line itself.
const (
	AtAnotherEvent Stage = iota + 1 // it fails on the line alone, and nothing of the line has fitted
	BesideTheLine                   // it fails on the state, but has not looked at the line or would not take it
	AtTheLine                       // it fails on the line alone, some of which has fitted
	AtTheState                      // it fails on the state, and the line has fitted so far
	ButForTheState                  // all of the line would fit, but for a false guard
)

// WeightOfAFit is what a conjunct that fits the line adds to the progress of such a branch.
const WeightOfAFit = 1 << 16

// With returns the score of some progress within a stage.
func (s Stage) With(progress int) Score { return Score{s, progress} }

// Beats reports whether a branch got further than another.
func (s Score) Beats(other Score) bool {
	return cmp.Or(cmp.Compare(s.stage, other.stage), cmp.Compare(s.Progress, other.Progress)) > 0
}
