package library

import (
	"math/rand/v2"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file has the operators that pick at random. Each has two ways: through
// [Context.Pick], by which it can give every result, and from a source of its own.

var randomization = []*Operator{
	picking(operator("RandomSubset", randomSubset, 0, 0)),
	picking(operator("RandomSetOfSubsets", randomSetOfSubsets, 0, 0, 0)),
}

func picking(o *Operator) *Operator {
	o.Volatile, o.Picks = true, true
	return o
}

// randomSource depends only on the set and the level, so a line that is run again
// to explain it gets the same answers.
func randomSource(c *Context, set value.Value) *rand.Rand {
	return rand.New(rand.NewPCG(set.Hash(), uint64(c.Level)))
}

func randomElement(c *Context, v []value.Value, _ []Callback) value.Value {
	elements := v[0].Elements()
	if len(elements) == 0 {
		value.Fail("the empty set has no RandomElement")
	}
	if c.Pick != nil {
		return elements[c.Pick(len(elements))]
	}
	return elements[randomSource(c, v[0]).IntN(len(elements))]
}

func randomSubset(c *Context, v []value.Value, _ []Callback) value.Value {
	elements := v[1].Elements()
	size := int(min(natural(v[0]), int64(len(elements))))
	if c.Pick == nil {
		elements = slices.Clone(elements)
		randomSource(c, v[1]).Shuffle(len(elements), func(i, j int) { elements[i], elements[j] = elements[j], elements[i] })
		return value.NewSet(elements[:size])
	}
	var subset []value.Value
	for missing := size; missing > 0; missing-- { // in order, so that each subset comes once
		next := c.Pick(len(elements) - missing + 1)
		subset, elements = append(subset, elements[next]), elements[next+1:]
	}
	return value.SortedSet(subset)
}

func randomSetOfSubsets(c *Context, v []value.Value, _ []Callback) value.Value {
	draws, average, size := natural(v[0]), natural(v[1]), int64(v[2].Size())
	if average > size || size < 62 && draws > 1<<size {
		value.Fail("a set of %d elements has no %d subsets with an average size of %d", size, draws, average)
	}
	return drawSubsets(c, draws, float64(average)/float64(max(size, 1)), v[2])
}

// drawSubsets draws subsets, which need not differ. Each has each element by some chance.
func drawSubsets(c *Context, draws int64, chance float64, set value.Value) value.Value {
	source := randomSource(c, set)
	isTaken := func() bool {
		if c.Pick != nil && chance > 0 && chance < 1 {
			return c.Pick(2) == 1
		}
		return source.Float64() < chance
	}
	var subsets []value.Value
	for range draws {
		const workOfASubset = 20
		c.Spend(workOfASubset + set.Size())
		var subset []value.Value
		for _, element := range set.Elements() {
			if isTaken() {
				subset = append(subset, element)
			}
		}
		subsets = append(subsets, value.SortedSet(subset))
	}
	return value.NewSet(subsets)
}
