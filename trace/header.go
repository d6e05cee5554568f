package trace

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// isHeader reports whether a record has a key that marks a header, and is not one
// acceptor's step under an unknown name.
func isHeader(f *field.Set) bool {
	marked := f[field.Acceptors].Kind != jsonv.Absent || f[field.Processes].Kind == jsonv.Array || namesSpec(f[field.Spec].Text)
	return marked && (!f[field.Acceptor].Given() || !hasActionOrBallot(f))
}

func hasActionOrBallot(f *field.Set) bool {
	action := f[field.Action]
	return f[field.Ballot].Given() || action.Given() && action.Text != "" && !strings.EqualFold(action.Text, Header.String())
}

func namesSpec(name string) bool {
	_, known := vocabularies[Spec(strings.ToLower(name))]
	return known
}

// header adds the record of a header, or skips a line that only has its keys.
func (p *parser) header(object jsonv.Value) error {
	if hasActionOrBallot(p.picked) {
		if action := p.picked[field.Action].Text; startUpWord().MatchString(action) || configurationWord().MatchString(action) {
			p.warn(`this line is no header, since it has an "action"; if it is meant as one, log it without`)
		}
		p.skipMessage(object)
		return nil
	}
	logged := readLoggerLine(p.timeText, object)
	settings, err := parseHeader(object)
	if err != nil && logged.explains(err, p.picked) {
		p.skipMessage(object)
		return nil
	}
	if err != nil {
		return fmt.Errorf("header: %w", err)
	}
	f := &fieldReader{parser: p, fields: p.picked, action: Header}
	group := f.scope(field.Group)
	if f.err != nil {
		return f.err
	}
	for name := range object.Members() {
		if meant := misspeltSetting(name); meant != "" && (logged == nil || !logged.traffic) {
			p.warn(fmt.Sprintf("the header's key %q is ignored; did you mean %q?", name, meant))
		}
	}
	settings.logged = logged
	rec := p.add(Header)
	rec.Group = group
	rec.Settings = settings
	return nil
}

func (p *parser) skipMessage(object jsonv.Value) {
	f := p.picked
	p.skip(object.Text, cmp.Or(f[field.Action].Text, f[field.Event].Text, f[field.Msg].Text, f[field.Message].Text))
}

// misspeltSetting returns the setting that a key nearly names, or "".
func misspeltSetting(name string) string {
	if findSetting(allSettings, name) != nil {
		return ""
	}
	meant, distance := field.Nearest(name, settingNames(allSettings))
	if distance > 0 && distance <= min(2, len(name)/5) {
		return meant
	}
	return ""
}

// explains reports whether a line fails to be a header because it never was
// one: it counts its acceptors, say, or its "from" names a sender.
func (l *loggerLine) explains(err error, f *field.Set) bool {
	if l == nil {
		return false
	}
	if l.traffic {
		return true
	}
	if f[field.Acceptors].Kind == jsonv.Number && l.settings == 1 {
		return true
	}
	wrong, ok := errors.AsType[*field.Error](err)
	if !ok || l.startUp || l.configuration {
		return false
	}
	return strings.EqualFold(wrong.Key, "from") || l.settings == 1 && !errors.Is(err, errTooManyAcceptors)
}
