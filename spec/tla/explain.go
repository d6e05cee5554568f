package tla

import (
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file explains a failure by running its line again. The verdict stands
// already, so an explanation that runs into an error or a limit just ends there.

const (
	mostExplained = 200 // candidates
	longestValue  = 400
)

var kindOfCause = map[eval.Cause]FailureKind{
	eval.NoCause: FalseConjunct, eval.FalseConjunct: FalseConjunct, eval.OutOfBounds: OutOfBounds, eval.OtherState: OtherState,
}

// explainLine says why a line has left no candidate.
func (r *Run) explainLine(s *step) *Failure {
	finding := &eval.Finding{}
	rule, search := "Next", s.search()
	_ = s.e.Catch(workForAnExplanation, func() {
		if s.isInitial {
			rule = "Init"
			s.init.Explain(nil, &s.line.query, finding)
			return
		}
		for place := 0; search != nil && place < min(s.sources.count, mostExplained); place++ {
			from := s.sources.at(place)
			search.Explain(from, s.line.from(from, r.first), finding)
		}
	})
	if !s.isInitial && s.sources.count == 0 {
		rule = "Init" // which has no state at all
	}
	if finding.Cause == eval.NoCause && s.sources.count > 0 {
		s.compareWithSource(finding)
	}
	f := r.failureOf(finding, kindOfCause[finding.Cause], rule)
	f.Candidates = s.sources.count
	if f.Call == "" && s.line.action != nil {
		f.Call = s.line.loggedCall()
	}
	if !s.isInitial && finding.From != nil {
		f.Possible, f.MorePossible = s.possibleFrom(finding.From)
	}
	return f
}

// compareWithSource explains a line that could only have been a stutter.
func (s *step) compareWithSource(finding *eval.Finding) {
	const mostDifferences = 4
	from := s.sources.at(0)
	finding.From = from
	if s.line.action != nil {
		return
	}
	for index, wanted := range s.line.from(from, s.run.first).Wanted {
		if !wanted.Matches(from[index]) {
			finding.Cause = eval.OtherState
			finding.Involves |= eval.Only(index)
			finding.Differences = append(finding.Differences, wanted.Differences(from[index], s.model.Variables[index], mostDifferences)...)
		}
	}
}

// explainRule says why an invariant or a property is broken.
func (r *Run) explainRule(s *step) *Failure {
	w, finding := s.witnesses[s.brokenRule], &eval.Finding{}
	_ = s.e.Catch(workForAnExplanation, func() { finding = w.predicate.Explain(w.from, w.to) })
	finding.From, finding.To = w.from, w.to
	if w.predicate == s.brokenRule.always || s.isInitial {
		finding.From, finding.To = s.origin, w.from
	}
	finding.Call = eval.Call{}
	f := r.failureOf(finding, s.brokenRule.kind, s.brokenRule.name)
	f.Candidates = s.found.count
	if !s.isInitial {
		f.Call = s.callThatWasTaken()
	}
	return f
}

// callThatWasTaken names the step that led to the first candidate, or returns "".
func (s *step) callThatWasTaken() (text string) {
	search := s.search()
	if search == nil {
		return ""
	}
	_ = s.e.Catch(workForAnExplanation, func() {
		search.Run(s.origin, s.line.from(s.origin, s.run.first), func() bool {
			if !sameState(s.e.Next(), s.found.at(0)) {
				return true
			}
			all, call := s.e.Calls()
			if named := s.line.action; named != nil {
				call = all[slices.IndexFunc(all, func(c eval.Call) bool { return c.Name == named.Name })]
			}
			text = formatCall(call)
			return false
		})
	})
	return text
}

func (r *Run) failureOf(finding *eval.Finding, kind FailureKind, rule string) *Failure {
	f := &Failure{
		Kind:            kind,
		Rule:            rule,
		Call:            formatCall(finding.Call),
		Conjunct:        placeOf(finding.Conjunct),
		Within:          finding.Within,
		AmbiguousChoose: placeOf(finding.Ambiguous),
		Variables:       r.variables(finding.Involves, finding.From, finding.To),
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

func (r *Run) variables(which eval.Variables, before, after eval.State) (variables []Variable) {
	show := func(state eval.State, index int) (text, json string) {
		if state == nil || !state[index].IsDefined() {
			return "", ""
		}
		json = "null" // for a value that cannot be listed
		value.Try(func() {
			text = state[index].Format(longestValue)
			json = pattern.JSON(state[index])
		})
		return text, json
	}
	for index, name := range r.replayer.model.Variables {
		if which.Has(index) {
			v := Variable{Name: name, LastChange: r.lastChange[index]}
			v.Before, v.BeforeJSON = show(before, index)
			v.After, v.AfterJSON = show(after, index)
			variables = append(variables, v)
		}
	}
	return variables
}

// possibleFrom returns some steps that are possible from a state, a few of each action.
func (r *Replayer) possibleFrom(state eval.State) (possible []string, more bool) {
	const mostOfEach, most, work = 3, 12, 200_000
	for _, a := range r.behaviour.Next.Actions {
		if a.Dispatches {
			continue
		}
		found := 0
		err := r.e.Catch(work, func() {
			r.actions[a.Name].search.Run(state, &eval.Query{}, func() bool {
				_, call := r.e.Calls()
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
		})
		more = more || err != nil
	}
	return possible, more
}

func formatCall(c eval.Call) string {
	const longestArgument = 80
	args := make([]string, len(c.Args))
	for i, arg := range c.Args {
		args[i] = "_"
		if arg.IsDefined() {
			args[i] = arg.Format(longestArgument)
		}
	}
	return withArguments(c.Name, args)
}

// loggedCall returns the action with its arguments as the line gives them.
func (l *line) loggedCall() string {
	args := slices.Repeat([]string{"_"}, len(l.action.Definition.Params))
	for i, arg := range l.query.Args {
		if arg != nil {
			args[i] = arg.String()
		}
	}
	return withArguments(l.action.Name, args)
}

func withArguments(name string, args []string) string {
	if len(args) == 0 {
		return name
	}
	return name + "(" + strings.Join(args, ", ") + ")"
}
