package mapping

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
	"github.com/tracecheck/tracecheck/trace/internal/table"
)

// A Candidate is a line, or one entry of it, that rules are tried on. Its fields
// have been picked already.
type Candidate struct {
	Text   string
	Logfmt bool         // all of its fields are logfmt pairs
	Picked []pick.Field // the keys, and then the Paths of the map
	// Outer returns a field of the wrapper around the line, by its place in Picked.
	Outer    func(slot int) pick.Field
	FileStem jsonv.Value // what $file stands for
	Folder   jsonv.Value // what $dir stands for

	Matches []int // the submatches of the pattern that was tried last
}

// FirstMatch returns the first rule that fits, or nil.
func (c *Candidate) FirstMatch(m *Map) (*Rule, error) {
	for i := range m.Rules {
		r := &m.Rules[i]
		fit, err := c.Fits(r)
		if fit || err != nil {
			return r, err
		}
	}
	return nil, nil
}

// Fits reports whether a rule selects the line. It leaves the submatches of the
// rule's pattern in c.Matches.
func (c *Candidate) Fits(r *Rule) (bool, error) {
	if r.Pattern != nil {
		c.Matches = r.Pattern.FindStringSubmatchIndex(c.Text)
		if c.Matches == nil {
			return false, nil
		}
	}
	for i := range r.when {
		cond := &r.when[i]
		if picked := c.pickedString(&cond.source); picked != nil {
			if picked.Text != cond.text {
				return false, nil
			}
			continue
		}
		got := c.lookup(&cond.source)
		if got.Twice {
			return false, fmt.Errorf("%q, which map rule %d tests, %w", cond.source.name, r.Number, field.ErrDuplicate)
		}
		if got.Kind == jsonv.Absent || got.Text != cond.text && jsonv.ComparisonText(got.Value) != cond.text {
			return false, nil
		}
	}
	if r.Pattern != nil || r.when != nil {
		return true, nil
	}
	// A rule with no test fits the lines that have all of its fields.
	return !slices.ContainsFunc(r.Bindings, func(e Binding) bool { return c.Read(&e).Kind == jsonv.Absent }), nil
}

// pickedString returns the field of the line that a source names, if that is one string.
func (c *Candidate) pickedString(f *source) *pick.Field {
	if picked := &c.Picked[f.slot]; f.isPath && picked.Kind == jsonv.String && !picked.Twice {
		return picked
	}
	return nil
}

func (c *Candidate) lookup(f *source) pick.Field {
	switch {
	case f.constant.Kind != jsonv.Absent:
		return pick.Field{Value: f.constant}
	case f.name == DirField:
		return pick.Field{Value: c.Folder}
	case f.name == FileField:
		return pick.Field{Value: c.FileStem}
	case f.group == 0 && c.Picked[f.slot].Kind == jsonv.Absent:
		return c.Outer(f.slot)
	case f.group == 0:
		return c.Picked[f.slot]
	case c.Matches[2*f.group] < 0: // an optional group
		return pick.Field{Value: jsonv.Of("null")}
	}
	return pick.Field{Value: jsonv.OfWord(c.Text[c.Matches[2*f.group]:c.Matches[2*f.group+1]])}
}

// Fill reads each binding of a rule into its key.
func (c *Candidate) Fill(fields *field.Set, r *Rule) {
	for i := range r.Bindings {
		e := &r.Bindings[i]
		// Most fields are taken as they are. A leading zero needs a closer look.
		if !e.tuple && e.sources[0].isPath && e.Role <= ActionName {
			if picked := &c.Picked[e.sources[0].slot]; picked.Text != "" && picked.Text[0] != '0' {
				fields[e.Key] = *picked
				continue
			}
		}
		fields[e.Key] = c.Read(e)
	}
}

// Read returns the value that a binding takes from the line. A tuple is absent
// if any of its parts is, and null if all of them are.
func (c *Candidate) Read(e *Binding) pick.Field {
	if !e.tuple {
		return c.part(e, 0)
	}
	parts, given := make([]jsonv.Value, 0, 4), false
	for i := range e.sources {
		part := c.part(e, i)
		if part.Kind == jsonv.Absent || part.Twice {
			return part
		}
		parts = append(parts, part.Value)
		given = given || part.Given()
	}
	if !given {
		return pick.Field{Value: jsonv.Of("null")}
	}
	return pick.Field{Value: jsonv.ArrayOf(parts...)}
}

// part returns one source of a binding. In text, leading zeros are only padding
// in a ballot, but they tell one value from another. Likewise, 0x1f is a number
// only where the key counts something.
func (c *Candidate) part(e *Binding, i int) pick.Field {
	f := c.lookup(&e.sources[i])
	if e.Role > ActionName && c.isWord(&e.sources[i], f.Value) { // text has no types, as a cell has none
		f.Value = table.ValueOf(f.Text)
		return f
	}
	if len(f.Text) < 2 || f.Text[0] != '0' {
		return f
	}
	switch {
	case !jsonv.IsDigits(f.Text):
		if e.Key == field.Instance || e.Key == field.Term || e.Key == field.Index {
			f.Value = field.FromHex(f.Value)
		}
	case e.Key.IsValue():
		f.Kind = jsonv.String
	case c.Logfmt && e.Key.IsBallot():
		f.Kind = jsonv.Number
	}
	return f
}

// isWord reports whether v was read from text, and not from JSON.
func (c *Candidate) isWord(from *source, v jsonv.Value) bool {
	return v.Kind == jsonv.String && v.Text != "" && from.inLine() && (c.Logfmt || from.group != 0)
}

// CheckWhole makes sure that a value is not just the start of one, which could
// equal the start of another. It is uncertain if words follow that no pattern covers.
func (c *Candidate) CheckWhole(r *Rule, e *Binding) (uncertain bool, err error) {
	if !e.Key.IsValue() {
		return false, nil
	}
	for _, f := range e.sources {
		if f.group != 0 || !f.inLine() {
			continue
		}
		value := c.Picked[f.slot].Text
		switch end, ending := pick.EndOf(c.Text, value); {
		case ending == pick.Unclosed:
			return uncertain, errors.New("opens a quote or a bracket that it never closes, so it may be cut off; repair the line, or log the value in quotes")
		case ending == pick.BeforeWord && r.Pattern == nil:
			return uncertain, errors.New("is followed by words that may be part of it; log the value in quotes, or say where it ends with a group in match")
		case ending == pick.BeforeWord && c.Matches[1] <= end:
			uncertain = true
		}
	}
	return uncertain, nil
}

// HasFields reports whether the candidate has all that a rule reads.
func (c *Candidate) HasFields(r *Rule) bool {
	for i := range r.Bindings {
		if e := &r.Bindings[i]; e.Key != field.Time && e.Key != field.MaxVal && c.Read(e).Kind == jsonv.Absent {
			return false
		}
	}
	return true
}

// MatchesOutside reports whether a pattern has matched more of a wrapper than
// the text inside it, or that text with its escapes.
func (c *Candidate) MatchesOutside(inner string) bool {
	matched := c.Text[c.Matches[0]:c.Matches[1]]
	return !strings.Contains(inner, matched)
}
