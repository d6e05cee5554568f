package tracespec

import (
	"cmp"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A cursor says how far a state has got in a sequence of lines.
type cursor struct {
	lines     []value.Value
	variables model.Variables
	// next returns the number of the line that the next step has to match, from 1.
	next func(system.State) int
}

// taken returns the number of lines that lie behind a state.
func (c *cursor) taken(state system.State) int { return max(0, min(c.next(state)-1, len(c.lines))) }

// source returns where the line after some others was read from, as far as that is known.
func (c *cursor) source(taken int) value.Source {
	if taken >= len(c.lines) {
		return value.Source{}
	}
	return sourceOf(c.lines[taken])
}

// sourceOf also looks into the fields of a value, since a module may wrap its lines.
func sourceOf(line value.Value) value.Source {
	if source, wasRead := line.Source(); wasRead || line.Kind() != value.Function || line.IsLazy() {
		return source
	}
	for _, field := range line.Values() {
		if source, wasRead := field.Source(); wasRead {
			return source
		}
	}
	return value.Source{}
}

// findCursors returns one for each log, given an initial state. It returns none if the
// module goes through its log in a way that is not known here.
func findCursors(sys *system.System, initial system.State, looksAhead bool) (cursors []*cursor) {
	var candidates []*cursor
	for _, lookup := range likeliestFirst(sys.Lookups, initial, looksAhead) {
		found := cursorsOf(lookup, initial)
		if !slices.ContainsFunc(candidates, func(c *cursor) bool { return c.variables == lookup.Variables }) {
			candidates = append(candidates, found...)
		}
	}
	if len(candidates) == 0 {
		candidates = queuesIn(initial)
	}
	// A table that is made from the log is no second log, and neither is a look back into it.
	hasSource := func(c *cursor) bool { return c.source(0).Line != 0 }
	for _, c := range candidates {
		isKnown := slices.ContainsFunc(cursors, func(other *cursor) bool { return other.source(0) == c.source(0) && other.variables != c.variables })
		if !isKnown && (hasSource(c) || len(c.lines) == 0 || !slices.ContainsFunc(candidates, hasSource)) {
			cursors = append(cursors, c)
		}
	}
	for _, c := range cursors {
		if !hasSource(c) {
			c.lines = originalsOf(c.lines, sys.Evaluator.Contents())
		}
	}
	return cursors
}

// likeliestFirst puts Log[l] before Log[l + 1] and Log[l'], unless it looks ahead. It
// leaves out a key such as l - 1 that starts before the first line.
func likeliestFirst(lookups []system.Lookup, initial system.State, looksAhead bool) []system.Lookup {
	first := func(l system.Lookup) int {
		number := 1
		if !l.IsFamily {
			value.Try(func() { number = nextOf(l, l.KeyIn(initial)) })
		}
		return number
	}
	rank := func(l system.Lookup) int {
		switch {
		case looksAhead:
			return -first(l)
		case l.IsPlain && !l.IsPrimed:
			return 0
		}
		return first(l)
	}
	lookups = slices.DeleteFunc(slices.Clone(lookups), func(l system.Lookup) bool { return first(l) < 1 })
	slices.SortStableFunc(lookups, func(a, b system.Lookup) int { return cmp.Compare(rank(a), rank(b)) })
	return lookups
}

func nextOf(lookup system.Lookup, key value.Value) int {
	if lookup.IsOfNewState {
		return int(key.Int()) + 1
	}
	return int(key.Int())
}

// cursorsOf returns none for a lookup into anything but a sequence.
func cursorsOf(lookup system.Lookup, initial system.State) (cursors []*cursor) {
	add := func(lines value.Value, key func(system.State) value.Value) {
		if lines.IsSequence() && key(initial).Kind() == value.Integer {
			next := func(state system.State) int { return nextOf(lookup, key(state)) }
			cursors = append(cursors, &cursor{lines: lines.Items(), variables: lookup.Variables, next: next})
		}
	}
	table := lookup.Table()
	if !lookup.IsFamily {
		add(table, lookup.KeyIn)
		return cursors
	}
	for _, node := range lookup.KeyIn(initial).Domain().Elements() {
		if lines, found := table.Lookup(node); found {
			add(lines, func(state system.State) value.Value { return lookup.KeyIn(state).Apply(node) })
		}
	}
	return cursors
}

// queuesIn returns a cursor for each variable that starts as a log, and so has the lines that are left.
func queuesIn(initial system.State) (cursors []*cursor) {
	for index, v := range initial {
		if v.IsSequence() && v.Len() > 0 && sourceOf(v.Items()[0]).Line != 0 {
			next := func(state system.State) int { return v.Len() - state[index].Len() + 1 }
			cursors = append(cursors, &cursor{lines: v.Items(), variables: model.Only(index), next: next})
		}
	}
	return cursors
}

// originalsOf returns the lines of a file that some others were made from one by one, or else those.
func originalsOf(lines, contents []value.Value) []value.Value {
	for _, content := range contents {
		if content.IsSequence() && content.Len() == len(lines) {
			return content.Items()
		}
	}
	return lines
}
