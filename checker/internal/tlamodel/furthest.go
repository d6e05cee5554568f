package tlamodel

import (
	"cmp"
	"strings"

	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec/tla"
)

// furthestOf words the point beyond which no order of a concurrent log fits.
func (r *follower) furthestOf(f *tla.Failure) *result.Furthest {
	furthest := &result.Furthest{Matched: f.Matched}
	for _, progress := range f.Reached {
		node := clipped(progress.Node)
		if node == r.positionOf(progress.Mark).File {
			node = "this log"
		}
		furthest.Reached = r.appendEvidence(furthest.Reached, progress.Mark, "the last line of "+node+" that fits")
	}
	for _, other := range f.Others {
		why := whyBlocked(other)
		if r.isRegister() && other.Kind == tla.FalseConjunct && len(other.Variables) == 1 {
			why = other.Logged + " needs another value than " + clipped(other.Variables[0].Before)
		}
		furthest.Others = r.appendEvidence(furthest.Others, other.Mark, why)
	}
	return furthest
}

// whyBlocked says in one line why a line cannot come next.
func whyBlocked(f *tla.Failure) string {
	subject := cmp.Or(f.Logged, f.Call, "this line")
	var facts []string
	for _, d := range f.Differences {
		facts = append(facts, "has "+clipped(d.Logged)+" for "+d.Path+", where the spec allows "+clipped(d.Allowed))
	}
	if len(facts) > 0 {
		return subject + " " + strings.Join(facts, "; it ")
	}
	if f.Conjunct.File == "" {
		return subject + " fits no step of the spec"
	}
	for _, part := range f.Parts {
		facts = append(facts, part.Text+" is "+clipped(part.Value))
	}
	if len(facts) == 0 {
		return subject + " needs " + f.Conjunct.Text
	}
	return subject + " needs " + f.Conjunct.Text + ", but " + strings.Join(facts, " and ")
}
