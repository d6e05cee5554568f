package trace

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

// A candidate is an entry that rules are tried on. Its fields have been picked.
type candidate struct {
	*parser
	text    string
	matches []int // of the rule's pattern
	logfmt  bool  // all of its fields are logfmt pairs
}

// firstFit returns the first rule that fits, or nil.
func (c *candidate) firstFit() (*rule, error) {
	for i := range c.Settings.Map.rules {
		r := &c.Settings.Map.rules[i]
		fit, err := c.fits(r)
		if fit || err != nil {
			return r, err
		}
	}
	return nil, nil
}

// fitsPattern reports whether some rule reads a line as text.
func (p *parser) fitsPattern(text string) bool {
	return p.Settings.Map != nil && slices.ContainsFunc(p.Settings.Map.rules, func(r rule) bool {
		return r.pattern != nil && r.pattern.MatchString(text)
	})
}

func (c *candidate) fits(r *rule) (bool, error) {
	if r.pattern != nil {
		c.matches = r.pattern.FindStringSubmatchIndex(c.text)
		if c.matches == nil {
			return false, nil
		}
	}
	for i := range r.when {
		cond := &r.when[i]
		got := c.lookup(&cond.field)
		if got.Twice {
			return false, fmt.Errorf("%q, which map rule %d tests, %w", cond.field.name, r.number, errTwice)
		}
		if got.Kind == jsonv.Absent || got.Text != cond.text && conditionText(got.Value) != cond.text {
			return false, nil
		}
	}
	if r.pattern != nil || r.when != nil {
		return true, nil
	}
	// A rule with no test fits the lines that have all of its fields.
	return !slices.ContainsFunc(r.entries, func(e entry) bool { return c.read(&e).Kind == jsonv.Absent }), nil
}

func (c *candidate) lookup(f *field) pick.Field {
	switch {
	case f.name == fileField:
		return pick.Field{Value: c.stem}
	case f.group == 0 && c.picker.Fields[f.slot].Kind == jsonv.Absent && c.outer.object != "":
		return c.outerField(f.slot)
	case f.group == 0:
		return c.picker.Fields[f.slot]
	case c.matches[2*f.group] < 0: // an optional group
		return pick.Field{Value: jsonv.Of("null")}
	}
	return pick.Field{Value: jsonv.OfWord(c.text[c.matches[2*f.group]:c.matches[2*f.group+1]])}
}

// read returns what an entry names. A tuple is absent if any part is, and null
// if all parts are.
func (c *candidate) read(e *entry) pick.Field {
	if !e.tuple {
		return c.part(e, 0)
	}
	parts, given := make([]jsonv.Value, 0, 4), false
	for i := range e.fields {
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

// part returns one field of an entry. In text, leading zeros are padding in a
// ballot, but they tell one value from another.
func (c *candidate) part(e *entry, i int) pick.Field {
	f := c.lookup(&e.fields[i])
	if len(f.Text) < 2 || f.Text[0] != '0' || !jsonv.IsDigits(f.Text) {
		return f
	}
	switch {
	case e.key.isValue():
		f.Kind = jsonv.String
	case c.logfmt && e.key.isBallot():
		f.Kind = jsonv.Number
	}
	return f
}

func (k key) isValue() bool { return k == keyValue || k == keyMaxVal }

func (k key) isBallot() bool { return k == keyBallot || k == keyMaxBal || k == keyMaxVBal }

// apply makes the record of a rule that fits.
func (c *candidate) apply(r *rule) error {
	if r.skips {
		c.skipByRule(c.text, c.picked[keyMsg].Text, r.number)
		return nil
	}
	f := form{parser: c.parser, fields: &c.mapped, rule: r}
	f.fields[keyTime] = c.picker.Fields[keyTime]
	for i := range r.entries {
		f.fields[r.entries[i].key] = c.read(&r.entries[i])
	}
	defer func() {
		for i := range r.entries {
			f.fields[r.entries[i].key] = pick.Field{}
		}
	}()
	f.action = c.action(r.action)
	if r.action == "" {
		f.action = c.stateAction(f.fields)
		if f.action == 0 && r.fills(keyMaxBal) {
			f.action = AcceptorState // whose missing fields are named below
		}
	}
	if f.action == 0 {
		return fmt.Errorf("map rule %d makes no step of the spec %s; correct the rule, or give --spec", r.number, c.spec)
	}
	// Taking a missing instance for the unnamed one would hide a mistyped path.
	for i := range r.entries {
		if k := r.entries[i].key; k != keyTime && k != keyMaxVal {
			f.get(k)
		}
		if c.logfmt {
			f.check(r.entries[i].key, c.checkWhole(r, &r.entries[i]))
		}
	}
	return c.step(f.action, &f)
}

// checkWhole makes sure that a value is not just the start of one, which could
// equal the start of another.
func (c *candidate) checkWhole(r *rule, e *entry) error {
	if !e.key.isValue() {
		return nil
	}
	for _, f := range e.fields {
		if f.group != 0 || f.name == fileField {
			continue
		}
		value := c.picker.Fields[f.slot].Text
		switch end, ending := pick.EndOf(c.text, value); {
		case ending == pick.Unclosed:
			return errors.New("opens a quote or a bracket that it never closes, so it may be cut off; repair the line, or log the value in quotes")
		case ending == pick.BeforeWord && r.pattern == nil:
			return errors.New("is followed by words that may be part of it; log the value in quotes, or say where it ends with a group in match")
		case ending == pick.BeforeWord && c.matches[1] <= end:
			c.warn("a value is followed by words that were not read as part of it; if they are, log it in quotes, or give it a group in match")
		}
	}
	return nil
}
