package tla

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/profile"
	"github.com/tracecheck/tracecheck/spec/tla/internal/search"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
)

// A Run is one behaviour of a specification, as far as its log has been checked.
// It takes all its lines by [Run.Step], or all by [Run.Add].
type Run struct {
	replayer *Replayer
	search   *search.Search
	last     *system.Node // the end of the behaviour that has been found, or nil
	hasInit  bool         // a line has said that it is the initial state
	lost     bool
	pace     profile.Pace

	// What Search has found waits here until the run is complete.
	failures []*Failure
	err      error
	latest   map[string]uint64 // the mark of each node's latest line
}

// A Timing says where a line stands among the others.
type Timing struct {
	// The lines of one Node stay in the order in which they are added. "" is no node.
	Node string
	// A line comes after each line whose End is below its Start.
	Start, End int64
	// It also comes after each line whose vector Clock is below its own. Either all
	// lines have one or none does, and it needs [ReplayOptions.Unsorted].
	Clock map[string]uint64
	// An Optional line happened at some time after its Start, or never. It has no Node.
	Optional bool
	// Of the lines that can come next, that with the lowest Rank is tried first.
	Rank int64
}

// The errors that ask for the run to be made again with other options.
var (
	ErrUnsorted = search.ErrUnsorted // set [ReplayOptions.Unsorted]
	ErrHasty    = search.ErrHasty    // clear [ReplayOptions.Hasty]
)

// A LimitError is a search that used up its budget, and so has no verdict.
type LimitError struct {
	Mark           uint64 // a line that could come next at the furthest point
	Matched, Lines int    // the lines that a behaviour was found for, and all so far
	Budget         int

	isOfTraceSpec bool
}

// Error says how far the search got, and what would help.
func (e *LimitError) Error() string {
	if e.isOfTraceSpec {
		return fmt.Sprintf("a behaviour fits %d of the %d lines, and the search for a longer one reached its limit of %d states; "+
			"log more, bound the steps that take no line with a CONSTRAINT, or raise --budget", e.Matched, e.Lines, e.Budget)
	}
	return fmt.Sprintf("a behaviour fits %d of the %d lines so far, and the search for a longer one reached its limit of %d states; "+
		"log more of the arguments or variables, give the first state in the first line, name fewer --silent actions, or raise --budget",
		e.Matched, e.Lines, e.Budget)
}

// NewRun returns a run that has had no line.
func (r *Replayer) NewRun() *Run { return &Run{replayer: r, search: r.engine.New()} }

// Lost reports whether a line has left no candidate, so that no more can be checked.
func (r *Run) Lost() bool { return r.lost && len(r.failures) == 0 }

// Candidates returns the number of distinct states that the specification could be
// in. It has to search for them, and stops at about 100,000.
func (r *Run) Candidates() int {
	if r.lost {
		return len(r.search.Standstills()[0].Nodes)
	}
	return len(r.search.All())
}

// State returns the variables of the first candidate, around the last line.
func (r *Run) State() []Variable {
	if r.last == nil {
		return nil
	}
	return r.replayer.variables(model.Everything, r.last.Before, r.last.State, r.last)
}

// Step checks a line that comes after all earlier ones. The mark is any number but 0
// that stands for the line, and comes back in [Variable.LastChange]. An error means
// that the line cannot be checked.
//
// A run goes on after a broken invariant, which is not reported again until it has
// held again. After a line that leaves no candidate, it goes on only if that line
// gives the whole state.
func (r *Run) Step(logged *spec.Step, mark uint64) (*Failure, error) {
	defer r.keepPace(r.replayer.system.Evaluator.TotalWork())
	line, err := r.read(logged, mark, r.search.Lines() > 0)
	if err != nil {
		return nil, err
	}
	if reached := r.search.Follow(line); reached != nil {
		r.last = reached
		return nil, nil
	}
	r.search.AddNext(line)
	return r.advance()
}

