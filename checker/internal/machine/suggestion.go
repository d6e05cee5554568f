package machine

import (
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/trace"
)

// A Suggestion is a change of settings that is worth a trial.
type Suggestion struct {
	Settings trace.Settings
	Flags    string // the change, as it is typed
	Sign     string // what points to it, as a sentence
	Assumes  string // continues "That assumes that"
	// ExcusesGaps is set if the change does without the steps that are lacking.
	ExcusesGaps bool
	// Confirm looks at a trial in which the step passed. It may reword the sign.
	Confirm func(*Suggestion, *Trial) bool
	// Widen reports whether it has changed the settings for another trial.
	Widen func(*Suggestion, *Trial) bool
}

// A Trial is the run checked again under a suggestion's settings.
type Trial struct {
	// Passed reports that the failed step and all before it were legal.
	Passed bool
	// Failure is the first violation of the trial, if there is one.
	Failure *result.Violation
	Result  *result.Result
	Starts  LogStarts // in the group of the failed step
}

// Clean reports whether the trial found no violation at all.
func (t *Trial) Clean() bool { return t.Passed && t.Failure == nil }

// Explains reports whether the step passed, and its instance did not fail
// later either. Otherwise the settings only put the failure off.
func (t *Trial) Explains(v *result.Violation) bool {
	if !t.Passed || t.Failure == nil {
		return t.Passed
	}
	return t.Failure.Group != v.Group || t.Failure.Instance != v.Instance
}

// LogStarts tells how each node's log begins.
type LogStarts map[string]*LogStart

// A LogStart is the first steps of one node.
type LogStart struct {
	Step     trace.Record // its first promise, vote or state
	HasVoted bool
	Instance string // of its first vote
}

// Note takes in the next step.
func (s LogStarts) Note(rec *trace.Record) {
	if rec.Action == trace.Learn || rec.Action == trace.Propose {
		return
	}
	start := s[rec.Acceptor]
	if start == nil {
		start = &LogStart{Step: *rec}
		s[rec.Acceptor] = start
	}
	if !start.HasVoted && (rec.Action == trace.VoteFor || rec.Action == trace.AcceptorState) {
		start.HasVoted, start.Instance = true, rec.Instance
	}
}
