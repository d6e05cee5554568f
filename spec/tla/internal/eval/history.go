package eval

import (
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file has TLCExt's Trace. A history is a sequence with a record for each state of
// a behaviour. None is kept unless the specification asks for it.

// SetHistory sets the behaviour that ends with the state whose steps are sought.
func (e *Evaluator) SetHistory(history value.Value) { e.history = history }

// Extended returns a history with one more state. It returns no value if none is kept.
func (e *Evaluator) Extended(history value.Value, state model.State) value.Value {
	if !e.keepsHistory || !history.IsDefined() {
		return value.Value{}
	}
	names := make([]value.Value, len(state))
	for i, variable := range e.spec.Variables {
		names[i] = e.Names.String(variable.Name.Text)
	}
	return history.Append(value.FunctionOf(names, state))
}

func (e *Evaluator) compileTrace(x *expansion) *code {
	e.keepsHistory = true
	unknown := e.failing(x.apply, "Trace has no value here, since no behaviour that leads to this state is known")
	return &code{uses: uses{volatile: true}, run: func() value.Value {
		if e.library.Level == 0 || !e.history.IsDefined() {
			return unknown.run()
		}
		isInStep := len(e.next) > 0 && e.next[0].IsDefined()
		if isInStep || e.library.Level <= int64(e.history.Len()) {
			return e.history
		}
		return e.Extended(e.history, e.current)
	}}
}
