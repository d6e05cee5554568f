package tla

import (
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
)

// logOf returns a line for each state of the behaviour that leads to a node.
func (m *Model) logOf(sys *system.System, last *system.Node) (lines []string) {
	for n := last; n != nil; n = n.Parent {
		call := sys.CallBetween(n.Parent, n.Line, n)
		if !slices.ContainsFunc(m.Actions, func(a Action) bool { return a.Name == call.Name }) {
			call = blame.Call{}
		}
		lines = append(lines, m.logLine(call, n.State))
	}
	slices.Reverse(lines)
	return lines
}

// logLine returns what a program would log of a call and of the state after it. Either may be empty.
func (m *Model) logLine(call blame.Call, state model.State) string {
	var members []string
	add := func(key, json string) { members = append(members, string(spec.StringValue(key))+":"+json) }
	if call.Name != "" {
		add(m.freeKey("action"), string(spec.StringValue(call.Name)))
	}
	if len(call.Args) > 0 {
		args := argumentsOf(call, "null", pattern.JSON)
		add(m.freeKey("args"), "["+strings.Join(args, ",")+"]")
	}
	for index, v := range state {
		add(m.Variables[index], pattern.JSON(v))
	}
	return "{" + strings.Join(members, ",") + "}"
}

// freeKey returns a key of a line in capitals if a variable has taken its usual spelling.
func (m *Model) freeKey(key string) string {
	if slices.Contains(m.Variables, key) {
		return strings.ToUpper(key)
	}
	return key
}
