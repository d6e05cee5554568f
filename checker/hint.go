package checker

import (
	"fmt"
	"strings"
	"time"

	"github.com/tracecheck/tracecheck/trace"
)

// This file offers the flags that may be missing. A wrong hint costs its reader
// an hour, and one that hides a true bug costs more. So a flag is offered only
// if the log gives a sign of needing it, and the step did pass in a trial with
// it. The hint says what the flag assumes.

// A suggestion is a change of settings that is worth a trial.
type suggestion struct {
	settings trace.Settings
	flags    string // the change, as it is typed
	sign     string // what points to it, as a sentence
	assumes  string // continues "That assumes that"
	// excusesGaps is set if the change does without the steps that are lacking.
	excusesGaps bool
	// confirm looks at a trial in which the step passed. It may reword the sign.
	confirm func(*suggestion, *trial) bool
	// widen reports whether it has changed the settings for another trial.
	widen func(*suggestion, *trial) bool
}

// A lateStep is the record that would have supplied what a failed step lacked.
type lateStep struct {
	at trace.Position
	by time.Duration // how much later its time is, under --order time
}

// hints returns those that their trials bear out.
func (r *retrier) hints(order trace.Order) (hints []string) {
	ordered := r.orderHint(order)
	for _, s := range r.failed.suggestions {
		if s.excusesGaps && ordered != "" {
			continue // what the step lacked is in the log
		}
		t := r.try(s.settings)
		for s.widen != nil && s.widen(&s, t) {
			t = r.try(s.settings)
		}
		if t.explains(r.failed) && (s.confirm == nil || s.confirm(&s, t)) {
			hints = append(hints, s.hint(t))
		}
	}
	if ordered != "" {
		hints = append(hints, ordered)
	}
	return hints
}

func (s *suggestion) hint(t *trial) string {
	outcome := "this step passes"
	switch {
	case t.failure != nil:
		outcome += ", and the run fails at " + t.failure.Position.String() + " instead"
	case !t.result.Stopped:
		outcome = "the run passes"
	}
	return strings.TrimSpace(fmt.Sprintf("%s With %s %s. That assumes that %s; if not, it hides a bug.", s.sign, s.flags, outcome, s.assumes))
}

// orderHint offers the strictest order under which the step passes, or "".
func (r *retrier) orderHint(order trace.Order) string {
	late := r.failed.late
	if late == nil {
		return ""
	}
	anyOrder := r.try(trace.Settings{Order: trace.AnyOrder})
	if !anyOrder.explains(r.failed) {
		return ""
	}
	s := suggestion{sign: "What the step lacked is logged later, at " + late.at.String() + "."}
	if order == trace.FileOrder {
		byTime := r.try(trace.Settings{Order: trace.TimeOrder})
		if byTime.explains(r.failed) {
			s.flags, s.assumes = "--order time", "the times are right and the order of the lines is not"
			return s.hint(byTime)
		}
		if byTime.failure != nil && byTime.failure.Position == r.failed.Position && byTime.failure.late != nil {
			late = byTime.failure.late
		}
	}
	if late.by > 0 {
		skewed := r.try(trace.Settings{Order: trace.TimeOrder, MaxSkew: late.by})
		if skewed.passed {
			s.flags = "--max-skew " + late.by.String()
			s.assumes = "the nodes' clocks can differ by that much"
			if r.run.book.settings("").Order == trace.FileOrder {
				s.flags = "--order time " + s.flags
			}
			return s.hint(skewed)
		}
	}
	s.flags, s.assumes = "--order any", "the lines of different nodes can be out of order"
	return s.hint(anyOrder)
}

// logStarts tells how each node's log begins.
type logStarts map[string]*logStart

// A logStart is the first steps of one node.
type logStart struct {
	step     trace.Record // its first promise, vote or state
	hasVoted bool
	instance string // of its first vote
}

func (s logStarts) note(rec *trace.Record) {
	if rec.Action == trace.Learn || rec.Action == trace.Propose {
		return
	}
	start := s[rec.Acceptor]
	if start == nil {
		start = &logStart{step: *rec}
		s[rec.Acceptor] = start
	}
	if !start.hasVoted && (rec.Action == trace.VoteFor || rec.Action == trace.AcceptorState) {
		start.hasVoted, start.instance = true, rec.Instance
	}
}
