package eval

import (
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A Condition is a formula about a step that comes from outside the specification.
type Condition struct {
	// Fields are the names in it that each line gives a value.
	Fields []string

	e         *Evaluator
	registers []*value.Value // of the fields
	test      *node
}

// Condition compiles a text in the scope of the root module. It may also use those of
// some fields whose names the module does not have.
func (e *Evaluator) Condition(file *syntax.File, fields []string) *Condition {
	expr, mistake := syntax.ParseExpression(file)
	if mistake != nil {
		panic(abort{mistake})
	}
	program, used, mistake := e.spec.Program.With(expr, fields)
	if mistake != nil {
		panic(abort{mistake})
	}
	extended := *e.spec // other evaluators share the old one
	extended.Program = program
	e.spec = &extended

	c, s := &Condition{e: e}, scope{module: e.root}
	for _, name := range used {
		register := e.newRegister()
		c.Fields, c.registers = append(c.Fields, name.Text), append(c.registers, register)
		s = s.with(name, thunkOf(readRegister(register)))
	}
	c.test = leafOf(expr, s, e.compile(expr, s))
	if c.test.temporal {
		refuse(expr, "this is a temporal formula, and a condition on one step is needed")
	}
	return c
}

// meetsCondition reports whether the step in hand meets the condition of a query, which
// must have one. An initial state counts as a step that stays there.
func (e *Evaluator) meetsCondition(q *Query) bool {
	for i, register := range q.Where.registers {
		*register = q.Fields[i]
	}
	current := e.current
	if slices.Contains(current, value.Value{}) {
		e.current = e.next
	}
	holds := e.testOf(q.Where.test)()
	e.current = current
	return holds
}

// AllowsStaying reports whether a step that stays in a state fits a query.
func (q *Query) AllowsStaying(state model.State) bool {
	if !q.wants(state) {
		return false
	}
	if q.Where == nil {
		return true
	}
	e := q.Where.e
	current, next := e.current, e.next
	e.current, e.next = state, state
	holds := e.meetsCondition(q)
	e.current, e.next = current, next
	return holds
}

// wants reports whether a state has the logged values.
func (q *Query) wants(state model.State) bool {
	return q.Wanted == nil || slices.EqualFunc(q.Wanted, state, (*pattern.Pattern).Matches)
}

// ExplainStaying improves on a finding if only its condition keeps a query from
// staying in a state.
func (q *Query) ExplainStaying(state model.State, best *blame.Finding) {
	if q.Where == nil || !q.wants(state) || q.AllowsStaying(state) {
		return
	}
	e := q.Where.e
	e.start(state, q)
	copy(e.next, state)
	e.record(best).noteCondition()
	clear(e.next)
	e.recorder = nil
}

// noteCondition notes a step that fits a line in all but its condition. No other
// failure comes as near.
func (r *recorder) noteCondition() {
	test := r.query.Where.test
	if f := r.note(blame.FalseConjunct, test, blame.AllButAGuard.With(never)); f != nil {
		f.Within = nil
		r.addParts(f, test, nil)
	}
}
