package trace

import (
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/mapping"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

// mapText tries the map on e, and returns how much of it a rule has read. The
// fields are those of the object and the logfmt pairs around it, unless the
// object is part of a logfmt value.
func (p *parser) mapText(e *textEntry) (used int, err error) {
	c := p.candidate(e.text)
	if e.object == "" || pick.InValue(e.text, len(e.before)) {
		c.Logfmt = true
		p.picker.Clear()
		p.picker.AddLogfmt(e.text)
		r, err := c.FirstMatch(p.rules)
		if err != nil {
			return 0, err
		}
		if r != nil && (e.object == "" || c.HasFields(r)) {
			return p.applyToText(&c, r, e, len(e.text))
		}
		if e.object == "" {
			return 0, nil
		}
	}
	if jsonv.TooDeep(e.object) {
		return 0, jsonv.ErrTooDeep
	}
	c.Logfmt = false
	p.picker.Clear()
	_ = p.picker.Object(e.object) // cutObject found it valid
	p.picker.AddLogfmt(e.before)
	p.picker.AddLogfmt(e.after)
	r, err := c.FirstMatch(p.rules)
	if r == nil || err != nil {
		return 0, err
	}
	if r.Pattern != nil && c.Matches[0] >= len(e.before)+len(e.object) {
		matchIsOfNextObject := e.endBeforeNextObject()
		if matchIsOfNextObject {
			return p.mapText(e)
		}
	}
	if r.Pattern == nil && p.hasStepFragment(e.before) {
		return len(e.text), p.skipText(e.before)
	}
	return p.applyToText(&c, r, e, len(e.before)+len(e.object))
}

// applyToText makes the record of a rule that fits e, whose fields end at the
// offset end. It returns where the next entry may start.
func (p *parser) applyToText(c *mapping.Candidate, r *mapping.Rule, e *textEntry, end int) (used int, err error) {
	if r.Skips && (r.Pattern != nil || e.object == "") {
		return len(e.text), p.apply(c, r)
	}
	if p.lastLine && (e.object == "" || c.Logfmt || e.after != "") {
		p.applyToUnended(c, r)
	} else {
		err = p.apply(c, r)
	}
	if r.Pattern != nil {
		before, after := e.text[:c.Matches[0]], e.text[c.Matches[1]:]
		if c.Matches[1] > 0 && p.rules.StartsLikeLine(after, before) {
			return c.Matches[1], err
		}
		if p.rules.HasOtherStep(before) || p.rules.HasOtherStep(after) && !strings.Contains(after, `{"`) {
			p.warn(twoSteps)
		}
		end = max(end, c.Matches[1])
	}
	if !strings.Contains(e.text[end:], `"`) { // it is the end of this entry
		end = len(e.text)
	}
	return end, err
}

const twoSteps = "the line fits the map in two places, and only one was read; if a newline was lost, put it back"

// applyToUnended makes the record of a last line that lacks its newline.
func (p *parser) applyToUnended(c *mapping.Candidate, r *mapping.Rule) {
	before := p.checkpoint()
	p.note(unended) // it may be whole, so it is checked
	if p.apply(c, r) != nil {
		p.rollBack(before)
		p.note(cutOff)
	}
}
