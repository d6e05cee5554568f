package trace

import (
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

// mapText tries the map on e, and returns how much of it a rule has read. The
// fields are those of the object and the logfmt pairs around it, unless the
// object is part of a logfmt value.
func (p *parser) mapText(e *textEntry) (used int, err error) {
	c := candidate{parser: p, text: e.text}
	if e.object == "" || pick.InValue(e.text, len(e.before)) {
		c.logfmt = true
		p.picker.Clear()
		p.picker.AddLogfmt(e.text)
		r, err := c.firstFit()
		if err != nil {
			return 0, err
		}
		if r != nil && (e.object == "" || c.hasFields(r)) {
			return c.applyToText(r, e, len(e.text))
		}
		if e.object == "" {
			return 0, nil
		}
	}
	if tooDeep(e.object) {
		return 0, errTooDeep
	}
	c.logfmt = false
	p.picker.Clear()
	_ = p.picker.Object(e.object) // cutObject found it valid
	p.picker.AddLogfmt(e.before)
	p.picker.AddLogfmt(e.after)
	r, err := c.firstFit()
	if r == nil || err != nil {
		return 0, err
	}
	if r.pattern != nil && c.matches[0] >= len(e.before)+len(e.object) {
		matchIsOfNextObject := e.endBeforeNextObject()
		if matchIsOfNextObject {
			return p.mapText(e)
		}
	}
	if r.pattern == nil && p.hasRemains(e.before) {
		return len(e.text), p.unread(e.before)
	}
	return c.applyToText(r, e, len(e.before)+len(e.object))
}

// hasFields reports whether the candidate has all that a rule reads.
func (c *candidate) hasFields(r *rule) bool {
	for i := range r.entries {
		if e := &r.entries[i]; e.key != keyTime && e.key != keyMaxVal && c.read(e).Kind == jsonv.Absent {
			return false
		}
	}
	return true
}

// applyToText makes the record of a rule that fits e, whose fields end at the
// offset end. It returns where the next entry may start.
func (c *candidate) applyToText(r *rule, e *textEntry, end int) (used int, err error) {
	if r.skips && (r.pattern != nil || e.object == "") {
		return len(e.text), c.apply(r)
	}
	if c.lastLine && (e.object == "" || c.logfmt || e.after != "") {
		c.applyToUnended(r)
	} else {
		err = c.apply(r)
	}
	if r.pattern != nil {
		before, after := e.text[:c.matches[0]], e.text[c.matches[1]:]
		if c.matches[1] > 0 && c.startsLikeLine(after, before) {
			return c.matches[1], err
		}
		if c.hasOtherStep(before) || c.hasOtherStep(after) && !strings.Contains(after, `{"`) {
			c.warn(twoSteps)
		}
		end = max(end, c.matches[1])
	}
	if !strings.Contains(e.text[end:], `"`) { // it is the end of this entry
		end = len(e.text)
	}
	return end, err
}

const twoSteps = "the line fits the map in two places, and only one was read; if a newline was lost, put it back"

// applyToUnended makes the record of a last line that lacks its newline.
func (c *candidate) applyToUnended(r *rule) {
	count := len(c.records)
	c.add(unended) // it may be whole, so it is checked
	if c.apply(r) != nil {
		c.records = c.records[:count]
		c.add(cutOff)
	}
}

// hasOtherStep reports whether a rule's pattern finds a step in a part of the
// line that was not read.
func (p *parser) hasOtherStep(part string) bool {
	for i := range p.Settings.Map.rules {
		r := &p.Settings.Map.rules[i]
		if r.remains.word != "" && strings.Contains(part, r.remains.word) && r.pattern.MatchString(part) {
			return true
		}
	}
	return false
}

// startsLikeLine reports whether rest is a line of its own: a pattern matches
// it after the same prefix as the line has, but for its digits.
func (p *parser) startsLikeLine(rest, prefix string) bool {
	if rest == "" {
		return false
	}
	for i := range p.Settings.Map.rules {
		r := &p.Settings.Map.rules[i]
		if r.remains.word == "" || !strings.Contains(rest, r.remains.word) {
			continue
		}
		if at := r.pattern.FindStringIndex(rest); at != nil && withoutDigits(rest[:at[0]]) == withoutDigits(prefix) {
			return true
		}
	}
	return false
}

func withoutDigits(text string) string {
	return strings.Map(func(c rune) rune {
		if '0' <= c && c <= '9' {
			return -1
		}
		return c
	}, trim(text))
}
