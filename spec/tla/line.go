package tla

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
)

// A line is a [spec.Step] with its names looked up and its JSON parsed.
type line struct {
	query   eval.Query
	action  *action // nil if it names none
	updates []update
	// isState is set if the line could describe the initial state, and namesInit if
	// it says that it does.
	isState, namesInit bool
	stutters           bool // it names the action Stuttering
	isWhole            bool // it gives all variables whole

	wanted []*pattern.Pattern // room for query.Wanted
}

type update struct {
	variable int
	*pattern.Updates
}

// read makes r.line of a step.
func (r *Replayer) read(step *spec.Step) error {
	l := &r.line
	*l = line{query: eval.Query{Args: l.query.Args[:0]}, updates: l.updates[:0], wanted: l.wanted}
	if step.Action != "" {
		l.action = r.actions[step.Action]
	}
	switch {
	case l.action != nil:
		if err := r.readArguments(step); err != nil {
			return err
		}
	case step.Action == "" && len(step.Args)+len(step.NamedArgs) > 0:
		return fmt.Errorf("the line has arguments, but names no action")
	case step.Action == "":
		l.isState = !step.IsUpdate && len(step.Updates) == 0
	case step.Action == stuttering:
		l.stutters = true
	case step.Action == r.behaviour.InitName || step.Action == "Init":
		l.isState, l.namesInit = true, true
	default:
		return r.errNoAction(step.Action)
	}
	if len(step.Whole)+len(step.Partial)+len(step.Updates) == 0 {
		return nil
	}
	return r.readVariables(step)
}

func (r *Replayer) readArguments(step *spec.Step) error {
	l, params := &r.line, r.line.action.Definition.Params
	if len(step.Args) > len(params) {
		return fmt.Errorf("%s takes %d arguments, but the line gives %d", step.Action, len(params), len(step.Args))
	}
	for i, arg := range step.Args {
		p, err := r.argument(arg)
		if err != nil {
			return fmt.Errorf("argument %d of %s: %w", i+1, step.Action, err)
		}
		l.query.Args = append(l.query.Args, p)
	}
	if len(step.NamedArgs) == 0 {
		return nil
	}
	var known []string
	for _, param := range params {
		known = append(known, param.Text)
	}
	l.query.Args = append(l.query.Args, make([]*pattern.Pattern, len(params)-len(step.Args))...)
	for _, arg := range step.NamedArgs {
		position := slices.Index(known, arg.Name)
		if position < 0 {
			return errUnknown(fmt.Sprintf("%s has no parameter %q", step.Action, arg.Name), arg.Name, known)
		}
		p, err := r.argument(arg.Value)
		if err != nil {
			return fmt.Errorf("the argument %s of %s: %w", arg.Name, step.Action, err)
		}
		l.query.Args[position] = p
	}
	return nil
}

// argument parses a whole value. Short ones are kept, since they tend to repeat.
func (r *Replayer) argument(json spec.Value) (*pattern.Pattern, error) {
	const mostKept, longestKept = 1024, 200
	if p, found := r.patterns[json]; found {
		return p, nil
	}
	p, err := pattern.Parse(string(json), false, r.e.Names)
	if err == nil && len(json) <= longestKept {
		if len(r.patterns) == mostKept {
			clear(r.patterns)
		}
		r.patterns[spec.Value(strings.Clone(string(json)))] = p
	}
	return p, err
}

func (r *Replayer) readVariables(step *spec.Step) error {
	l := &r.line
	l.wanted = append(l.wanted[:0], make([]*pattern.Pattern, len(r.model.Variables))...)
	l.query.Wanted = l.wanted
	l.isWhole = len(step.Whole) == len(r.model.Variables)
	given := make([]bool, len(l.wanted))
	each := func(fields []spec.Field, read func(index int, json spec.Value) error) error {
		for _, field := range fields {
			index := slices.Index(r.model.Variables, field.Name)
			if index < 0 {
				return errUnknown(fmt.Sprintf("%s has no variable %q", r.model.Name, field.Name), field.Name, r.model.Variables)
			}
			if given[index] {
				return fmt.Errorf("the line gives the variable %s twice", field.Name)
			}
			given[index] = true
			if err := read(index, field.Value); err != nil {
				return fmt.Errorf("the variable %s: %w", field.Name, err)
			}
		}
		return nil
	}
	err := each(step.Whole, func(index int, json spec.Value) (err error) {
		l.wanted[index], err = r.argument(json)
		return err
	})
	if err != nil {
		return err
	}
	err = each(step.Partial, func(index int, json spec.Value) (err error) {
		l.wanted[index], err = pattern.Parse(string(json), true, r.e.Names)
		return err
	})
	if err != nil {
		return err
	}
	return each(step.Updates, func(index int, json spec.Value) error {
		updates, err := pattern.ParseUpdates(string(json), r.e.Names)
		l.updates = append(l.updates, update{index, updates})
		return err
	})
}

// from returns the query for the steps from a state, to which the updates apply.
func (l *line) from(state, initial eval.State) *eval.Query {
	for _, u := range l.updates {
		l.query.Wanted[u.variable] = u.Apply(state[u.variable], initial[u.variable])
	}
	return &l.query
}

// matches reports whether a state is as the query wants it.
func matches(q *eval.Query, state eval.State) bool {
	for index, wanted := range q.Wanted {
		if !wanted.Matches(state[index]) {
			return false
		}
	}
	return true
}
