package tla

import (
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

const longestValue = 400

var kindOfCause = map[blame.Cause]FailureKind{
	blame.NoCause: FalseConjunct, blame.FalseConjunct: FalseConjunct, blame.OutOfBounds: OutOfBounds, blame.OtherState: OtherState,
}

// explainLine says why no step from any candidate fits a line. If there are none,
// the line was the first.
func (r *Replayer) explainLine(candidates []*system.Node, line *system.Line) *Failure {
	var f *Failure
	switch {
	case len(candidates) > 0:
		finding, closest := r.system.ExplainNext(candidates, line)
		f = r.failureOf(finding, closest, kindOfCause[finding.Cause], "Next")
		f.Possible, f.MorePossible = r.possibleFrom(closest)
	case line.IsState:
		finding := r.system.ExplainInit(line)
		f = r.failureOf(finding, nil, kindOfCause[finding.Cause], "Init")
	default: // there is no initial state at all
		f = r.failureOf(&blame.Finding{}, nil, FalseConjunct, "Init")
	}
	f.Candidates = len(candidates)
	if f.Call == "" && line.Action != nil {
		f.Call = loggedCall(line)
	}
	return f
}

// explainBreach says why an invariant or a property is broken.
func (r *Replayer) explainBreach(b *system.Breach) *Failure {
	kind := BrokenInvariant
	if b.Rule.IsProperty {
		kind = BrokenProperty
	}
	return r.failureOf(r.system.ExplainBreach(b), b.From, kind, b.Rule.Name)
}

// failureOf words a finding about a step from a node, which is nil for an initial state.
func (r *Replayer) failureOf(finding *blame.Finding, from *system.Node, kind FailureKind, rule string) *Failure {
	f := &Failure{
		Kind:            kind,
		Rule:            rule,
		Call:            formatCall(finding.Call),
		Conjunct:        placeOf(finding.Conjunct),
		Within:          finding.Within,
		AmbiguousChoose: placeOf(finding.Ambiguous),
		Variables:       r.variables(finding.Involves, finding.From, finding.To, from),
	}
	for _, part := range finding.Parts {
		const longestPart = 100
		f.Parts = append(f.Parts, Part{oneLine(part.Text, longestPart), part.Value.Format(longestValue)})
	}
	for _, d := range finding.Differences {
		f.Differences = append(f.Differences, Difference(d))
	}
	return f
}

// variables shows some variables around a step, with their last changes as of a node, which may be nil.
func (r *Replayer) variables(which model.Variables, before, after model.State, asOf *system.Node) (variables []Variable) {
	show := func(state model.State, index int) (text, json string) {
		if state == nil || !state[index].IsDefined() {
			return "", ""
		}
		return notationsOf(state[index])
	}
	for index, name := range r.model.Variables {
		if which.Has(index) {
			v := Variable{Name: name}
			if asOf != nil {
				v.LastChange = asOf.LastChange[index]
			}
			v.Before, v.BeforeJSON = show(before, index)
			v.After, v.AfterJSON = show(after, index)
			if v.After != "" {
				v.Changes = changesOf(name, index, before, after)
			}
			variables = append(variables, v)
		}
	}
	return variables
}

// notationsOf writes a value in TLA+ and as JSON.
func notationsOf(v value.Value) (text, json string) {
	json = "null" // for a value that cannot be listed
	value.Try(func() {
		text = v.Format(longestValue)
		json = pattern.JSON(v)
	})
	return text, json
}

// changesOf words what a step did to a variable. The state before it may be nil.
func changesOf(name string, index int, before, after model.State) (changes string) {
	const most = 8
	var old value.Value
	if before != nil {
		old = before[index]
	}
	value.Try(func() { changes = strings.Join(pattern.Changes(name, old, after[index], most), "\n") })
	return changes
}

// possibleFrom returns some steps that are possible from a node, a few of each action.
func (r *Replayer) possibleFrom(n *system.Node) (possible []string, more bool) {
	const mostOfEach, most, work = 3, 12, 200_000
	defer r.system.Limit(work)()
	for _, a := range r.system.Behaviour.Next.Actions {
		if a.Dispatches {
			continue
		}
		line, _ := r.system.Through(a.Name) // it is one of the system's own
		found := 0
		err := r.system.Next(n, line, func(step *system.Step) bool {
			_, call := r.system.Calls(step)
			text := formatCall(call)
			switch {
			case call.Name != a.Name || slices.Contains(possible, text):
			case found == mostOfEach || len(possible) == most:
				more = true
				return false
			default:
				possible = append(possible, text)
				found++
			}
			return true
		})
		more = more || err != nil
	}
	return possible, more
}

// argumentsOf writes each argument of a call, or a stand-in where it has no value.
func argumentsOf(c blame.Call, unknown string, write func(value.Value) string) []string {
	args := slices.Repeat([]string{unknown}, len(c.Args))
	for i, arg := range c.Args {
		if arg.IsDefined() {
			args[i] = write(arg)
		}
	}
	return args
}

func formatCall(c blame.Call) string {
	const longestArgument = 80
	args := argumentsOf(c, "_", func(arg value.Value) string { return arg.Format(longestArgument) })
	return withArguments(c.Name, args)
}

// loggedCall returns the action with its arguments as the line gives them.
func loggedCall(line *system.Line) string {
	args := slices.Repeat([]string{"_"}, len(line.Action.Definition.Params))
	for i, arg := range line.Arguments() {
		if arg != nil {
			args[i] = arg.String()
		}
	}
	return withArguments(line.Action.Name, args)
}

func withArguments(name string, args []string) string {
	if len(args) == 0 {
		return name
	}
	return name + "(" + strings.Join(args, ", ") + ")"
}
