package replay

import (
	"fmt"
	"strings"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/trace"
)

// This file offers the flags that may be missing. A wrong hint costs its reader
// an hour, and one that hides a true bug costs more. So a flag is offered only
// if the log gives a sign of needing it, and the step did pass in a trial with
// it. The hint says what the flag assumes.

// hints returns those that their trials bear out.
func (r *retrier) hints(order trace.Order) (hints []string) {
	ordered := r.orderHint(order)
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
	case !t.Result.Stopped && r.run.isExcerpt:
		outcome = "this group passes"
	case !t.Result.Stopped:
		outcome = "the run passes"
	}
	return strings.TrimSpace(fmt.Sprintf("%s With %s %s. That assumes that %s; if not, it hides a bug.", s.Sign, s.Flags, outcome, s.Assumes))
}

// orderHint offers the strictest order under which the step passes, or "".
func (r *retrier) orderHint(order trace.Order) string {
	late := r.late
	if late == nil {
		return ""
	}
	anyOrder, _ := r.try(trace.Settings{Order: trace.AnyOrder})
	if !anyOrder.Explains(r.failed.Violation) {
		return ""
	}
	s := machine.Suggestion{Sign: "What the step lacked is logged later, at " + late.At.String() + "."}
	if order == trace.FileOrder {
		byTime, stillLate := r.try(trace.Settings{Order: trace.TimeOrder})
		if byTime.Explains(r.failed.Violation) {
			s.Flags, s.Assumes = "--order time", "the times are right and the order of the lines is not"
			return r.hintOf(&s, byTime)
		}
		if byTime.Failure != nil && byTime.Failure.Position == r.failed.Position && stillLate != nil {
			late = stillLate
		}
	}
	if late.By > 0 {
		skewed, _ := r.try(trace.Settings{Order: trace.TimeOrder, MaxSkew: late.By})
		if skewed.Passed {
			s.Flags = "--max-skew " + late.By.String()
			s.Assumes = "the nodes' clocks can differ by that much"
			if r.run.settings.Settings("").Order == trace.FileOrder {
				s.Flags = "--order time " + s.Flags
			}
			return r.hintOf(&s, skewed)
		}
	}
	s.Flags, s.Assumes = "--order any", "the lines of different nodes can be out of order"
	return r.hintOf(&s, anyOrder)
}
