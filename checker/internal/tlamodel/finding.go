package tlamodel

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla"
	"github.com/tracecheck/tracecheck/trace"
)

// A narrator is the part of a machine that puts its failures into words.
type narrator struct {
	*machine.Group
	model      *config.Model
	positionOf func(mark uint64) trace.Position

	firstState      uint64 // the mark of the first line if it is no step, and otherwise 0
	tookIllegalStep bool
	slowing         string // the warning that the group is slowing down, or ""
}

// Harm returns nil, since a model has no notion of disagreement beside its invariants.
func (r *narrator) Harm(string) *result.Outcome { return nil }

// Summarize leaves the story to the behaviour, which the witness has given to the watcher.
func (r *narrator) Summarize(s *result.Story) bool {
	return s.Instance == "" && r.Watch.Behaviour != nil
}

// faultOf puts a failure into words. The machine's own come first, if it reports that it has any.
func (r *narrator) faultOf(f *tla.Failure, word func(*result.Violation, *tla.Failure) bool) *machine.Fault {
	v := &result.Violation{Position: r.positionOf(f.Mark), Formula: formulaOf(f), Evidence: r.lastChanges(f), Hints: r.hints(f)}
	switch {
	case word(v, f):
	case f.Kind == tla.BrokenFinal:
		wordFinal(v, f)
	case !isNotAllowed(f):
		r.wordBroken(v, f)
	case spec.Rule(f.Rule) == initRule:
		wordFirstState(v, f)
	default:
		wordStep(v, f)
	}
	v.Message += r.Within("", "")
	if isNotAllowed(f) && f.Conjunct.File == "" && len(f.Differences) == 0 {
		v.Reason = "Nothing that the spec allows here fits this line."
	}
	return &machine.Fault{Violation: v, Signature: signatureOf(f)}
}

// word adds what only a follower knows of a failure, and reports whether it has worded it.
func (r *follower) word(v *result.Violation, f *tla.Failure) bool {
	if isNotAllowed(f) && r.Search.IsPartial() {
		v.Formula.Furthest = r.furthestOf(f)
	}
	isOperation := r.isRegister() && f.Kind == tla.FalseConjunct && len(f.Variables) == 1
	if isOperation {
		r.wordOperation(v, f)
	}
	return isOperation
}

// signatureOf tells a failure by its place, and by those of its values that are
// names or booleans. Numbers and collections differ as soon as any step is left out.
func signatureOf(f *tla.Failure) string {
	signature := fmt.Sprint(f.Kind, f.Conjunct, f.Within)
	for _, part := range f.Parts {
		if strings.IndexAny(part.Value, "-0123456789{[<(") != 0 {
			signature += " " + part.Value
		}
	}
	return signature
}

func wordFirstState(v *result.Violation, f *tla.Failure) {
	v.Message = "the run starts in a state that the spec does not allow"
	v.Reason = "The first state must meet this condition, and it does not:"
	if f.Kind == tla.OtherState {
		v.Reason = "The spec starts with other values than the log has:"
	}
	v.UsualCause = "The constants in the .cfg file are not those of this run, or the log starts mid-run. " +
		"With --partial, a first line that gives every variable is taken as it is."
}

func wordStep(v *result.Violation, f *tla.Failure) {
	subject := cmp.Or(f.Call, f.Logged)
	switch f.Kind {
	case tla.OtherState:
		v.Message = subject + " does not lead to the state that was logged"
		v.Reason = "The step can be taken, but the spec gives another result than the log:"
		v.UsualCause = "The system computes this value in another way than the spec, or a step before this one was not logged."
	case tla.OutOfBounds:
		v.Message = cmp.Or(f.Logged, subject) + " has arguments that the spec does not allow here"
		v.Reason = "The spec takes the arguments from here, and the logged ones are not among them:"
		v.UsualCause = "The constants in the .cfg file are not those of this run, or the system acted on a value that it should not have."
	default:
		v.Message = subject + " is not allowed here"
		v.Reason = "The spec allows this step only if this condition is true, and it is false:"
		v.UsualCause = "The system does not make this check, or a step that would have made it true was not logged."
	}
	if f.Logged != "" {
		return
	}
	v.Message = "no step of the spec leads to the state that was logged"
	if f.Call != "" {
		v.Reason = "The line names no action, and " + f.Call + " came closest. " + v.Reason
	}
	v.UsualCause = "The system took a step that the spec lacks, or one line covers several steps. Logging the action would tell more."
}

