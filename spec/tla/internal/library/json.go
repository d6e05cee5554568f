package library

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"strconv"

	"github.com/goccy/go-json/jsontext"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

var jsonModule = []*Operator{
	reader("JsonDeserialize", 1, 0, readJSON),
	reader("ndJsonDeserialize", 1, 0, readJSONLines),
	jsonPrinter("ToJson", appendJSON),
	jsonPrinter("ToJsonArray", appendCollection),
	jsonPrinter("ToJsonObject", appendObject),
	unsupported("JsonSerialize", 2, writesFiles),
	unsupported("ndJsonSerialize", 2, writesFiles),
}

func readJSON(c *Context, f *file, _ []value.Value) value.Value {
	return newJSONReader(c, f).document(f.content(), 1)
}

func readJSONLines(c *Context, f *file, _ []value.Value) value.Value {
	r := newJSONReader(c, f)
	r.readsLines = true
	items := make([]value.Value, 0, bytes.Count(f.content(), newline)+1)
	number := 0
	for line := range bytes.Lines(f.content()) {
		number++
		c.Spend(1)
		if line = bytes.TrimSpace(line); len(line) > 0 {
			items = append(items, r.document(line, number))
		}
	}
	return value.NewSequence(items)
}

var newline = []byte{'\n'}

// A jsonReader makes objects into records, and arrays into sequences. Each of them knows
// the line on which it starts.
type jsonReader struct {
	c       *Context
	file    *file
	input   bytes.Buffer
	decoder jsontext.Decoder

	text    []byte // the document in hand
	counted int    // the offset in text up to which lines have been counted
	line    int    // at that offset

	noFields   shape
	stack      []value.Value // the items of the open objects and arrays
	readsLines bool
	// These are set once a rounded number has been noted so.
	hasGap, hasWarning bool
}

// A shape is a list of field names as a file writes them. The records of one shape
// share their domain, which is sorted once.
type shape struct {
	quoted string // the last name, as it is written
	name   value.Value
	parent *shape
	longer map[string]*shape
	latest *shape // the one of longer that was last asked for

	// places is a record with these fields. Each holds its position in the list.
	places value.Value
}

func newJSONReader(c *Context, f *file) *jsonReader { return &jsonReader{c: c, file: f} }

var lenientJSON = jsontext.AllowDuplicateNames(true)

// document reads a text that has one JSON value, and that starts on some line.
func (r *jsonReader) document(text []byte, line int) value.Value {
	r.text, r.counted, r.line = text, 0, line
	r.input = *bytes.NewBuffer(text)
	r.decoder.Reset(&r.input, lenientJSON)
	v := r.value()
	if rest := bytes.TrimLeft(text[r.decoder.InputOffset():], " \t\r\n"); len(rest) > 0 {
		r.file.failAt(r.lineAt(len(text)-len(rest)), "more text follows the JSON value")
	}
	return v
}

func (r *jsonReader) lineAt(offset int) int {
	if offset = min(offset, len(r.text)); offset > r.counted {
		r.line += bytes.Count(r.text[r.counted:offset], newline)
		r.counted = offset
	}
	return r.line
}

func (r *jsonReader) currentLine() int { return r.lineAt(int(r.decoder.InputOffset())) }

func (r *jsonReader) check(err error) {
	if err == nil {
		return
	}
	line := r.currentLine()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		r.file.failAt(line, "the JSON is cut short")
	}
	if syntactic, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		line, err = r.lineAt(int(syntactic.ByteOffset)), syntactic.Err
	}
	r.file.failAt(line, "this is not JSON: "+err.Error())
}

func (r *jsonReader) skipBracket() {
	_, err := r.decoder.ReadToken()
	r.check(err)
}

func (r *jsonReader) scalar() []byte {
	raw, err := r.decoder.ReadValue()
	r.check(err)
	return raw
}

func (r *jsonReader) value() value.Value {
	kind := r.decoder.PeekKind()
	if kind == '{' || kind == '[' {
		r.skipBracket()
		source := value.Source{File: r.file.number, Line: r.currentLine()}
		if kind == '{' {
			return r.record().ReadFrom(source)
		}
		return r.sequence().ReadFrom(source)
	}
	raw := r.scalar()
	switch kind {
	case '"':
		return r.string(raw)
	case 't', 'f':
		return value.Bool(kind == 't')
	case 'n':
		r.file.failAt(r.currentLine(), fmt.Sprintf("TLA+ has no value for the null at %q; leave the field out, or log a string", r.decoder.StackPointer()))
	}
	return r.number(raw)
}

