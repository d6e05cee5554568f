package tla

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
)

// mostCandidates is the limit on the states that a run could be in.
const mostCandidates = 100_000

var errTooManyCandidates = fmt.Errorf("the spec could be in more than the limit of %d states here; log more of the arguments or variables, give the first state in the first line, or name fewer --silent actions", mostCandidates)

// A Run is one behaviour of a specification, as far as its log has been checked.
type Run struct {
	replayer   *Replayer
	candidates stateSet
	lines      int
	lost       bool

	first      eval.State // the first initial state, which the update Init restores
	before     eval.State // what the first candidate came from
	lastChange []uint64   // by variable
	// holds has, by rule, whether its part about every state is known to be true of the
	// only candidate, and broken whether it was false of all.
	holds, broken []bool
}

// NewRun returns a run that has had no line.
func (r *Replayer) NewRun() *Run {
	width := len(r.model.Variables)
	return &Run{
		replayer:   r,
		candidates: stateSet{width: width},
		before:     make(eval.State, width),
		lastChange: make([]uint64, width),
		holds:      make([]bool, len(r.rules)),
		broken:     make([]bool, len(r.rules)),
	}
}

// Lost reports whether a line has left no candidate, so that no more can be checked.
func (r *Run) Lost() bool { return r.lost }

// Candidates returns the number of distinct states that the specification could be in.
func (r *Run) Candidates() int { return r.candidates.count }

// State returns the variables of the first candidate, around the last line.
func (r *Run) State() []Variable {
	if r.candidates.count == 0 {
		return nil
	}
	return r.variables(eval.Everything, r.before, r.candidates.at(0))
}

// Step checks a line. The mark is any number but 0 that stands for the line, and
// comes back in [Variable.LastChange]. An error means that the line cannot be checked.
//
// A run goes on after a broken invariant, which is not reported again until it has
// held again. After a line that leaves no candidate, it goes on only if that line
// gives the whole state.
func (r *Run) Step(logged *spec.Step, mark uint64) (*Failure, error) {
	if r.lost {
		return nil, errors.New("an earlier line has left no state to go on from")
	}
	if err := r.replayer.read(logged); err != nil {
		return nil, err
	}
	if r.lines > 0 && r.replayer.line.namesInit {
		return nil, fmt.Errorf("%s can only be the first line of a run; give each run its own file or group", logged.Action)
	}
	s := &r.replayer.step
	s.begin(r)
	r.lines++
	r.replayer.e.SetLevel(r.lines)
	if err := r.replayer.e.Catch(workForAStep, s.take); err != nil {
		return nil, exported(err)
	}
	if s.err != nil {
		return nil, s.err
	}
	var failure *Failure
	switch {
	case s.found.count == 0:
		failure = r.explainLine(s)
		r.lost = !s.adoptLogged()
	case s.brokenRule != nil:
		failure = r.explainRule(s)
	}
	if !r.lost {
		r.advance(s, mark)
	}
	return failure, nil
}

func (r *Run) advance(s *step, mark uint64) {
	r.candidates, s.found = s.found, r.candidates
	copy(r.before, s.origin)
	if r.first == nil {
		r.first = slices.Clone(r.candidates.at(0))
	}
	for index := range r.lastChange {
		if s.changed.Has(index) {
			r.lastChange[index] = mark
		}
	}
}
