package library

import (
	"slices"
	"sort"
	"unicode/utf8"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

var sequences = []*Operator{
	unary("Seq", value.SequencesOf),
	unary("Len", length),
	unary("Head", head),
	binary("Append", value.Value.Append),
	operator("Tail", tail, 0),
	operator(`\o`, concatenate, 0, 0),
	operator("SubSeq", subSeq, 0, 0, 0),
	operator("SelectSeq", selectSeq, 0, 1),
}

func length(s value.Value) value.Value {
	if s.Kind() == value.String {
		return count(utf8.RuneCountInString(s.Text()))
	}
	return count(s.Len())
}

func head(s value.Value) value.Value {
	if s.Len() == 0 {
		value.Fail("the empty sequence has no Head")
	}
	return s.Apply(value.Int(1))
}

func tail(c *Context, v []value.Value, _ []Callback) value.Value {
	n := length(v[0]).Int()
	if n == 0 {
		value.Fail("the empty sequence has no Tail")
	}
	return slice(c, v[0], 1, n)
}

// slice is s[from:to] for a sequence or a string.
func slice(c *Context, s value.Value, from, to int64) value.Value {
	if s.Kind() == value.String {
		return c.Names.String(string([]rune(s.Text())[from:to]))
	}
	return s.Slice(int(from), int(to))
}

func subSeq(c *Context, v []value.Value, _ []Callback) value.Value {
	n, first, last := length(v[0]).Int(), v[1].Int(), v[2].Int()
	if first > last {
		return slice(c, v[0], 0, 0)
	}
	if first < 1 || last > n {
		value.Fail("SubSeq from %d to %d goes outside %s, whose length is %d", first, last, v[0], n)
	}
	return slice(c, v[0], first-1, last)
}

// checkLength stops a sequence that doubles again and again before it fills the memory.
func checkLength(n int) {
	const longest = 4 * value.MaxListed
	if n > longest {
		value.Fail("a sequence or string is longer than the limit of %d", longest)
	}
}

func concatenate(c *Context, v []value.Value, _ []Callback) value.Value {
	s, t := v[0], v[1]
	if s.Kind() == value.String && t.Kind() == value.String {
		checkLength(len(s.Text()) + len(t.Text()))
		return c.Names.String(s.Text() + t.Text())
	}
	checkLength(2 * min(s.Len(), t.Len())) // one that grows little by little may be longer
	if s.Len()+t.Len() > value.MaxLength {
		value.Fail("a sequence is longer than the limit of %d", value.MaxLength)
	}
	return value.Concatenate(s, t)
}

func selectSeq(_ *Context, v []value.Value, test []Callback) value.Value {
	var kept []value.Value
	for _, item := range v[0].Items() {
		if test[0](item).Bool() {
			kept = append(kept, item)
		}
	}
	return value.NewSequence(kept)
}

// sortSeq moves each item ahead of those that it precedes. So, as in TLC, < keeps ties in
// their order and <= reverses them. An item that goes far finds its place by halving.
func sortSeq(c *Context, v []value.Value, precedes []Callback) value.Value {
	const near, movesInAUnit = 64, 256
	items := slices.Clone(v[0].Items())
	for i, item := range items {
		goesBefore := func(place int) bool { return precedes[0](item, items[place]).Bool() }
		place := i
		for place > max(0, i-near) && goesBefore(place-1) {
			place--
		}
		if place == i-near {
			place = sort.Search(place, goesBefore)
		}
		c.Spend((i - place) / movesInAUnit)
		copy(items[place+1:], items[place:i])
		items[place] = item
	}
	return value.NewSequence(items)
}
