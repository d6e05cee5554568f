package tlamodel

import (
	"fmt"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/spec/tla"
	"github.com/tracecheck/tracecheck/trace"
)

// stuttering is the action of a line that changes nothing.
const stuttering = "Stuttering"

// A follower is the machine that follows one group through the model.
type follower struct {
	narrator
	shared   *compiled
	states   *tla.Run
	timeline timeline // is used unless the order is that of the file
	witness  *witness // nil unless the group is watched

	lines      int            // that the search has been given
	latest     trace.Position // of the last of them
	operations operations     // if the spec is the built-in register
	lostAt     trace.Position // the line after which the state is unknown, if it is
	unchecked  int            // the lines after that
}

func newFollower(g *machine.Group, s *compiled) *follower {
	r := &follower{narrator: narrator{Group: g, model: s.model}, shared: s, timeline: newTimeline(g)}
	r.positionOf = r.unpack
	s.prepare(g.Env)
	if s.err == nil {
		r.states = s.replayer.NewRun()
		r.witness = newWitness(g, r.states, s.model.Model)
	}
	return r
}

func (r *follower) Step(rec *trace.Record) error {
	switch {
	case r.shared.err != nil:
		return r.shared.err
	case rec.Step == nil:
		return fmt.Errorf("%s is no step of the spec %s", rec.Action, r.model.Name)
	case r.states.Lost():
		r.unchecked++
		r.witness.countLine()
		r.Result.Steps--
		return nil
	}
	r.shared.coverage.note(rec.Step)
	mark := r.markOf(&rec.Position)
	if step := rec.Step; step.Action == r.model.Init || r.lines == 0 && step.Action == "" && !step.IsUpdate {
		r.firstState = mark
	}
	r.shared.busy, r.latest = r, rec.Position
	r.lines++
	r.witness.noteLine(rec, mark)
	if r.Search.IsPartial() {
		return r.add(rec, mark)
	}
	failure, err := r.states.Step(rec.Step, mark)
	if err != nil {
		return r.giveUp(err)
	}
	if failure != nil {
		return r.fail(failure)
	}
	return nil
}

// add gives the search a line whose place in the order is open.
func (r *follower) add(rec *trace.Record, mark uint64) error {
	timing, err := r.timeline.place(rec)
	if err != nil {
		return err
	}
	if r.isRegister() && !r.states.Lost() {
		r.operations.note(rec.Step, mark)
		timing.Rank = rankOf(rec.Step, timing)
	}
	if err := r.states.Add(rec.Step, mark, timing); err != nil {
		return r.giveUp(err)
	}
	return r.search(false)
}

// search goes as far as the lines allow, or until checking is to stop.
func (r *follower) search(isComplete bool) error {
	for !r.states.Lost() && !r.Done() {
		failure, err := r.states.Search(isComplete)
		if err != nil {
			return r.giveUp(err)
		}
		if failure == nil {
			break
		}
		if err := r.fail(failure); err != nil {
			return err
		}
	}
	return nil
}

// Finish tells the search that no more lines will come.
func (r *follower) Finish() {
	switch {
	case r.shared.err != nil:
	case r.ChecksTheEnd() && r.Undecided == nil:
		r.shared.busy = r
		r.Undecided = r.search(true)
	case r.Done() && r.Search.IsPartial(): // its lines have no verdict
		r.Result.Steps -= r.lines
	}
}

// markOf packs a position into a word that is not zero.
func (r *follower) markOf(at *trace.Position) uint64 { return uint64(r.Positions.Pack(at)) + 1 }

// unpack is the inverse of markOf.
func (r *follower) unpack(mark uint64) trace.Position {
	return r.Positions.Unpack(ledger.Pos(mark - 1))
}
