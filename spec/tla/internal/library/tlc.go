package library

import (
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

var tlc = []*Operator{
	binary(":>", maplet),
	binary("@@", value.Merge),
	operator("Permutations", permutationsOf, 0),
	operator("SortSeq", sortSeq, 0, 2),
	operator("ToString", toString, 0),
	unary("TLCEval", func(v value.Value) value.Value { return v }),
	binary("Assert", assert),
	volatile(operator("TLCGet", tlcGet, 0)),
	volatile(operator("TLCSet", tlcSet, 0, 0)),
	picking(operator("RandomElement", randomElement, 0)),
	constant("Any", value.InfiniteSet(func(value.Value) bool { return true }, func() string { return "Any" })),
	unsupported("JavaTime", 0, "a verdict must not depend on the clock"),
}

func maplet(key, item value.Value) value.Value {
	return value.NewFunction(value.Singleton(key), []value.Value{item})
}

func permutationsOf(c *Context, v []value.Value, _ []Callback) value.Value {
	set := v[0]
	return permutations(c, set, func(order []value.Value) value.Value { return value.NewFunction(set, order) })
}

func toString(c *Context, v []value.Value, _ []Callback) value.Value {
	const longest = 1 << 20
	text := v[0].Format(longest)
	if len(text) >= longest {
		value.Fail("the result of ToString is longer than the limit of %d bytes", longest)
	}
	return c.Names.String(text)
}

func assert(condition, message value.Value) value.Value {
	if !condition.Bool() {
		value.Fail("an Assert of the specification failed: %s", message)
	}
	return value.True
}
