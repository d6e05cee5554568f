package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// An Error is a mistake in a module or a .cfg file, or a failure to evaluate part of one.
type Error struct {
	Span    Span // its File is nil if the error has no place
	Message string
}

// Errorf returns the error for a node.
func Errorf(at Node, format string, args ...any) *Error {
	return &Error{at.Where(), fmt.Sprintf(format, args...)}
}

// Try does some work, and returns the *Error that it panics with, if any.
func Try(work func()) (mistake *Error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *Error:
			mistake = cause
		default:
			panic(cause)
		}
	}()
	work()
	return nil
}

// Error returns the place and the message, and under them the source line with a mark.
func (e *Error) Error() string {
	if e.Span.File == nil {
		return e.Message
	}
	line, column := e.Span.Position()
	source, before := e.Span.sourceLine()
	return fmt.Sprintf("%s:%d:%d: %s\n  | %s\n  | %s^", e.Span.File.Path, line, column, e.Message, source, strings.Repeat(" ", before))
}

// Position returns the line and the column at which s starts, both from 1.
func (s Span) Position() (line, column int) {
	before := s.File.Text[:s.Start]
	return 1 + strings.Count(before, "\n"), 1 + utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
}

// Text returns the source of s.
func (s Span) Text() string { return s.File.Text[s.Start:s.End] }

// sourceLine returns the part of its first line around the start of s, and how many
// characters of that come before s.
func (s Span) sourceLine() (text string, before int) {
	const reach = 100
	head := s.File.Text[:s.Start]
	head = head[strings.LastIndexByte(head, '\n')+1:]
	head = strings.ToValidUTF8(head[max(0, len(head)-reach):], "")
	tail, _, _ := strings.Cut(s.File.Text[s.Start:], "\n")
	tail = strings.ToValidUTF8(tail[:min(len(tail), reach)], "")
	return strings.ReplaceAll(strings.TrimRight(head+tail, "\r"), "\t", " "), utf8.RuneCountInString(head)
}
