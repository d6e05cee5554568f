// Package hint offers the flags that may be missing from a run that failed, and names
// the log that is to blame.
//
// A wrong hint costs its reader an hour, and one that hides a true bug costs more. So a
// flag is offered only if the log gives a sign of needing it, and the step did pass in a
// trial with it. The hint says what the flag assumes.
//
// Start with [Add]. The trials are in trial.go.
package hint

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/replay"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// Add gives its hints to the first violation of a pass. The subject is what the logs
// of the pass hold, such as "the run".
func Add(ctx context.Context, p *replay.Pass, subject string) {
	if p.Opts.IsTraceSpec() { // no flag changes how it reads its log
		return
	}
	first := p.Result.Violations[0]
	r := &retrier{ctx: ctx, pass: p, opts: p.Logs.Opts, failed: p.Faults[0], subject: subject}
	r.opts.KeepGoing = false
	r.opts.OnViolation = nil
	first.Hints = append(first.Hints, r.hints()...)
	r.findLosses()
	if first.Suspect == "" {
		first.Suspect = r.oddLog(first)
	}
}

// hints returns those that their trials bear out.
func (r *retrier) hints() (hints []string) {
	ordered := r.orderHint()
	for _, s := range r.failed.Suggestions {
		if s.ExcusesGaps && ordered != "" {
			continue // what the step lacked is in the log
		}
		t, _ := r.try(s.Settings)
		for s.Widen != nil && s.Widen(&s, t) {
			t, _ = r.try(s.Settings)
		}
		if t.Explains(r.failed.Violation) && (s.Confirm == nil || s.Confirm(&s, t)) {
			hints = append(hints, r.hintOf(&s, t))
		}
	}
	if ordered != "" {
		hints = append(hints, ordered)
	}
	return hints
}

func (r *retrier) hintOf(s *machine.Suggestion, t *machine.Trial) string {
	outcome := "this step passes"
	switch {
	case t.Failure != nil:
		outcome += ", and the run fails at " + t.Failure.Position.String() + " instead"
	case !t.Result.Stopped:
		outcome = r.subject + " passes"
	}
	return wordHint(s, outcome)
}

func wordHint(s *machine.Suggestion, outcome string) string {
	return strings.TrimSpace(fmt.Sprintf("%s With %s %s. That assumes that %s; if not, it hides a bug.", s.Sign, s.Flags, outcome, s.Assumes))
}

// orderHint offers the strictest order under which the step passes, or "".
func (r *retrier) orderHint() string {
	if r.pass.Plan.Kind.Searches {
		return r.clockHint()
	}
	late := r.pass.Skew.Late
	if late == nil {
		return ""
	}
	anyOrder, _ := r.try(trace.Settings{Order: trace.AnyOrder})
	if !anyOrder.Explains(r.failed.Violation) {
		return ""
	}
	sign := "What the step lacked is logged later, at " + late.At.String() + "."
	if r.pass.Plan.Order == trace.FileOrder {
		byTime, stillLate := r.try(trace.Settings{Order: trace.TimeOrder})
		if byTime.Explains(r.failed.Violation) {
			return r.hintOf(r.suggestOrder(sign, trace.TimeOrder, 0), byTime)
		}
		if byTime.Failure != nil && byTime.Failure.Position == r.failed.Position && stillLate != nil {
			late = stillLate
		}
	}
	if late.By > 0 {
		skewed, _ := r.try(trace.Settings{Order: trace.TimeOrder, MaxSkew: late.By})
		if skewed.Passed {
			return r.hintOf(r.suggestOrder(sign, trace.TimeOrder, late.By), skewed)
		}
	}
	return r.hintOf(r.suggestOrder(sign, trace.AnyOrder, 0), anyOrder)
}

// suggestOrder words the flags that lead from the given order to a looser one.
func (r *retrier) suggestOrder(sign string, order trace.Order, skew time.Duration) *machine.Suggestion {
	given := r.pass.Logs.Settings()
	s := &machine.Suggestion{Sign: sign}
	switch {
	case order == trace.AnyOrder:
		s.Flags, s.Assumes = "--order any", "the lines of different nodes can be out of order"
		if given.MaxSkew > 0 { // the two are refused together
			s.Flags += " in place of --max-skew"
		}
	case skew == 0:
		s.Flags, s.Assumes = "--order time", "the times are right and the order of the lines is not"
	default:
		s.Flags, s.Assumes = "--max-skew "+skew.String(), "the nodes' clocks can differ by that much"
		if given.Order == trace.FileOrder {
			s.Flags = "--order time " + s.Flags
		}
	}
	return s
}

// oddLog names the log that differs from all the others, or returns "".
//
// When two logs disagree on a value, the violation falls on the one that was read
// second. Which of them is wrong can show only in a third log, which the check
// may not have reached. So each of the two is left out in turn.
func (r *retrier) oddLog(v *result.Violation) string {
	disagree := slices.Contains(v.Rules, spec.VoteForOneValue) || slices.Equal(v.Rules, []spec.Rule{spec.ConsensusNext})
	if len(r.pass.Logs.Sources) < 3 || len(v.Evidence) != 1 || !disagree {
		return ""
	}
	odd, sound := v.Position, v.Evidence[0].Position
	if odd.File == sound.File {
		return ""
	}
	withoutLater, withoutEarlier := r.agreeWithout(odd.File, v), r.agreeWithout(sound.File, v)
	if withoutLater == withoutEarlier {
		return ""
	}
	if withoutEarlier {
		odd, sound = sound, odd
	}
	return fmt.Sprintf("%s: that log differs from the others. They agree without it, and do not agree without %s.", odd, sound.File)
}
