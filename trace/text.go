package trace

import (
	"errors"
	"io"
	"regexp"
	"strings"
	"sync"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

const escape = 0x1b

var (
	colourCode = pattern(`\x1b\[[0-9;]*[A-Za-z]`)
	// recordRemains marks text that was meant to be a record: a known action, an
	// acceptor with its ballot, or the end of a step without its start.
	recordRemains = pattern(`(?i)action\\?["']\s*:\s*\\?["'](vote|accept|promise|increase|learn|decide|propose|choose|term|append|commit|snapshot)` +
		`|"acceptors"\s*:\s*\[|"acceptor\\?"\s*:.*"(ballot|maxBal)\\?"\s*:|^[^{]*"(ballot|value|maxBal|maxVal)"\s*:[^{]*\}$`)
)

// pattern compiles a regular expression when it is first used, to keep start-up short.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

func withoutColour(text string) string {
	if strings.IndexByte(text, escape) < 0 {
		return text
	}
	return colourCode().ReplaceAllLiteralString(text, "")
}

// text parses a line that does not start as JSON. A map rule may fit it, or it
// may have JSON after a prefix.
func (p *parser) text(line string) error {
	if len(line) > maxRecordSize+chunkSize {
		return errTooLarge
	}
	line = trim(withoutColour(line))
	if line == "" {
		return nil
	}
	before, object, after := cutObject(line)
	if p.stamp == "" {
		p.stamp = before
	}
	if p.Settings.Map != nil {
		if fit, err := p.mapText(line, before, object, after); fit {
			return err
		}
	}
	if object == "" {
		return p.unread(line, line)
	}
	for object != "" {
		if len(object) > maxRecordSize {
			return errTooLarge
		}
		if looksBroken(before) {
			return p.unread(line, before)
		}
		if err := p.object(object); err != nil {
			return err
		}
		before, object, after = cutObject(after)
	}
	if looksBroken(before) {
		return p.unread(line, before)
	}
	return nil
}

// mapText tries the map on a text line, whose fields are those of the object
// in it and the logfmt pairs around that.
func (p *parser) mapText(line, before, object, after string) (fit bool, err error) {
	if p.picker.Clear(); object != "" && !tooDeep(object) {
		_ = p.picker.Object(object) // cutObject found it valid
	}
	if object == "" || strings.HasSuffix(before, "=") {
		p.picker.Clear()
		p.picker.AddLogfmt(line)
	} else {
		p.picker.AddLogfmt(before + " " + after)
	}
	count := len(p.records)
	if fit, err = p.applyMap(line); !fit || !p.lastLine || object != "" && after == "" {
		return fit, err
	}
	if p.records = p.records[:count]; err != nil {
		p.add(cutOff)
		return true, nil
	}
	p.add(unended) // it may be whole, so it is checked
	return p.applyMap(line)
}

// unread accounts for a line with a part that could not be read. Prose is
// skipped, but the remains of a record are not.
func (p *parser) unread(line, part string) error {
	if strings.HasPrefix(line, "\x8b\x08") || strings.HasPrefix(line, "\x28\xb5\x2f\xfd") { // trim took gzip's first byte
		return errors.New("compressed data follows plain text; give it as a file of its own")
	}
	if strings.Contains(part, "\"\x00") && looksBroken(strings.ReplaceAll(part, "\x00", "")) {
		return errors.New("the line is UTF-16, but the file does not start so; save it in one encoding")
	}
	start := strings.Index(part, `{"`)
	var err error
	if start >= 0 {
		err = jsonv.Validate(part[start:])
	}
	switch {
	case p.lastLine && errors.Is(err, io.ErrUnexpectedEOF):
		p.add(cutOff)
	case !looksBroken(part), start < 0 && p.at.Line == 1 && !strings.Contains(part, "{"): // the tail of a line, as tail -c leaves
		p.skip(line, p.logfmtMessage())
	case err != nil:
		return brokenJSON(err)
	default:
		return brokenJSON(errors.New("the line has a record's keys, but no whole JSON object"))
	}
	return nil
}

// hasBracedPrefix is true of a line such as {main} {"action":…}.
func hasBracedPrefix(line string) bool {
	before, object, _ := cutObject(line)
	return !startsObject(line) && object != "" && strings.Contains(before, "}")
}

func looksBroken(text string) bool {
	return strings.ContainsAny(text, `"'`) && recordRemains().MatchString(text)
}

func (p *parser) logfmtMessage() string {
	if p.Settings.Map == nil {
		return ""
	}
	return p.picker.Fields[keyMsg].Text
}

// cutObject finds the first whole JSON object in text. If there is none, all
// of text is before it.
func cutObject(text string) (before, object, after string) {
	for start := 0; ; start++ {
		brace := strings.IndexByte(text[start:], '{')
		if brace < 0 {
			return text, "", ""
		}
		if start += brace; !startsObject(text[start:]) {
			continue
		}
		n, done := new(jsonv.Scanner).Scan(text[start:])
		if !done {
			return text, "", ""
		}
		if candidate := text[start : start+n]; tooDeep(candidate) || jsonv.Validate(candidate) == nil {
			return text[:start], candidate, text[start+n:]
		}
		start += n - 1
	}
}
