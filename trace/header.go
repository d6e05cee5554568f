package trace

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// isHeader reports whether a record has a key that marks a header, and is not one
// acceptor's step under an unknown name.
func isHeader(f *fields) bool {
	marked := f[keyAcceptors].Kind != jsonv.Absent || f[keyProcesses].Kind == jsonv.Array || namesSpec(f[keySpec].Text)
	return marked && (!f[keyAcceptor].Given() || !hasActionOrBallot(f))
}

func hasActionOrBallot(f *fields) bool {
	action := f[keyAction]
	return f[keyBallot].Given() || action.Given() && action.Text != "" && !strings.EqualFold(action.Text, Header.String())
}

func namesSpec(name string) bool {
	_, known := vocabularies[Spec(strings.ToLower(name))]
	return known
}

// header adds the record of a header, or skips a line that only has its keys.
func (p *parser) header(object jsonv.Value) error {
	if hasActionOrBallot(p.picked) {
		if action := p.picked[keyAction].Text; startUpWord().MatchString(action) || configurationWord().MatchString(action) {
			p.add(warning).Acceptor = `this line is no header, since it has an "action"; if it is meant as one, log it without`
		}
		p.skipChatter(object)
		return nil
	}
	logged := readLoggerLine(p.stamp, object)
	settings, err := parseHeader(object)
	if err != nil && logged.explains(err, p.picked) {
		p.skipChatter(object)
		return nil
	}
	if err != nil {
		return fmt.Errorf("header: %w", err)
	}
	f := &form{parser: p, fields: p.picked, action: Header}
	group := f.scope(keyGroup)
	if f.err != nil {
		return f.err
	}
	for name := range object.Members() {
		if meant := misspeltSetting(name); meant != "" && (logged == nil || !logged.traffic) {
			p.add(warning).Acceptor = fmt.Sprintf("the header's key %q is ignored; did you mean %q?", name, meant)
		}
	}
	settings.logged = logged
	rec := p.add(Header)
	rec.Group, rec.Settings = group, settings
	return nil
}

func (p *parser) skipChatter(object jsonv.Value) {
	f := p.picked
	p.skip(object.Text, cmp.Or(f[keyAction].Text, f[keyEvent].Text, f[keyMsg].Text, f[keyMessage].Text))
}

// misspeltSetting returns the setting that a key nearly names, or "".
func misspeltSetting(name string) string {
	if findSetting(allSettings, name) != nil {
		return ""
	}
	meant, distance := nearest(name, settingNames(allSettings))
	if distance > 0 && distance <= min(2, len(name)/5) {
		return meant
	}
	return ""
}

// explains reports whether a line fails to be a header because it never was
// one: it counts its acceptors, say, or its "from" names a sender.
func (l *loggerLine) explains(err error, f *fields) bool {
	if l == nil {
		return false
	}
	if l.traffic {
		return true
	}
	if f[keyAcceptors].Kind == jsonv.Number && l.settings == 1 {
		return true
	}
	wrong, ok := errors.AsType[*keyError](err)
	if !ok || l.startUp || l.configuration {
		return false
	}
	return strings.EqualFold(wrong.key, "from") || l.settings == 1 && !errors.Is(err, errTooManyAcceptors)
}
