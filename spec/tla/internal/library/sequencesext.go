package library

import (
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

var sequencesExt = []*Operator{
	unary("ToSet", value.Value.Image),
	unary("SetToSeq", func(set value.Value) value.Value { return value.NewSequence(set.Elements()) }),
	operator("SetToSeqs", setToSeqs, 0),
	binary("Contains", contains),
	binary("IsPrefix", isPrefix),
	operator("SelectInSubSeq", selectInSubSeq, 0, 0, 0, 1),
	operator("SelectLastInSubSeq", selectLastInSubSeq, 0, 0, 0, 1),
	operator("FoldLeft", foldLeft, 2, 0, 0),
	operator("FoldRight", foldRight, 2, 0, 0),
	operator("FlattenSeq", flattenSeq, 0),
	operator("ReplaceAllSubSeqs", replaceAllSubSeqs, 0, 0, 0),
}

func setToSeqs(c *Context, v []value.Value, _ []Callback) value.Value {
	return permutations(c, v[0], value.NewSequence)
}

func contains(s, wanted value.Value) value.Value {
	if s.IsEdited() && s.IsSequence() && !wanted.IsSequence() {
		items := s.Image()
		if first, last := items.Ends(); first.Kind() == wanted.Kind() && last.Kind() == wanted.Kind() {
			return value.Bool(items.Has(wanted)) // no comparison can fail
		}
	}
	return value.Bool(slices.ContainsFunc(s.Items(), func(item value.Value) bool { return value.Equal(item, wanted) }))
}

func isPrefix(s, t value.Value) value.Value {
	if s.Kind() == value.String && t.Kind() == value.String {
		return value.Bool(strings.HasPrefix(t.Text(), s.Text()))
	}
	return value.Bool(s.Len() <= t.Len() && value.Equal(s, t.Slice(0, s.Len())))
}

func selectInSubSeq(_ *Context, v []value.Value, holds []Callback) value.Value {
	list, from, to := v[0], v[1].Int(), v[2].Int()
	for place := from; place <= to; place++ {
		if holds[0](list.Apply(value.Int(place))).Bool() {
			return value.Int(place)
		}
	}
	return value.Int(0)
}

func selectLastInSubSeq(_ *Context, v []value.Value, holds []Callback) value.Value {
	list, from, to := v[0], v[1].Int(), v[2].Int()
	for place := to; place >= from; place-- {
		if holds[0](list.Apply(value.Int(place))).Bool() {
			return value.Int(place)
		}
	}
	return value.Int(0)
}

func flattenSeq(c *Context, v []value.Value, _ []Callback) value.Value {
	parts := v[0].Items()
	if len(parts) > 0 && parts[0].Kind() == value.String {
		var text []byte
		for _, part := range parts {
			text = append(text, part.Text()...)
			checkLength(len(text))
		}
		return c.Names.String(string(text))
	}
	var items []value.Value
	for _, part := range parts {
		items = append(items, part.Items()...)
		checkLength(len(items))
	}
	return value.NewSequence(items)
}

// replaceAllSubSeqs works from the left. The empty sequence is found before each item.
func replaceAllSubSeqs(c *Context, v []value.Value, _ []Callback) value.Value {
	replacement, old, whole := v[0], v[1], v[2]
	if value.Same(old, whole) {
		return replacement
	}
	if whole.Kind() == value.String {
		return c.Names.String(string(replaceAll(c, []rune(whole.Text()), []rune(old.Text()), []rune(replacement.Text()), func(a, b rune) bool { return a == b })))
	}
	return value.NewSequence(replaceAll(c, whole.Items(), old.Items(), replacement.Items(), value.Same))
}

func replaceAll[Item any](c *Context, rest, old, replacement []Item, equal func(a, b Item) bool) (result []Item) {
	for len(rest) > 0 {
		c.Spend(len(old))
		found := len(old) <= len(rest) && slices.EqualFunc(old, rest[:len(old)], equal)
		if found {
			result = append(result, replacement...)
			rest = rest[len(old):]
			checkLength(len(result))
		}
		if !found || len(old) == 0 {
			result = append(result, rest[0])
			rest = rest[1:]
		}
	}
	return result
}
