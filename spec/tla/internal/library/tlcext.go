package library

import "github.com/tracecheck/tracecheck/spec/tla/internal/value"

// Trace is the behaviour that has led to the state in hand. It has no Call, since only
// the evaluator knows of states.
var Trace = &Operator{Name: "Trace", Volatile: true}

var tlcExt = []*Operator{
	Trace,
	volatile(operator("TLCGetOrDefault", tlcGetOrDefault, 0, 0)),
	operator("TLCModelValue", func(c *Context, v []value.Value, _ []Callback) value.Value { return c.Names.Model(v[0].Text()) }, 0),
	unary("TLCFP", func(v value.Value) value.Value { return value.Int(int64(int32(v.Hash()))) }),
	operator("TLCFails", fails, 1), // TLC has no such operator; it serves AssertError
}

func fails(c *Context, _ []value.Value, expression []Callback) value.Value {
	if c.Try(func() { expression[0](value.True) }) {
		return value.False
	}
	c.Host.note(&c.Host.gaps, "AssertError is taken to hold of any error, since the messages here are not those of TLC")
	return value.True
}
