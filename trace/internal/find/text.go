package find

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"unicode/utf8"

	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/lazy"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/unpack"
)

// This file judges a file by its text, where its first records do not settle what it is.

// readText hands the text of f to read, unless f cannot be opened.
func (f *File) readText(read func(text *bufio.Reader)) {
	_ = unpack.ReadText(f.Open, read) // reading it as a log will tell why
}

// isBinary reports whether f starts with bytes that are not text. If it cannot
// be opened, reading it as a log will tell why.
func (f *File) isBinary() (binary bool) {
	f.readText(func(text *bufio.Reader) { binary = unpack.IsBinary(text) })
	return binary
}

var (
	// stepError matches an error about something that was taken for a step.
	stepError = lazy.Regexp(`(?i)^` + record.ActionWords + `\w*: |\bmap rule \d`)
	// stepStart matches what is left of a step in tracecheck's own format.
	stepStart = lazy.Regexp(`(?i)action\\?"\s*:\s*\\?"` + record.ActionWords + `(for|maxbal)?\\?"|"acceptor\\?"\s*:.*"(ballot|maxBal)\\?"\s*:`)
)

// isDamagedLog reports whether a file that failed before its first step may be a
// log all the same: the failure is that of a step, a line read by itself is a step
// or part of one, or not all the lines can be seen.
func (r Reader) isDamagedLog(ctx context.Context, settings record.Settings, file *File, failure error) bool {
	if located, ok := errors.AsType[*record.Error](failure); ok {
		failure = located.Err
	}
	isText := !file.isBinary()
	// What a script would have made of the rest of the lines cannot be known.
	scripted := settings.Script != nil && !isDocumentation(file.Name)
	if isText && (scripted || stepError().MatchString(failure.Error())) {
		return true
	}
	test := r.LineTest(settings, file.Name)
	mayBeStep := func(line []byte) bool {
		if isText && len(line) >= input.MaxLineSize {
			return true
		}
		if !isText && !utf8.Valid(line) {
			return false
		}
		isStep, isPartOfStep := test(line)
		return isStep || isText && (isPartOfStep || stepStart().Match(line))
	}
	cleared := false // every line has been seen, and none is like a step
	file.readText(func(text *bufio.Reader) {
		isSuspect := false
		err := input.EachLine(ctx, text, func(_ int, line []byte) bool {
			isSuspect = mayBeStep(line[bytes.LastIndexByte(line, 0)+1:])
			return !isSuspect
		})
		cleared = err == nil && !isSuspect
	})
	return !cleared
}
