package trace

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/goccy/go-json/jsontext"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// documentStart is how an ITF trace or a TLC dump begins, whichever of its
// keys comes first.
var documentStart = pattern(`^\s*\{\s*"(#meta"|counterexample"|(vars|params)"\s*:\s*\[|` +
	`states"\s*:\s*\[\s*\{|loop"\s*:\s*\d+\s*,\s*"|(action|state)"\s*:\s*\[\s*[\[\]]|[^{}]*"vars"\s*:\s*\[\s*")`)

// isDocument reports whether text is a TLA+ tool's trace. It does not wait
// beyond the end of a first record.
func isDocument(text *bufio.Reader) bool {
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

// A document is one JSON value that holds a whole trace. It is read a state at
// a time, and the limits apply to each.
type document struct {
	*parser
	input   *meter
	decoder *jsontext.Decoder
	send    func() bool
	ordered ordinals
	lasso   lasso
}

var errAbandoned = errors.New("the reader is closed")

// readDocument calls send whenever p has some records to hand over.
func readDocument(text io.Reader, p *parser, send func() bool) {
	d := &document{parser: p, input: &meter{r: text, line: 1}, send: send}
	d.decoder = jsontext.NewDecoder(d.input, jsontext.AllowInvalidUTF8(true))
	err := d.members(true)
	if errors.Is(err, errAbandoned) {
		return
	}
	if err == nil {
		err = d.closeLoop()
	}
	if err == nil {
		err = d.end()
	}
	d.err = io.EOF
	d.fail(err)
	send()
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
		if len(d.records) >= 64 {
			if !d.send() {
				return errAbandoned
			}
			d.records = d.records[:0]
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
	case len(text) > maxRecordSize:
		return errTooLarge
	case tooDeep(text):
		return errTooDeep
	default:
		d.input.allow(d.decoder.InputOffset())
		return use(jsonv.Of(text))
	}
}

func (d *document) end() error {
	if _, err := d.decoder.ReadToken(); !errors.Is(err, io.EOF) {
		d.moveTo(d.decoder.InputOffset())
		if d.input.err != nil {
			return d.input.err
		}
		return errors.New("there is more after the end of the trace; give each trace a file of its own")
	}
	return d.ordered.complete()
}

func (d *document) moveTo(offset int64) {
	d.at = Position{File: d.file, Line: d.input.lineAt(offset)}
	d.input.allow(offset)
}

func (d *document) cause(err error) error {
	if d.input.err != nil {
		return withoutPath(d.input.err)
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		d.moveTo(syntax.ByteOffset)
	}
	return brokenJSON(jsonv.Cause(err))
}

// state adds the record of one state, given as the spec's variables in plain JSON.
func (d *document) state(number int, variables object) error {
	d.at.State = int32(number)
	d.at.Numbered = true
	if len(variables) == 0 {
		return fmt.Errorf("the state has none of the variables %v of the spec %s; is --spec right?", d.variables, d.spec)
	}
	text := variables.String()
	if err := d.picker.Object(text); err != nil {
		return brokenJSON(err)
	}
	return d.step(WholeState, &form{parser: d.parser, fields: d.picked})
}

// A meter knows the line of each offset, and stops a value that is too large.
type meter struct {
	r        io.Reader
	read     int64
	limit    int64
	line     int
	newlines []int64 // the offsets of those not yet passed
	err      error   // other than io.EOF
}

func (m *meter) allow(from int64) { m.limit = from + longestLine }

func (m *meter) Read(p []byte) (int, error) {
	if m.read > max(m.limit, longestLine) {
		m.err = errTooLarge
		return 0, m.err
	}
	n, err := m.r.Read(p[:min(len(p), chunkSize/2)])
	for i, c := range p[:n] {
		if c == '\n' {
			m.newlines = append(m.newlines, m.read+int64(i))
		}
	}
	m.read += int64(n)
	if err != io.EOF {
		m.err = err
	}
	return n, err
}

// lineAt must be asked about ascending offsets.
func (m *meter) lineAt(offset int64) int {
	for len(m.newlines) > 0 && m.newlines[0] < offset {
		m.newlines, m.line = m.newlines[1:], m.line+1
	}
	return m.line
}
