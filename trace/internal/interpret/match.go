package interpret

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/dialect"
	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/open"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// This file decides what an entry is: the step of a map rule, a record in
// tracecheck's own format, or neither.

// readObject reads a JSON object whose fields have been picked.
func (p *Interpreter) readObject(e *open.Cursor) error {
	if p.Rules != nil {
		c := e.Candidate(e.Text)
		r, err := c.FirstMatch(p.Rules)
		if err != nil {
			return err
		}
		if r != nil {
			return p.apply(&c, r)
		}
	}
	return p.matchNative(e.Text)
}

// readText makes what it can of the start of text, and returns how much it used.
func (p *Interpreter) readText(e *open.Cursor) (used int, err error) {
	if p.Rules != nil {
		used, err = p.mapText(e)
	}
	switch {
	case used > 0 || err != nil:
		return used, err
	case e.Object == "" || p.HasStepFragment(e.Before):
		return len(e.Text), p.skipText(e.Before)
	}
	return 0, nil
}

// readToolState reads one state of a TLA+ tool's trace.
func (p *Interpreter) readToolState(e *open.Cursor) error {
	if p.IsOwn {
		return p.ownState(jsonv.Of(e.Text))
	}
	if e.Text == "{}" {
		return fmt.Errorf("the state has none of the variables %v of the spec %s; is --spec right?", p.Variables, p.Spec)
	}
	if err := p.Picker.Object(e.Text); err != nil {
		return jsonv.BrokenJSON(err)
	}
	return p.step(record.WholeState, &fieldReader{Interpreter: p, fields: p.Picked})
}

// matchNative reads an object that is in tracecheck's own format, and skips any
// other.
func (p *Interpreter) matchNative(object string) error {
	if p.IsOwn {
		return p.readOwnLine(object)
	}
	f := p.Picked
	if f[field.Action].Twice {
		return fmt.Errorf("%q %w", field.Action, field.ErrDuplicate)
	}
	action := p.Action(f[field.Action].Text)
	if action == 0 && f[field.Ballot].Given() {
		action = p.Action(dialect.WithoutSeparators(f[field.Action].Text))
	}
	if isNamesake(action, f) {
		if f[field.Action].Text == action.String() && (f[field.Acceptor].Given() || f[field.Index].Given()) {
			p.gap(record.GapLost, fmt.Sprintf("this line and any like it were skipped: it lacks a field of a %s", action))
		}
		action = 0
	}
	switch {
	case action != 0 && !p.isLabelledState(f):
		return p.step(action, &fieldReader{Interpreter: p, fields: f})
	case action == 0 && p.IsUpdate(f):
		return p.update(jsonv.Of(object))
	case p.StateAction(f) != 0:
		return p.step(p.StateAction(f), &fieldReader{Interpreter: p, fields: f})
	case dialect.IsHeader(f):
		return p.header(jsonv.Of(object))
	}
	if err := checkWrapped(f); err != nil {
		return err
	}
	if p.Rules == nil && looksLikeStep(f, object) {
		p.gap(record.GapLost, "this line and any like it were skipped: it has the fields of a step, but no known action beside them")
	}
	p.skipObject(object)
	return nil
}

// isNamesake reports whether a line has only the name of a Checksum or a Wipe, and not
// its fields. Systems use those words for other events, whose lines are to be skipped.
func isNamesake(action record.Action, f *field.Set) bool {
	if action != record.Checksum && action != record.Wipe {
		return false
	}
	if _, err := field.ParseName(f[field.Acceptor].Value); err != nil {
		return true
	}
	_, err := field.ParseNatural(f[field.Index].Value)
	return action == record.Checksum && (err != nil || !f[field.Value].Given())
}

// checkWrapped refuses to skip an object that may be a wrapper whose line cannot be had.
func checkWrapped(f *field.Set) error {
	switch {
	case f[field.Log].Twice:
		return fmt.Errorf("%q %w", field.Log, field.ErrDuplicate)
	case f[field.Log].Kind == jsonv.BadString:
		return fmt.Errorf("%q %w", field.Log, jsonv.ErrBadString)
	}
	return nil
}

// skipObject counts the picked object as skipped, under its action or message.
func (p *Interpreter) skipObject(object string) {
	f := p.Picked
	p.skip(object, cmp.Or(f[field.Action].Text, f[field.Event].Text, f[field.Msg].Text, f[field.Message].Text), 0)
}

// isLabelledState reports whether a record names an action only to say what
// led to the whole state that it holds.
func (p *Interpreter) isLabelledState(f *field.Set) bool {
	return f[field.Ballot].Kind == jsonv.Absent && f[field.Value].Kind == jsonv.Absent && p.StateAction(f) == record.WholeState
}

// looksLikeStep is true of a vote under an unknown action, a promise under
// none, and a record inside a field. A request or a refusal under its own name
// is none of those.
func looksLikeStep(f *field.Set, object string) bool {
	if !f[field.Acceptor].Given() {
		return strings.Contains(object, "cceptor") && dialect.LooksBroken(object)
	}
	named := f[field.Action].Kind == jsonv.String && f[field.Action].Text != "" || f[field.Msg].Given()
	return f[field.Ballot].Given() && (f[field.Value].Given() || !named)
}