func formulaOf(f *tla.Failure) *result.Formula {
	formula := &result.Formula{
		Position: trace.Position{File: f.Conjunct.File, Line: f.Conjunct.Line}, Column: f.Conjunct.Column, Text: f.Conjunct.Text,
		Within: f.Within, Action: f.Call, Candidates: f.Candidates, Possible: f.Possible, MorePossible: f.MorePossible,
	}
	for _, part := range f.Parts {
		formula.Parts = append(formula.Parts, result.Part{Text: part.Text, Value: clipped(part.Value)})
	}
	for _, d := range f.Differences {
		formula.Differences = append(formula.Differences, result.Difference{Path: d.Path, Allowed: clipped(d.Allowed), Logged: clipped(d.Logged)})
	}
	return formula
}

// lastChanges points at the line that last changed each variable involved.
func (r *narrator) lastChanges(f *tla.Failure) (evidence []result.Evidence) {
	for _, v := range f.Variables {
		if v.LastChange == 0 || v.Before == "" {
			continue
		}
		message := "last changed " + v.Name + ", to " + clipped(v.Before)
		if v.LastChange == r.firstState {
			message = v.Name + " has been " + clipped(v.Before) + " since this first state"
		}
		evidence = append(evidence, result.Evidence{Position: r.positionOf(v.LastChange), Message: message})
	}
	return evidence
}

func (r *narrator) hints(f *tla.Failure) (hints []string) {
	switch {
	case f.Candidates <= 1:
	case f.Kind == tla.BrokenFinal:
		hints = append(hints, fmt.Sprintf("The log leaves %d states possible at its end. %s is false in each; one is shown.", f.Candidates, f.Rule))
	case isNotAllowed(f):
		hints = append(hints, fmt.Sprintf("The log left %d states possible before this line, and it fits none. The one that came closest is shown. "+
			"The real mistake may be earlier; logging more arguments or variables would find it sooner.", f.Candidates))
	default:
		hints = append(hints, fmt.Sprintf("The log left %d states possible before this line. Whichever it was, %s is broken; one is shown.", f.Candidates, f.Rule))
	}
	if at := f.AmbiguousChoose; at.File != "" {
		hints = append(hints, fmt.Sprintf("The CHOOSE at %s:%d had several answers, and the spec takes a fixed one of them. "+
			"If the system may take any, this is a false alarm: write \\E in its place.", at.File, at.Line))
	}
	return hints
}

// callOf returns the action of a line with its arguments as they were logged, or "".
func callOf(step *spec.Step) string {
	var args []string
	for _, arg := range step.Args {
		args = append(args, clipped(string(arg)))
	}
	for _, arg := range step.NamedArgs {
		args = append(args, arg.Name+": "+clipped(string(arg.Value)))
	}
	if step.Action == "" || len(args) == 0 {
		return step.Action
	}
	return step.Action + "(" + strings.Join(args, ", ") + ")"
}

// longestText bounds a value in a message.
const longestText = 300

func clipped(text string) string { return prose.ClipTo(text, longestText) }

func variableOf(v tla.Variable) result.Variable {
	return result.Variable{
		Name:    v.Name,
		Before:  result.Term{Text: clipped(v.Before), JSON: v.BeforeJSON},
		After:   result.Term{Text: clipped(v.After), JSON: v.AfterJSON},
		Changed: v.Before != "" && v.After != "" && (v.Before != v.After || v.BeforeJSON != v.AfterJSON),
	}
}

// changesOf says which parts of a variable a step changed, with values as a log has them.
func changesOf(v tla.Variable) []string {
	if v.Changes == "" {
		return nil
	}
	return strings.Split(v.Changes, "\n")
}
