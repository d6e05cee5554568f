package open

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/dialect"
	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// This file finds the JSON objects of a line, and leaves to text.go a line that does
// not start with one.

// An openObject is a record that goes on in the next line.
type openObject struct {
	at      record.Position
	text    []byte
	scanner jsonv.Scanner
	depth   int // the wrappers around it
}

// frame finds the entries of one line as the program wrote it.
func (o *Opener) frame(line string) error {
	if o.klog != nil {
		return o.continueKlogEntry(line)
	}
	if o.handler.WholeLines && o.unclosed == nil && !o.InArray && (!o.indented || o.Depth > 0) {
		return o.wholeLine(line)
	}
	text := jsonv.Trim(line)
	if o.unclosed == nil && text != "" && text[0] == '{' && len(line)-len(text) < len(nulRun) {
		object := strings.TrimSuffix(text, ",")
		if o.handler.Unpicked != nil {
			o.Text = object
			if o.handler.Unpicked(&o.Cursor) {
				return nil
			}
		}
		if len(object) <= jsonv.MaxRecordSize && !jsonv.TooDeep(object) && o.Picker.Object(object) == nil {
			return o.handOver(object)
		}
	}
	if strings.Contains(line, nulRun) {
		return o.frameAroundNULs(line)
	}
	o.noteLossInText(line)
	startsInColour := text != "" && text[0] == jsonv.Escape
	line = jsonv.WithoutEscapes(line)
	text = jsonv.Trim(line)
	switch {
	case o.unclosed != nil:
		return o.objects(line, true)
	case text == "":
		return nil
	case startsInColour && !o.InArray && jsonv.StartsObject(text) && !strings.HasSuffix(text, "}"):
		return o.frameText(text) // which allows words after the object
	case o.InArray, startsArray(text), jsonv.StartsObject(text), text == "{" && !o.Rules.FitsPattern(text):
		return o.objects(text, true)
	case strings.HasSuffix(line, "\x00\x00"):
		return o.textEndingInNULs(text)
	case o.opensKlogValue(text):
		o.startKlogEntry(text)
		return nil
	}
	return o.frameText(text)
}

// wholeLine takes the place of framing for a Handler that wants whole lines.
func (o *Opener) wholeLine(line string) error {
	if strings.Contains(line, nulRun) {
		return o.frameAroundNULs(line)
	}
	object := jsonv.Trim(withoutJournalFrame(line))
	if jsonv.StartsObject(object) && !jsonv.TooDeep(object) && o.Picker.Object(object) == nil {
		return o.handOver(object)
	}
	o.noteLossInText(line)
	o.Text = strings.TrimSuffix(line, "\r")
	return o.handler.Object(&o.Cursor)
}

// longLine parses part of a line that is longer than any record may be.
func (o *Opener) longLine(text string, continued, whole bool) error {
	start := jsonv.Trim(text)
	if !continued && o.unclosed == nil && !o.InArray && start != "" && start[0] != '{' && !startsArray(start) {
		return jsonv.ErrTooLarge
	}
	return o.objects(text, whole)
}

// objects parses JSON that is not simply one object to a line.
func (o *Opener) objects(text string, endsLine bool) error {
	for here := o.At; ; o.At = here {
		if o.unclosed == nil {
			text = strings.TrimLeft(text, " \t\r,")
			if text == "" {
				return nil
			}
			if text[0] == '[' && !o.InArray || text[0] == ']' && o.InArray {
				o.InArray = !o.InArray
				text = text[1:]
				continue
			}
			if text[0] != '{' {
				return jsonv.BrokenJSON(fmt.Errorf("found %s where a record should start", jsonv.Value{Text: text}))
			}
			o.unclosed = &openObject{at: here, depth: o.Depth}
		}
		open := o.unclosed
		n, done := open.scanner.Scan(text)
		o.At = open.at
		if len(open.text)+n > jsonv.MaxRecordSize {
			return jsonv.ErrTooLarge
		}
		open.text = append(open.text, text[:n]...)
		text = text[n:]
		if !done {
			return o.keepOpen(endsLine)
		}
		o.unclosed = nil
		if err := o.ReadObject(jsonv.View(open.text)); err != nil {
			return err
		}
	}
}

// keepOpen lets the open object go on, unless it cannot be a record any more.
// Without this, a broken line would swallow the lines after it.
func (o *Opener) keepOpen(endsLine bool) error {
	open := o.unclosed
	switch {
	case open.scanner.Deepest > jsonv.MaxDepth:
		return jsonv.ErrTooDeep
	case open.scanner.Runaway:
		return jsonv.BrokenJSON(jsonv.Validate(jsonv.View(open.text)))
	case !endsLine || o.Unended:
		return nil
	case open.scanner.InString():
		return jsonv.BrokenJSON(errors.New("the line ends inside a string"))
	}
	open.text = append(open.text, '\n')
	return nil
}

// ReadObject reads the text of one JSON object, which may be a wrapper.
func (o *Opener) ReadObject(text string) error {
	if jsonv.TooDeep(text) {
		return jsonv.ErrTooDeep
	}
	if err := o.Picker.Object(text); err != nil {
		if !utf8.ValidString(text) {
			return fmt.Errorf("the record %w", jsonv.ErrBadString)
		}
		return jsonv.BrokenJSON(err)
	}
	return o.handOver(text)
}

// handOver gives the Handler the object whose fields have been picked, unless it is a
// wrapper. Only go test's wrapper has an action.
func (o *Opener) handOver(object string) error {
	if o.Picked[field.Action].Kind != jsonv.String || dialect.IsTestOutput(o.Picked) {
		if inner, ok := o.unwrapObject(object); ok {
			return o.join(&inner)
		}
		o.noteLossInObject(object)
	}
	o.Text = object
	return o.handler.Object(&o.Cursor)
}

// finish deals with what is open at the end of the log.
func (o *Opener) finish() error {
	if err := o.flushPieces(); err != nil {
		return err
	}
	if err := o.releaseKlogLines(); err != nil {
		return err
	}
	if o.unclosed != nil {
		o.At = o.unclosed.at
		text := jsonv.View(o.unclosed.text)
		firstLine, _, several := strings.Cut(text, "\n")
		err := jsonv.Validate(text)
		stopsWithFile := errors.Is(err, io.ErrUnexpectedEOF) && o.Unended
		mayHaveSwallowedLines := several && jsonv.Trim(firstLine) != "{"
		if !stopsWithFile || o.InArray || mayHaveSwallowedLines {
			return jsonv.BrokenJSON(err)
		}
		o.out.Note(batch.CutOff, o.At)
	}
	if o.InArray {
		return jsonv.BrokenJSON(errors.New("the array of records is never closed"))
	}
	return nil
}

// startsArray tells an array of records from text such as "[INFO] up".
func startsArray(text string) bool {
	rest, bracket := strings.CutPrefix(text, "[")
	rest = jsonv.Trim(rest)
	return bracket && (rest == "" || rest == "]" || rest == "{" || jsonv.StartsObject(rest))
}
