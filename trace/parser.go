package trace

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

// A parser turns the lines of a chunk into records. This file finds where each
// record starts and ends.
type parser struct {
	*dialect
	carried
	picker  *pick.Picker
	picked  *fields // the first of the picker's fields
	mapped  fields
	strings arena
	scratch []byte
	last    [keyCount]memo

	at       Position // of the record in hand
	stamp    string   // text around the record that may tell its time
	lastLine bool     // the line in hand is the last, and has no newline

	records []Record
	samples []string // a few of the lines that were skipped
	err     error    // what follows the records
}

func newParser(d *dialect) *parser {
	picker := pick.New(d.paths)
	p := &parser{dialect: d, picker: picker, picked: (*fields)(picker.Fields), scratch: pick.NewBuffer()}
	for _, k := range []key{keyInstance, keyGroup, keyBallot, keyMaxBal, keyValue} {
		p.last[k].text = pick.NewBuffer()
	}
	return p
}

// carried is what one chunk leaves open for the next.
type carried struct {
	inArray bool
	open    *openObject
	pieces  map[string]*piece // by stream
	updated *variables
}

// An openObject is a record that goes on in the next line.
type openObject struct {
	at      Position
	text    []byte
	scanner jsonv.Scanner
}

// A boundary sums up what is carried.
type boundary struct{ inArray, inRecord bool }

func (c *carried) boundary() boundary {
	return boundary{c.inArray, c.open != nil || len(c.pieces) > 0 || c.updated != nil}
}

func (p *parser) parse(c *chunk) {
	p.records, p.samples, p.err = p.records[:0], nil, nil
	p.lastLine = false
	p.picker.Expect(jsonv.View(c.text))
	line, continued := c.line, c.continued
	for text := jsonv.View(c.text); text != "" && p.err == nil; line++ {
		first, rest, whole := text, "", false
		if end := strings.IndexByte(text, '\n'); end >= 0 {
			first, rest, whole = text[:end], text[end+1:], true
		}
		p.at, p.stamp = Position{File: p.file, Line: line}, ""
		p.lastLine = !whole && c.end != nil
		if tooLong := !whole && c.end == nil; tooLong || continued {
			p.fail(p.longLine(first, continued, whole))
		} else {
			p.fail(p.line(first))
		}
		text, continued = rest, false
	}
	switch {
	case p.err != nil || c.end == nil:
	case c.end == io.EOF:
		p.at = Position{File: p.file, Line: line - 1}
		if p.fail(p.finish()); p.err == nil {
			p.err = io.EOF
		}
	default:
		if line == 1 { // not one line could be read
			line = 0
		}
		p.err = &Error{Position{File: p.file, Line: line}, withoutPath(c.end)}
	}
}

func (p *parser) fail(err error) {
	if err != nil {
		p.err = &Error{p.at, err}
	}
}

// line parses one line of the file.
func (p *parser) line(text string) error {
	if mayBeWrapped(text) {
		if wrapped, ok := unwrap(text); ok {
			return p.wrapped(wrapped)
		}
	}
	return p.content(text)
}

// content parses one line as the program wrote it.
func (p *parser) content(text string) error {
	if p.open != nil {
		return p.objects(text, true)
	}
	text = trim(text)
	switch {
	case text == "":
		return nil
	case text[0] == '{':
		object := strings.TrimSuffix(text, ",")
		if len(object) <= maxRecordSize && !tooDeep(object) && p.picker.Object(object) == nil {
			return p.record(object)
		}
		if p.fitsPattern(text) || hasBracedPrefix(text) {
			return p.text(text)
		}
		return p.objects(withoutColour(text), true)
	case p.inArray || startsArray(text):
		return p.objects(text, true)
	}
	return p.text(text)
}

// longLine parses part of a line that is longer than any record may be.
func (p *parser) longLine(text string, continued, whole bool) error {
	start := trim(text)
	if !continued && p.open == nil && !p.inArray && start != "" && start[0] != '{' && !startsArray(start) {
		return errTooLarge
	}
	return p.objects(text, whole)
}

