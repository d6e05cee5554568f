package dialect

import (
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/lazy"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// This file tells the lines of the built-in specifications from what looks like them.

// StateAction tells which kind of state the fields hold, if any. It lets pass
// the everyday uses of a variable's name, as in {"msg":"elected","votes":3}.
func (d *Dialect) StateAction(f *field.Set) record.Action {
	has := func(k field.Key) bool { return f[k].Kind != jsonv.Absent }
	if slices.Contains(d.Variables, field.MaxBal) {
		ofOneAcceptor := has(field.Acceptor) && !has(field.Votes) || f[field.MaxBal].Kind < jsonv.Array && !has(field.Votes)
		switch {
		case f[field.MaxVBal].Kind == jsonv.Object, f[field.MaxVBal].Kind == jsonv.Array && !has(field.Acceptor) && !has(field.Process):
			return record.WholeState
		case has(field.MaxVBal), has(field.MaxBal) && f[field.MaxBal].Kind != jsonv.Object && ofOneAcceptor:
			return record.AcceptorState
		case has(field.MaxBal), f[field.Votes].Kind == jsonv.Object, f[field.Votes].FirstItem().Kind == jsonv.Array:
			return record.WholeState
		}
		return 0
	}
	if slices.ContainsFunc(d.Variables, func(k field.Key) bool { return f[k].Kind >= jsonv.Array || k == field.Chosen && has(k) }) {
		return record.WholeState
	}
	return 0
}

// IsUpdate reports whether the fields are those of a line of variable updates.
func (d *Dialect) IsUpdate(f *field.Set) bool {
	for _, k := range d.Variables {
		if f[k].FirstItem().Get("op").Kind == jsonv.String {
			return true
		}
	}
	return d.Spec != record.Raft && f[field.Clock].Given() && d.Action(f[field.Event].Text) != 0
}

// IsHeader reports whether a record has a key that marks a header, and is not one
// acceptor's step under an unknown name.
func IsHeader(f *field.Set) bool {
	marked := f[field.Acceptors].Kind != jsonv.Absent || f[field.Processes].Kind == jsonv.Array || NamesSpec(f[field.Spec].Text)
	return marked && (!f[field.Acceptor].Given() || !HasActionOrBallot(f))
}

// HasActionOrBallot reports whether the fields have either of these marks of a step.
func HasActionOrBallot(f *field.Set) bool {
	action := f[field.Action]
	return f[field.Ballot].Given() || action.Given() && action.Text != "" && !strings.EqualFold(action.Text, record.Header.String())
}

// NamesSpec reports whether a name is that of a built-in specification.
func NamesSpec(name string) bool {
	_, known := record.VocabularyOf(record.Spec(strings.ToLower(name)))
	return known
}

// WithoutSeparators makes one word of a name such as increase_max_bal.
func WithoutSeparators(name string) string {
	return strings.Map(func(c rune) rune {
		if c == '_' || c == '-' || c == ' ' {
			return -1
		}
		return c
	}, name)
}

// IsTestOutput reports whether an object is an event of go test -json that
// holds output. It is the one wrapper that has an action.
func IsTestOutput(f *field.Set) bool {
	return f[field.Output].Given() && f[field.Action].Text == TestOutput
}

// TestOutput is the action of such a line.
const TestOutput = "output"

// recordFragment matches text that was meant to be a record in tracecheck's own
// format: a known action, an acceptor with its ballot, or the end of a step
// without its start. A printed dict or object counts only if it is a step.
var recordFragment = lazy.Regexp(`(?i)action\\?"\s*:\s*\\?["']` + record.ActionWords +
	`|(action'|^\{\s*action)\s*:\s*["']` + record.ActionWords + `(for|maxbal)?["']` +
	`|"acceptors"\s*:\s*\[|"acceptor\\?"\s*:.*"(ballot|maxBal)\\?"\s*:|^[^{]*"(ballot|value|maxBal|maxVal)"\s*:[^{]*\}$`)

// LooksBroken reports whether text has part of a step of a built-in specification.
func LooksBroken(text string) bool {
	return strings.ContainsAny(text, `"'`) && recordFragment().MatchString(text)
}
