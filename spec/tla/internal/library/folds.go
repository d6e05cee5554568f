package library

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

var folds = []*Operator{operator("MapThenFoldSet", mapThenFoldSet, 2, 0, 1, 1, 0)}

// mapThenFoldSet combines last the element that is chosen first.
func mapThenFoldSet(c *Context, v []value.Value, operators []Callback) value.Value {
	combine, transform, choose := operators[0], operators[1], operators[2]
	var chosen []value.Value
	for rest := v[1]; rest.Size() > 0; {
		c.Spend(rest.Size())
		element := choose(rest)
		if !rest.Has(element) {
			value.Fail("MapThenFoldSet must choose an element of %s, but chose %s", rest, element)
		}
		chosen = append(chosen, transform(element))
		rest = value.Difference(value.SortedSet(rest.Elements()), value.Singleton(element))
	}
	slices.Reverse(chosen)
	return fold(combine, v[0], chosen)
}

// fold passes each item in turn, with the result so far as the second argument.
func fold(combine Callback, result value.Value, items []value.Value) value.Value {
	for _, item := range items {
		result = combine(item, result)
	}
	return result
}

func foldSet(_ *Context, v []value.Value, combine []Callback) value.Value {
	return fold(combine[0], v[0], v[1].Elements())
}

func foldFunctionOnSet(_ *Context, v []value.Value, combine []Callback) value.Value {
	result, f := v[0], v[1]
	for _, key := range v[2].Elements() {
		result = combine[0](f.Apply(key), result)
	}
	return result
}

func foldLeft(_ *Context, v []value.Value, combine []Callback) value.Value {
	result := v[0]
	for _, item := range v[1].Values() {
		result = combine[0](result, item)
	}
	return result
}

func foldRight(_ *Context, v []value.Value, combine []Callback) value.Value {
	result := v[1]
	for _, item := range slices.Backward(v[0].Values()) {
		result = combine[0](item, result)
	}
	return result
}
