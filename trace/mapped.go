package trace

import (
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

// A candidate is a line that a rule is tried on. Its fields have been picked.
type candidate struct {
	*parser
	text    string
	matches []int // of the rule's pattern
}

// applyMap makes the record of the first rule that fits a line.
func (p *parser) applyMap(text string) (fit bool, err error) {
	c := candidate{parser: p, text: text}
	for i := range p.Settings.Map.rules {
		r := &p.Settings.Map.rules[i]
		if fit, err := c.fits(r); err != nil {
			return true, err
		} else if fit {
			return true, c.apply(r)
		}
	}
	return false, nil
}

// fitsPattern reports whether some rule reads a line as text.
func (p *parser) fitsPattern(text string) bool {
	return p.Settings.Map != nil && !startsObject(text) && slices.ContainsFunc(p.Settings.Map.rules, func(r rule) bool {
		return r.pattern != nil && r.pattern.MatchString(text)
	})
}

func (c *candidate) fits(r *rule) (bool, error) {
	if r.pattern != nil {
		if c.matches = r.pattern.FindStringSubmatchIndex(c.text); c.matches == nil {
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
		return c.lookup(&e.fields[0])
	}
	parts, given := make([]jsonv.Value, 0, 4), false
	for i := range e.fields {
		part := c.lookup(&e.fields[i])
		if part.Kind == jsonv.Absent || part.Twice {
			return part
		}
		parts, given = append(parts, part.Value), given || part.Given()
	}
	if !given {
		return pick.Field{Value: jsonv.Of("null")}
	}
	return pick.Field{Value: jsonv.ArrayOf(parts...)}
}

func (c *candidate) apply(r *rule) error {
	if r.skips {
		c.skip(c.text, c.picked[keyMsg].Text)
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
	if f.action = c.action(r.action); r.action == "" {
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
	}
	return c.step(f.action, &f)
}
