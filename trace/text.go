package trace

import (
	"regexp"
	"strings"
	"sync"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

const escape = 0x1b

var colourCode = pattern(`\x1b\[[0-9;]*[A-Za-z]`)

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

// A textEntry is text that may have a JSON object in it. If it has none, all of
// it is before.
type textEntry struct {
	text                  string
	before, object, after string
}

func newTextEntry(text string) textEntry {
	before, object, after := cutObject(text)
	return textEntry{text, before, object, after}
}

// text frames a line that does not start as JSON. After a lost newline it has
// more than one entry.
func (p *parser) text(line string) error {
	if len(line) > longestLine {
		return errTooLarge
	}
	wrapperStamp := p.stamp
	defer func() { p.counted = false }()
	for rest := line; rest != ""; {
		e := newTextEntry(rest)
		if len(e.object) > maxRecordSize {
			return errTooLarge
		}
		if len(rest) < len(line) {
			e.endBeforeNextObject()
		}
		if wrapperStamp == "" && (p.stamp == "" || calendarTime().MatchString(e.before)) {
			p.stamp = e.before
		}
		used, err := p.matchText(&e)
		if err != nil {
			return err
		}
		rest, p.counted = rest[used:], true
	}
	return nil
}

// endBeforeNextObject leaves what follows e's object to the next one, and
// reports whether there is a next one.
func (e *textEntry) endBeforeNextObject() bool {
	if _, next, _ := cutObject(e.after); next == "" {
		return false
	}
	e.text, e.after = e.text[:len(e.before)+len(e.object)], ""
	return true
}

// matchText makes what it can of the start of e, and returns how much it used.
func (p *parser) matchText(e *textEntry) (used int, err error) {
	if p.Settings.Map != nil {
		used, err = p.mapText(e)
		if used > 0 || err != nil {
			return used, err
		}
	}
	if e.object == "" {
		return len(e.text), p.unread(e.text)
	}
	if p.hasRemains(e.before) {
		return len(e.text), p.unread(e.before)
	}
	return len(e.before) + len(e.object), p.object(e.object)
}

// cutObject finds the first whole JSON object in text. If there is none, all
// of text is before it.
func cutObject(text string) (before, object, after string) {
	for start := 0; ; start++ {
		brace := strings.IndexByte(text[start:], '{')
		if brace < 0 {
			return text, "", ""
		}
		start += brace
		if !startsObject(text[start:]) {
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
