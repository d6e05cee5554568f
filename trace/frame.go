package trace

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// This file is the second stage of a parser. It finds the JSON objects of a
// line, and leaves to text.go a line that does not start with one.

// An openObject is a record that goes on in the next line.
type openObject struct {
	at      Position
	text    []byte
	scanner jsonv.Scanner
	depth   int // the wrappers around it
}

// frame finds the entries of one line as the program wrote it.
func (p *parser) frame(line string) error {
	if p.klog != nil {
		return p.continueKlogEntry(line)
	}
	if p.forScript && p.open == nil && !p.inArray {
		return p.frameForScript(line)
	}
	text := jsonv.Trim(line)
	if p.open == nil && text != "" && text[0] == '{' && len(line)-len(text) < len(nulRun) {
		object := strings.TrimSuffix(text, ",")
		if p.builder != nil && p.plainAction(object) {
			return nil
		}
		if len(object) <= jsonv.MaxRecordSize && !jsonv.TooDeep(object) && p.picker.Object(object) == nil {
			if p.rules == nil && p.picked[field.Action].Kind == jsonv.String && !isTestOutput(p.picked) {
				return p.matchNative(object) // the usual line, which no wrapper or rule can claim
			}
			return p.match(object)
		}
	}
	if strings.Contains(line, nulRun) {
		return p.frameAroundNULs(line)
	}
	startsInColour := text != "" && text[0] == jsonv.Escape
	line = withoutColour(line)
	text = jsonv.Trim(line)
	switch {
	case p.open != nil:
		return p.objects(line, true)
	case text == "":
		return nil
	case startsInColour && !p.inArray && startsObject(text) && !strings.HasSuffix(text, "}"):
		return p.text(text) // which allows words after the object
	case p.inArray, startsArray(text), startsObject(text), text == "{" && !p.rules.FitsPattern(text):
		return p.objects(text, true)
	case strings.HasSuffix(line, "\x00\x00"):
		return p.textEndingInNULs(text)
	case p.opensKlogValue(text):
		p.startKlogEntry(text)
		return nil
	}
	return p.text(text)
}

// longLine parses part of a line that is longer than any record may be.
func (p *parser) longLine(text string, continued, whole bool) error {
	start := jsonv.Trim(text)
	if !continued && p.open == nil && !p.inArray && start != "" && start[0] != '{' && !startsArray(start) {
		return jsonv.ErrTooLarge
	}
	return p.objects(text, whole)
}

// objects parses JSON that is not simply one object to a line.
func (p *parser) objects(text string, endsLine bool) error {
	for here := p.at; ; p.at = here {
		if p.open == nil {
			text = strings.TrimLeft(text, " \t\r,")
			if text == "" {
				return nil
			}
			if text[0] == '[' && !p.inArray || text[0] == ']' && p.inArray {
				p.inArray = !p.inArray
				text = text[1:]
				continue
			}
			if text[0] != '{' {
				return jsonv.BrokenJSON(fmt.Errorf("found %s where a record should start", jsonv.Value{Text: text}))
			}
			p.open = &openObject{at: here, depth: p.outer.depth}
		}
		open := p.open
		n, done := open.scanner.Scan(text)
		p.at = open.at
		if len(open.text)+n > jsonv.MaxRecordSize {
			return jsonv.ErrTooLarge
		}
		open.text = append(open.text, text[:n]...)
		text = text[n:]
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
	case open.scanner.Deepest > jsonv.MaxDepth:
		return jsonv.ErrTooDeep
	case open.scanner.Runaway:
		return jsonv.BrokenJSON(jsonv.Validate(jsonv.View(open.text)))
	case !endsLine || p.lastLine:
		return nil
	case open.scanner.InString():
		return jsonv.BrokenJSON(errors.New("the line ends inside a string"))
	}
	open.text = append(open.text, '\n')
	return nil
}

// object parses the text of one JSON object.
func (p *parser) object(text string) error {
	if jsonv.TooDeep(text) {
		return jsonv.ErrTooDeep
	}
	if err := p.picker.Object(text); err != nil {
		if !utf8.ValidString(text) {
			return fmt.Errorf("the record %w", jsonv.ErrBadString)
		}
		return jsonv.BrokenJSON(err)
	}
	return p.match(text)
}

// finish deals with what is open at the end of the log.
func (p *parser) finish() error {
	if err := p.flushPieces(); err != nil {
		return err
	}
	if err := p.releaseKlogLines(); err != nil {
		return err
	}
	if p.open != nil {
		p.at = p.open.at
		text := jsonv.View(p.open.text)
		firstLine, _, several := strings.Cut(text, "\n")
		err := jsonv.Validate(text)
		stopsWithFile := errors.Is(err, io.ErrUnexpectedEOF) && p.lastLine
		mayHaveSwallowedLines := several && jsonv.Trim(firstLine) != "{"
		if !stopsWithFile || p.inArray || mayHaveSwallowedLines {
			return jsonv.BrokenJSON(err)
		}
		p.note(cutOff)
	}
	if p.inArray {
		return jsonv.BrokenJSON(errors.New("the array of records is never closed"))
	}
	return nil
}

// startsArray tells an array of records from text such as "[INFO] up".
func startsArray(text string) bool {
	rest, bracket := strings.CutPrefix(text, "[")
	rest = jsonv.Trim(rest)
	return bracket && (rest == "" || rest == "]" || rest == "{" || startsObject(rest))
}

// startsObject tells a JSON object, whole or not, from other text in braces,
// such as {1 a1}, {'up': true}, the set {"a", "b"} or the hash {"a" => 1}.
func startsObject(text string) bool {
	rest, brace := strings.CutPrefix(text, "{")
	rest, quote := strings.CutPrefix(strings.TrimLeft(rest, " \t"), `"`)
	if !brace || !quote {
		return false
	}
	name, rest, _ := strings.Cut(rest, `"`)
	rest = strings.TrimLeft(rest, " ")
	return rest == "" || strings.HasSuffix(name, `\`) || !strings.Contains(",}=", rest[:1])
}
