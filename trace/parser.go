package trace

import (
	"io"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

// A parser turns the lines of a chunk into records. With or without a map,
// every line goes through the same four stages:
//
//  1. unwrap (unwrap.go) takes off what a container runtime or a log shipper
//     put around the program's line, and joins the pieces of a split one.
//  2. frame (frame.go, and text.go for lines that do not start as JSON) finds
//     where each entry of that line starts and ends.
//  3. match (match.go, mapped.go) decides what an entry is: the step of a map
//     rule, a record in tracecheck's own form, or neither.
//  4. read (step.go, form.go) makes a [Record] of the entry's fields.
//
// A line ends as a step, a counted skip or an error. Before text is skipped,
// damage.go makes sure that it is not what is left of a step.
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
	counted  bool     // the line in hand has been accounted for, so the rest of it is no skip
	outer    envelope // what the line in hand was wrapped in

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
	pieces  map[stream]*splitLine
	updated *variables
}

// A boundary sums up what is carried.
type boundary struct{ inArray, inRecord bool }

func (c *carried) boundary() boundary {
	return boundary{c.inArray, c.open != nil || len(c.pieces) > 0 || c.updated != nil}
}

func (p *parser) parse(c *chunk) {
	p.records = p.records[:0]
	p.samples = nil
	p.err = nil
	p.lastLine = false
	p.last[keyValue].kind = jsonv.Absent // so that its warning is given again if the chunk is parsed again
	p.picker.Expect(jsonv.View(c.text))
	line, continued := c.line, c.continued
	for text := jsonv.View(c.text); text != "" && p.err == nil; line++ {
		first, rest, whole := text, "", false
		if end := strings.IndexByte(text, '\n'); end >= 0 {
			first = text[:end]
			rest = text[end+1:]
			whole = true
		}
		p.at, p.stamp = Position{File: p.file, Line: line}, ""
		p.lastLine = !whole && c.end != nil
		if tooLong := !whole && c.end == nil; tooLong || continued {
			p.fail(p.longLine(first, continued, whole))
		} else {
			p.fail(p.unwrap(first))
		}
		text, continued = rest, false
	}
	switch {
	case p.err != nil || c.end == nil:
	case c.end == io.EOF:
		p.at = Position{File: p.file, Line: line - 1}
		p.fail(p.finish())
		if p.err == nil {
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

// add starts a record at the current position.
func (p *parser) add(action Action) *Record {
	p.records = append(p.records, Record{})
	rec := &p.records[len(p.records)-1]
	rec.Position, rec.Action = p.at, action
	return rec
}

// warn adds a warning at the current position.
func (p *parser) warn(text string) { p.add(warning).Acceptor = text }

// skip counts a line that is no record, under the name of its action if any.
func (p *parser) skip(line, name string) { p.skipByRule(line, name, 0) }

// skipByRule counts a line that the map rule of that number, if any, says to skip.
func (p *parser) skipByRule(line, name string, rule uint16) {
	const sampledLines, longestSample, longestName = 1000, 2 << 10, 60
	if p.counted {
		return
	}
	if p.at.Line <= sampledLines && len(p.samples) < sampledLines && len(line) <= longestSample {
		p.samples = append(p.samples, strings.Clone(line))
	}
	name = name[:min(len(name), longestName)]
	if n := len(p.records); n > 0 {
		if last := &p.records[n-1]; last.Action == skipped && last.Acceptor == name && last.rule == rule {
			last.Index++
			return
		}
	}
	rec := p.add(skipped)
	rec.Acceptor = p.strings.keep(name)
	rec.Index = 1
	rec.rule = rule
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
