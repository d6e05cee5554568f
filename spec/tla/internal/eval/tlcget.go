package eval

import (
	"maps"

	"github.com/tracecheck/tracecheck/spec/tla/internal/library"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file has what a specification can ask about the search: TLCGet, and TLCExt's Trace.

// SetLevel sets what TLCGet("level") gives.
func (e *Evaluator) SetLevel(level int) { e.library.Level = int64(level) }

// Registers returns what TLCSet has stored on the way to the step in hand.
func (e *Evaluator) Registers() library.Registers { return e.library.Registers }

// SetRegisters goes back to the registers of some branch of a search. It does nothing
// after StartRun.
func (e *Evaluator) SetRegisters(registers library.Registers) {
	if e.library.Run == nil {
		e.library.Registers = registers
	}
}

// StartRun makes TLCGet and TLCSet work as they do in TLC: there is one set of registers
// for all branches, which starts as the ASSUMEs leave it, and TLCGet tells of a run
// whose counts the caller keeps. It must be called within Catch.
func (e *Evaluator) StartRun(run *library.Run) {
	e.library.Run = run
	e.library.Registers = e.AssumedRegisters()
}

// AssumedRegisters returns what the ASSUMEs store. It must be called within Catch.
func (e *Evaluator) AssumedRegisters() library.Registers {
	if e.assumed != nil {
		return e.assumed
	}
	e.assumed = library.Registers{}
	if e.spec.AssumesRegisters {
		e.library.Registers = nil
		e.CheckAssumptions()
		maps.Copy(e.assumed, e.library.Registers)
	}
	return e.assumed
}

// SetHistory sets the behaviour that ends with the state whose steps are sought. A history
// is a sequence with a record for each state. None is kept unless the specification uses Trace.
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
