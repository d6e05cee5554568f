package trace

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// This file is the third stage of a parser, for JSON objects.

// match decides what the JSON object is whose fields have been picked.
func (p *parser) match(object string) error {
	// That JSON is a wrapper shows only once it is framed. What it holds goes
	// back to the first stage. An object that has an action is no wrapper.
	if p.picked[keyAction].Kind != jsonv.String {
		if inner, ok := p.unwrapObject(object); ok {
			return p.join(&inner)
		}
	}
	if p.Settings.Map != nil {
		c := candidate{parser: p, text: object}
		r, err := c.firstFit()
		if err != nil {
			return err
		}
		if r != nil {
			return c.apply(r)
		}
	}
	return p.matchNative(object)
}

// matchNative reads an object that is in tracecheck's own form, and skips any
// other.
func (p *parser) matchNative(object string) error {
	f := p.picked
	if f[keyAction].Twice {
		return fmt.Errorf("%q %w", keyAction, errTwice)
	}
	action := p.action(f[keyAction].Text)
	if action == 0 && f[keyBallot].Given() {
		action = p.action(withoutSeparators(f[keyAction].Text))
	}
	switch {
	case action != 0 && !p.isLabelledState(f):
		return p.step(action, &form{parser: p, fields: f})
	case action == 0 && p.isUpdate(f):
		return p.update(jsonv.Of(object))
	case p.stateAction(f) != 0:
		return p.step(p.stateAction(f), &form{parser: p, fields: f})
	case isHeader(f):
		return p.header(jsonv.Of(object))
	case f[keyLog].Twice:
		return fmt.Errorf("%q %w", keyLog, errTwice)
	case f[keyLog].Kind == jsonv.BadString:
		return fmt.Errorf("%q %w", keyLog, jsonv.ErrBadString)
	}
	if p.Settings.Map == nil && looksLikeStep(f, object) {
		p.warn("this line and any like it were skipped: it has the fields of a step, but no known action beside them")
	}
	p.skip(object, cmp.Or(f[keyAction].Text, f[keyEvent].Text, f[keyMsg].Text, f[keyMessage].Text))
	return nil
}

// withoutSeparators makes one word of a name such as increase_max_bal.
func withoutSeparators(name string) string {
	return strings.Map(func(c rune) rune {
		if c == '_' || c == '-' || c == ' ' {
			return -1
		}
		return c
	}, name)
}

// isLabelledState reports whether a record names an action only to say what
// led to the whole state that it holds.
func (p *parser) isLabelledState(f *fields) bool {
	return f[keyBallot].Kind == jsonv.Absent && f[keyValue].Kind == jsonv.Absent && p.stateAction(f) == WholeState
}

// looksLikeStep is true of a vote under an unknown action, a promise under
// none, and a record inside a field. A request or a refusal under its own name
// is none of those.
func looksLikeStep(f *fields, object string) bool {
	if !f[keyAcceptor].Given() {
		return strings.Contains(object, "cceptor") && looksBroken(object)
	}
	named := f[keyAction].Kind == jsonv.String && f[keyAction].Text != "" || f[keyMsg].Given()
	return f[keyBallot].Given() && (f[keyValue].Given() || !named)
}