func (r *jsonReader) string(quoted []byte) value.Value {
	if bytes.IndexByte(quoted, '\\') < 0 {
		return r.c.Names.Read(quoted[1 : len(quoted)-1])
	}
	text, err := jsontext.AppendUnquote(nil, quoted)
	r.check(err)
	return r.c.Names.Read(text)
}

// number drops a fraction, as TLC does. Of a large number it keeps the low 64 bits,
// where TLC keeps 32.
func (r *jsonReader) number(raw []byte) value.Value {
	if n, err := strconv.ParseInt(string(raw), 10, 64); err == nil {
		return value.Int(n)
	}
	const longest = 400
	rough, err := strconv.ParseFloat(string(raw), 64)
	if err != nil || len(raw) > longest {
		r.file.failAt(r.currentLine(), "a number is too large to read")
	}
	exact := new(big.Rat)
	if rough != 0 { // The exponent of such a number is small enough to work with.
		exact.SetString(string(raw))
	}
	whole := new(big.Int).Quo(exact.Num(), exact.Denom())
	n := int64(new(big.Int).And(whole, new(big.Int).SetUint64(math.MaxUint64)).Uint64())
	if !exact.IsInt() || !whole.IsInt64() {
		r.noteRounding(string(raw), n)
	}
	return value.Int(n)
}

// noteRounding tells of the first number that was changed and may be used, which is a
// gap, and of the first in a field that the specification never names, such as a timestamp.
func (r *jsonReader) noteRounding(written string, n int64) {
	host := r.c.Host
	list, isNoted := &host.gaps, &r.hasGap
	if r.isInUnnamedField() {
		list, isNoted = &host.warnings, &r.hasWarning
	}
	if !*isNoted {
		*isNoted = true
		host.note(list, fmt.Sprintf("%s:%d: %s is read as %d, since numbers are integers of 64 bits; so are any others like it", r.file.path, r.currentLine(), written, n))
	}
}

// isInUnnamedField reports whether the value that was just read is a field of a line, whose
// name is no word of the specification. Anything deeper may be used as part of a whole.
func (r *jsonReader) isInUnnamedField() bool {
	if !r.readsLines || r.text[0] != '{' || r.decoder.StackDepth() != 1 {
		return false
	}
	return !r.c.Words[r.decoder.StackPointer().LastToken()]
}

func (r *jsonReader) sequence() value.Value {
	mark := len(r.stack)
	for r.decoder.PeekKind() != ']' {
		item := r.value()
		r.stack = append(r.stack, item)
	}
	r.skipBracket()
	sequence, items := value.BlankSequence(len(r.stack) - mark)
	copy(items, r.stack[mark:])
	r.stack = r.stack[:mark]
	return sequence
}

func (r *jsonReader) record() value.Value {
	mark, fields := len(r.stack), &r.noFields
	for r.decoder.PeekKind() != '}' {
		fields = r.withField(fields, r.scalar())
		item := r.value()
		r.stack = append(r.stack, item)
	}
	r.skipBracket()
	if !fields.places.IsDefined() {
		fields.sort(len(r.stack) - mark)
	}
	record, items := fields.places.Like()
	for i, place := range fields.places.Values() {
		items[i] = r.stack[mark+int(place.Int())]
	}
	r.stack = r.stack[:mark]
	return record
}

func (r *jsonReader) withField(s *shape, quoted []byte) *shape {
	if s.latest != nil && s.latest.quoted == string(quoted) {
		return s.latest
	}
	s.latest = s.longer[string(quoted)]
	if s.latest == nil {
		s.latest = &shape{quoted: string(quoted), name: r.string(quoted), parent: s}
		if s.longer == nil {
			s.longer = map[string]*shape{}
		}
		s.longer[s.latest.quoted] = s.latest
	}
	return s.latest
}

// sort sets the places of a shape of n fields. Of two with one name, the last counts.
func (s *shape) sort(n int) {
	var names, places []value.Value
	for field := s; field.parent != nil; field = field.parent {
		n--
		names, places = append(names, field.name), append(places, count(n))
	}
	s.places = value.FunctionOf(names, places)
}