// objects parses JSON that is not simply one object to a line.
func (p *parser) objects(text string, endsLine bool) error {
	for here := p.at; ; p.at = here {
		if p.open == nil {
			if text = strings.TrimLeft(text, " \t\r,"); text == "" {
				return nil
			}
			if text[0] == '[' && !p.inArray || text[0] == ']' && p.inArray {
				p.inArray, text = !p.inArray, text[1:]
				continue
			}
			if text[0] != '{' {
				return brokenJSON(fmt.Errorf("found %s where a record should start", jsonv.Value{Text: text}))
			}
			p.open = &openObject{at: here}
		}
		open := p.open
		n, done := open.scanner.Scan(text)
		if p.at = open.at; len(open.text)+n > maxRecordSize {
			return errTooLarge
		}
		open.text, text = append(open.text, text[:n]...), text[n:]
		if !done {
			return p.keepOpen(endsLine)
		}
		p.open = nil
		if err := p.object(jsonv.View(open.text)); err != nil {
			return err
		}
	}
}

// keepOpen lets the open object go on, unless it cannot be a record any more.
// Without this, a broken line would swallow the lines after it.
func (p *parser) keepOpen(endsLine bool) error {
	open := p.open
	switch {
	case open.scanner.Deepest > maxDepth:
		return errTooDeep
	case open.scanner.Runaway:
		return brokenJSON(jsonv.Validate(jsonv.View(open.text)))
	case !endsLine || p.lastLine:
		return nil
	case open.scanner.InString():
		return brokenJSON(errors.New("the line ends inside a string"))
	}
	open.text = append(open.text, '\n')
	return nil
}

// object parses the text of one JSON object.
func (p *parser) object(text string) error {
	if tooDeep(text) {
		return errTooDeep
	}
	if err := p.picker.Object(text); err != nil {
		if !utf8.ValidString(text) {
			return fmt.Errorf("the record %w", jsonv.ErrBadString)
		}
		return brokenJSON(err)
	}
	return p.record(text)
}

// finish deals with what is open at the end of the log.
func (p *parser) finish() error {
	if err := p.flushPieces(); err != nil {
		return err
	}
	if p.open != nil {
		p.at = p.open.at
		text := jsonv.View(p.open.text)
		firstLine, _, several := strings.Cut(text, "\n")
		err := jsonv.Validate(text)
		if !errors.Is(err, io.ErrUnexpectedEOF) || !p.lastLine || p.inArray || several && trim(firstLine) != "{" {
			return brokenJSON(err)
		}
		p.add(cutOff)
	}
	if p.inArray {
		return brokenJSON(errors.New("the array of records is never closed"))
	}
	return nil
}

func brokenJSON(cause error) error {
	if errors.Is(cause, io.ErrUnexpectedEOF) {
		cause = errors.New("the record is never closed")
	}
	return fmt.Errorf("broken JSON: %w; a step may be lost here, so repair or remove the record", cause)
}

// add starts a record at the current position.
func (p *parser) add(action Action) *Record {
	p.records = append(p.records, Record{})
	rec := &p.records[len(p.records)-1]
	rec.Position, rec.Action = p.at, action
	return rec
}

// skip counts a line that is no record, under the name of its action if any.
func (p *parser) skip(line, name string) {
	const sampledLines, longestSample, longestName = 1000, 2 << 10, 60
	if p.at.Line <= sampledLines && len(p.samples) < sampledLines && len(line) <= longestSample {
		p.samples = append(p.samples, strings.Clone(line))
	}
	name = name[:min(len(name), longestName)]
	if n := len(p.records); n > 0 && p.records[n-1].Action == skipped && p.records[n-1].Acceptor == name {
		p.records[n-1].Index++
		return
	}
	rec := p.add(skipped)
	rec.Acceptor, rec.Index = p.strings.keep(name), 1
}

// trim drops space, and the zeros that a crash can leave in a file.
func trim(text string) string {
	for text != "" && isBlank(text[0]) {
		text = text[1:]
	}
	for text != "" && isBlank(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

func isBlank(c byte) bool { return c <= ' ' && c != escape }

// startsArray tells an array of records from text such as "[INFO] up".
func startsArray(text string) bool {
	rest, bracket := strings.CutPrefix(text, "[")
	rest = trim(rest)
	return bracket && (rest == "" || rest == "]" || rest == "{" || startsObject(rest))
}

// startsObject tells a JSON object from other text in braces.
func startsObject(text string) bool {
	rest, brace := strings.CutPrefix(text, "{")
	return brace && strings.HasPrefix(strings.TrimLeft(rest, " \t"), `"`)
}

func tooDeep(text string) bool {
	if len(text) <= 2*maxDepth || strings.Count(text, "{")+strings.Count(text, "[") <= maxDepth {
		return false
	}
	var s jsonv.Scanner
	s.Scan(text)
	return s.Deepest > maxDepth
}
