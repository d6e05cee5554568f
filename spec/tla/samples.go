package tla

import (
	"context"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
)

// Samples returns lines that a log could have: an initial state, or "" if none is
// found, and a step of each action. They come from a short search, and an action
// that it does not reach has null for its arguments.
func (m *Model) Samples() (initial string, byAction map[string]string) {
	const mostStates, work = 2000, 100_000
	byAction = map[string]string{}
	e := eval.New(context.Background(), m.spec)
	states := stateSet{width: len(m.Variables)}
	keep := func() bool {
		states.add(e.Next())
		return states.count < mostStates
	}

	// An error only leaves some actions without a real sample.
	var searches []*eval.Search
	_ = e.Catch(workForAnExplanation, func() {
		b := e.Behaviour()
		if b == nil {
			return
		}
		for _, a := range m.Actions {
			searches = append(searches, b.Next.Search(a.Name))
		}
		b.Init.Search("").Run(nil, &eval.Query{}, func() bool { return keep() && states.count < mostUnhashed })
		if states.count > 0 {
			initial = m.stateLine(states.at(0))
		}
	})
	for place := 0; place < min(states.count, mostStates) && len(byAction) < len(searches); place++ {
		for i, search := range searches {
			if search == nil {
				continue
			}
			name, found := m.Actions[i].Name, 0
			err := e.Catch(work, func() {
				search.Run(states.at(place), &eval.Query{}, func() bool {
					if byAction[name] == "" {
						all, _ := e.Calls()
						byAction[name] = actionLine(all[slices.IndexFunc(all, func(c eval.Call) bool { return c.Name == name })])
					}
					found++
					return states.count < mostStates && keep() && found < mostUnhashed
				})
			})
			if err != nil {
				searches[i] = nil
			}
		}
	}
	for _, a := range m.Actions {
		if byAction[a.Name] == "" {
			byAction[a.Name] = actionLine(eval.Call{Name: a.Name, Args: make(eval.State, len(a.Params))})
		}
	}
	return initial, byAction
}

func (m *Model) stateLine(state eval.State) string {
	members := make([]string, len(state))
	for index, v := range state {
		members[index] = string(spec.StringValue(m.Variables[index])) + ":" + pattern.JSON(v)
	}
	return "{" + strings.Join(members, ",") + "}"
}

func actionLine(c eval.Call) string {
	line := `{"action":` + string(spec.StringValue(c.Name))
	if len(c.Args) == 0 {
		return line + "}"
	}
	args := slices.Repeat([]string{"null"}, len(c.Args))
	for i, arg := range c.Args {
		if arg.IsDefined() {
			args[i] = pattern.JSON(arg)
		}
	}
	return line + `,"args":[` + strings.Join(args, ",") + "]}"
}
