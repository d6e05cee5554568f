package script

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/itchyny/gojq"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A Log is what a program reads from and writes to.
type Log interface {
	// ReadLine returns the next line, or [io.EOF]. Lines are numbered as they come, from 1.
	ReadLine() (string, error)
	// Write takes an output of the program.
	Write(Output) error
}

// An Error is a failure of the program itself. Its text continues a sentence
// that starts with "the script".
type Error struct{ cause error }

func (e *Error) Error() string { return e.cause.Error() }

// A run is a program at work on one log.
type run struct {
	log        Log
	guard      *guard
	lineNumber int  // of the line last read
	ended      bool // the log has no more lines
	encoded    []byte
}

// Run runs p to its end, which need not be the end of the log. An error of the
// log is returned as it is, and a failure of the program as an [*Error].
func (p *Program) Run(ctx context.Context, path string, log Log) error {
	r := &run{log: log, guard: newGuard(ctx)}
	defer r.guard.release()
	code, err := p.compile(r)
	if err != nil {
		return &Error{err}
	}
	outputs := code.RunWithContext(r.guard, nil, path)
	for {
		value, more := outputs.Next()
		if err := r.guard.Err(); err != nil {
			return err
		}
		if !more {
			return nil
		}
		if err, failed := value.(error); failed {
			return r.explain(err)
		}
		out, err := r.output(value)
		if err != nil {
			return &Error{err}
		}
		if err := log.Write(out); err != nil {
			return err
		}
		r.guard.countOutput()
	}
}

// Next gives the next line to input and inputs. If the log cannot be read, the
// guard stops the program, since try could catch an error that was returned.
func (r *run) Next() (any, bool) {
	if r.ended {
		return nil, false
	}
	text, err := r.log.ReadLine()
	if err != nil {
		r.ended = true
		r.guard.countEnd()
		if err != io.EOF {
			r.guard.stop(err)
		}
		return nil, false
	}
	r.lineNumber++
	r.guard.countLine(len(text))
	return text, true
}

// explain words an error that the program raised. A plain halt is none.
func (r *run) explain(err error) error {
	const longest = 300
	if halt, ok := errors.AsType[*gojq.HaltError](err); ok && halt.Value() == nil && halt.ExitCode() == 0 {
		return nil
	}
	text := jsonv.Shorten(strings.TrimPrefix(err.Error(), "error: "), longest)
	switch {
	case r.ended && text == "break":
		text = "it asked for input after the last line"
	case r.lineNumber == 0 && !r.ended:
		text += `; it had read no line yet, so does it lack "inputs |" at its start?`
	}
	return &Error{fmt.Errorf("failed: %s", text)}
}
