package library

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

var finiteSets = []*Operator{
	unary("Cardinality", func(set value.Value) value.Value { return count(set.Size()) }),
	unary("IsFiniteSet", func(set value.Value) value.Value { return value.Bool(set.DecideFinite()) }),
}

var finiteSetsExt = []*Operator{
	unary("Min", func(set value.Value) value.Value { return value.Int(min(extremes(set))) }),
	unary("Max", func(set value.Value) value.Value { return value.Int(max(extremes(set))) }),
	operator("FoldSet", foldSet, 2, 0, 0),
	operator("kSubset", kSubset, 0, 0),
}

func extremes(set value.Value) (least, greatest int64) {
	if low, high, ok := set.Interval(); ok {
		return low, high
	}
	if set.Size() == 0 {
		value.Fail("the empty set has no Min or Max")
	}
	first, last := set.Ends()
	return first.Int(), last.Int()
}

func failTooMany(what string, set value.Value) {
	value.Fail("the %s of %s are more than the limit of %d elements to list; make the set smaller in the .cfg file", what, set, value.MaxListed)
}

func kSubset(c *Context, v []value.Value, _ []Callback) value.Value {
	elements := v[1].Elements()
	if v[0].Int() < 0 || v[0].Int() > int64(len(elements)) {
		return value.EmptySet
	}
	k, total := int(v[0].Int()), 1
	for i := range min(k, len(elements)-k) {
		total = total * (len(elements) - i) / (i + 1)
		if total > value.MaxListed {
			failTooMany("subsets", v[1])
		}
	}
	c.Spend(total * k)
	return value.SortedSet(slices.Collect(value.Subsets(elements, k)))
}

// permutations returns the set of what build makes of each ordering of a set.
func permutations(c *Context, set value.Value, build func([]value.Value) value.Value) value.Value {
	order := slices.Clone(set.Elements())
	total := 1
	for i := range order {
		total *= i + 1
		if total > value.MaxListed {
			failTooMany("permutations", set)
		}
	}
	c.Spend(total * len(order))
	all := make([]value.Value, 0, total)
	var permute func(from int)
	permute = func(from int) {
		if from == len(order) {
			all = append(all, build(slices.Clone(order)))
		}
		for i := from; i < len(order); i++ {
			order[from], order[i] = order[i], order[from]
			permute(from + 1)
			order[from], order[i] = order[i], order[from]
		}
	}
	permute(0)
	return value.NewSet(all)
}

var functions = []*Operator{
	unary("Range", value.Value.Image),
	unary("IsInjective", func(f value.Value) value.Value { return value.Bool(f.Image().Size() == f.DomainSize()) }),
	operator("FoldFunctionOnSet", foldFunctionOnSet, 2, 0, 0, 0),
}

var relation = []*Operator{operator("TransitiveClosure", transitiveClosure, 0, 0)}

// transitiveClosure is Warshall's algorithm on a function from pairs to booleans.
func transitiveClosure(c *Context, v []value.Value, _ []Callback) value.Value {
	pairs := value.Product(value.NewSequence([]value.Value{v[1], v[1]}))
	related := make([]value.Value, pairs.Size())
	n := v[1].Size()
	c.Spend(n * n * n)
	for i, pair := range pairs.Elements() {
		related[i] = value.Bool(v[0].Apply(pair).Bool())
	}
	for via := range n {
		for from := range n {
			for to := range n {
				if related[from*n+via] == value.True && related[via*n+to] == value.True {
					related[from*n+to] = value.True
				}
			}
		}
	}
	return value.NewFunction(pairs, related)
}