// Add adds a line whose order among the others is open, for [Run.Search] to check.
func (r *Run) Add(logged *spec.Step, mark uint64, timing Timing) error {
	line, err := r.read(logged, mark, r.hasInit)
	if err != nil {
		return err
	}
	if r.lost || r.err != nil {
		return r.search.Pass(search.Timing(timing))
	}
	if timing.Clock != nil {
		r.noteNode(line, cmp.Or(timing.Node, logged.Node))
	} else {
		r.noteNode(line, timing.Node)
	}
	likeness := ""
	if timing.Optional {
		likeness = likenessOf(logged)
	}
	return r.search.Add(line, search.Timing(timing), likeness)
}

// likenessOf returns a text that two lines share only if they say the same of a step.
func likenessOf(step *spec.Step) string {
	likeness := fmt.Sprintf("%q %q %q %q %q %q", step.Action, step.Args, step.NamedArgs, step.Whole, step.Partial, step.Updates)
	if step.Where != nil {
		likeness += fmt.Sprintf(" %q %q", step.Where.Text, step.Where.Fields)
	}
	return likeness
}

func (r *Run) read(logged *spec.Step, mark uint64, hasBegun bool) (*system.Line, error) {
	if r.Lost() {
		return nil, errors.New("an earlier line has left no state to go on from")
	}
	line, err := r.replayer.system.Read(logged, mark)
	if err != nil {
		return nil, exported(err)
	}
	if hasBegun && line.NamesInit {
		return nil, fmt.Errorf("%s can only be the first line of a run; give each run its own file or group", logged.Action)
	}
	r.hasInit = r.hasInit || line.NamesInit
	return line, nil
}

// Search goes as far as the lines so far allow. It returns a failure only once it is
// told that the run is complete, since until then a line that comes late could explain
// it. It can then be called again for the next, unless the run is lost. A run is valid
// if it is complete and has no failure; only then is [Options.Final] judged.
func (r *Run) Search(isComplete bool) (*Failure, error) {
	mostWaiting := 100
	if isComplete {
		r.search.Complete()
		mostWaiting = 1
	}
	for !r.lost && r.err == nil && len(r.failures) < mostWaiting && r.search.CanAdvance() {
		workBefore := r.replayer.system.Evaluator.TotalWork()
		failure, err := r.advance()
		r.keepPace(workBefore)
		if failure != nil {
			r.failures = append(r.failures, failure)
		}
		r.err = err
	}
	switch {
	case isComplete && len(r.failures) > 0:
		failure := r.failures[0]
		r.failures = r.failures[1:]
		return failure, nil
	case isComplete || !mayBeOverturned(r.err):
		return nil, r.err
	}
	return nil, nil
}

// mayBeOverturned reports whether an error may be due to a line that has not come yet.
func mayBeOverturned(err error) bool {
	_, isLimit := errors.AsType[*LimitError](err)
	_, isInSpec := errors.AsType[*Error](err)
	return isLimit || isInSpec
}

// advance looks for a behaviour that takes one more line.
func (r *Run) advance() (*Failure, error) {
	reported := r.last.Breaches()
	reached, err := r.search.Advance()
	if err != nil {
		return nil, r.errorOf(err)
	}
	if reached == nil {
		return r.stray(), nil
	}
	r.last = reached
	if reached.Breaches() <= reported {
		return nil, nil
	}
	breach := reached.Breach
	for breach.Count > reported+1 {
		breach = breach.Earlier
	}
	return r.blameBreach(breach), nil
}

func (r *Run) errorOf(err error) error {
	if !errors.Is(err, search.ErrOverBudget) {
		return exportedAt(err, r.search.ErrorMark)
	}
	return &LimitError{Mark: r.search.Standstills()[0].Next[0].Mark, Matched: r.search.Goal() - 1, Lines: r.search.Lines(), Budget: r.replayer.engine.Budget}
}

// stray explains why no behaviour takes another line. In a log of one order, it goes
// on from the state that this line gives.
func (r *Run) stray() *Failure {
	standstills := r.search.Standstills()
	failure, furthest := r.blameStandstill(standstills)
	var adopted *system.Node
	if r.search.IsSequential() {
		adopted = r.replayer.system.Adopt(furthest, standstills[0].Next[0])
	}
	if adopted == nil {
		r.lost, r.last = true, furthest
		return failure
	}
	r.last = adopted
	r.search.Restart(adopted)
	return failure
}
