package tlatrace

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/goccy/go-json/jsontext"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/lazy"
)

// documentStart is how an ITF trace or a TLC dump begins, whichever of its
// keys comes first.
var documentStart = lazy.Regexp(`^\s*\{\s*"(#meta"|counterexample"|(vars|params)"\s*:\s*\[|` +
	`states"\s*:\s*\[\s*\{|loop"\s*:\s*\d+\s*,\s*"|(action|state)"\s*:\s*\[\s*[\[\]]|[^{}]*"vars"\s*:\s*\[\s*")`)

// IsTrace reports whether text is a TLA+ tool's trace. It does not wait
// beyond the end of a first record.
func IsTrace(text *bufio.Reader) bool {
	const enough = 256
	for want := 1; ; {
		_, err := text.Peek(want)
		head, _ := text.Peek(text.Buffered())
		start := bytes.TrimSpace(head)
		n, closed := new(jsonv.Scanner).Scan(jsonv.View(start))
		if err != nil || len(head) >= enough || len(start) > 0 && start[0] != '{' || closed {
			return documentStart().Match(head) && (!closed || bytes.Contains(start[:n], []byte(`"state`)))
		}
		want = len(head) + 1
	}
}

// A Position is a place in a trace.
type Position struct {
	Line     int
	State    int32 // the number that the tool gives the state
	Numbered bool  // the place is in a state
}

// A Handler says which variables to look for in a trace, and receives what is
// found. An error from one of its functions ends the reading.
type Handler struct {
	Variables []field.Key
	// OwnVariables are those of a user's own specification. If there are any, a
	// state keeps all its keys and the tool's tags.
	OwnVariables []string
	// State receives the variables of one state, which may be none.
	State func(at Position, variables jsonv.ObjectBuilder) error
	// Record receives a JSON object that tracecheck has put in an ITF trace.
	Record func(at Position, text string) error
	Warn   func(at Position, text string)
	// Line receives a line of TLC's output that is no part of its trace.
	Line func(at Position, text string) error
	// Progress is called after each element of a list.
	Progress func() error
}

// A document is one JSON value that holds a whole trace. It is read a state at
// a time, and the limits on a record apply to each state.
type document struct {
	handler  Handler
	at       Position
	input    *input.LineCounter
	decoder  *jsontext.Decoder
	order    stateOrder
	lasso    lasso
	isTagged bool         // a dump of TLC has been rewritten as ITF
	closing  *closingStep // nil unless a dump of TLC ends in a loop
}

// Read reads a whole trace. It returns the position of the error, if there is one.
func Read(text io.Reader, h Handler) (Position, error) {
	d := &document{handler: h, input: input.NewLineCounter(text)}
	d.decoder = jsontext.NewDecoder(d.input, jsontext.AllowInvalidUTF8(true))
	err := d.members(true)
	if err == nil {
		err = d.closeLoop()
	}
	if err == nil {
		err = d.end()
	}
	if err == nil {
		err = d.closeDump()
	}
	return d.at, err
}

// members reads the document's object, or the counterexample inside it.
func (d *document) members(outermost bool) error {
	if _, err := d.token(); err != nil {
		return err
	}
	for d.decoder.PeekKind() != '}' {
		name, err := d.token()
		if err != nil {
			return err
		}
		switch kind := d.decoder.PeekKind(); {
		case name == "counterexample" && kind == '{' && outermost:
			err = d.members(false)
		case name == "#meta":
			err = d.value(d.itfMeta)
		case name == "loop" && outermost:
			err = d.value(d.itfLoop)
		case name == "states" && kind == '[':
			err = d.elements(d.itfState)
		case name == "state" && kind == '[':
			err = d.elements(d.tlcState)
		case name == "action" && kind == '[':
			err = d.elements(d.tlcAction)
		case kind == '[':
			err = d.elements(func(jsonv.Value) error { return nil })
		default:
			err = d.value(func(jsonv.Value) error { return nil })
		}
		if err != nil {
			return err
		}
	}
	_, err := d.token()
	return err
}

func (d *document) elements(use func(jsonv.Value) error) error {
	if _, err := d.token(); err != nil {
		return err
	}
	for d.decoder.PeekKind() != ']' {
		if err := d.value(use); err != nil {
			return err
		}
		if err := d.handler.Progress(); err != nil {
			return err
		}
	}
	_, err := d.token()
	return err
}

func (d *document) token() (string, error) {
	token, err := d.decoder.ReadToken()
	d.moveTo(d.decoder.InputOffset())
	if err != nil {
		return "", d.cause(err)
	}
	return token.String(), nil
}

func (d *document) value(use func(jsonv.Value) error) error {
	raw, err := d.decoder.ReadValue()
	d.moveTo(d.decoder.InputOffset() - int64(len(raw)))
	switch text := jsonv.View(raw); {
	case err != nil:
		return d.cause(err)
	case len(text) > jsonv.MaxRecordSize:
		return jsonv.ErrTooLarge
	case jsonv.TooDeep(text):
		return jsonv.ErrTooDeep
	default:
		d.input.Allow(d.decoder.InputOffset())
		return use(jsonv.Of(text))
	}
}

func (d *document) end() error {
	if _, err := d.decoder.ReadToken(); !errors.Is(err, io.EOF) {
		d.moveTo(d.decoder.InputOffset())
		if d.input.Err != nil {
			return d.input.Err
		}
		return errors.New("there is more after the end of the trace; give each trace a file of its own")
	}
	return d.order.complete()
}

func (d *document) moveTo(offset int64) {
	d.at = Position{Line: d.input.LineAt(offset)}
	d.input.Allow(offset)
}

func (d *document) cause(err error) error {
	if d.input.Err != nil {
		return input.WithoutPath(d.input.Err)
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		d.moveTo(syntax.ByteOffset)
	}
	return jsonv.BrokenJSON(jsonv.Cause(err))
}

// state hands over one state, given as the spec's variables in plain JSON.
func (d *document) state(number int, variables jsonv.ObjectBuilder) error {
	d.at.State = int32(number)
	d.at.Numbered = true
	return d.handler.State(d.at, variables)
}
