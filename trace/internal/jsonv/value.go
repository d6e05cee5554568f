package jsonv

import (
	"errors"
	"io"
	"iter"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/goccy/go-json/jsontext"
)

// A Kind is a JSON type.
type Kind uint8

// The kinds. A BadString is not valid Unicode, so it cannot be compared.
const (
	Absent Kind = iota
	Null
	Bool
	Number
	String
	BadString
	Array
	Object
)

// A Value is one JSON value. Text is the content of a String, and the source
// text of everything else.
type Value struct {
	Kind Kind
	Text string
}

// Validate reports the first syntax error in text, which must be one value.
// Text that merely stops early gives [io.ErrUnexpectedEOF].
func Validate(text string) error {
	lenient := []jsontext.Options{jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true)}
	if jsontext.Value(Bytes(text)).IsValid(lenient...) {
		return nil
	}
	_, err := jsontext.NewDecoder(strings.NewReader(text), lenient...).ReadValue()
	if err == nil {
		return errors.New("text after the end of the value")
	}
	return Cause(err)
}

// Cause strips a decoder's error down to what is wrong with the text.
func Cause(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return io.ErrUnexpectedEOF
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok && syntax.Err != nil {
		return syntax.Err
	}
	return err
}

// Of returns the value of valid JSON text that has no space around it.
func Of(text string) Value {
	switch text[0] {
	case '{':
		return Value{Object, text}
	case '[':
		return Value{Array, text}
	case 'n':
		return Value{Null, text}
	case 't', 'f':
		return Value{Bool, text}
	case '"':
		return unquote(text)
	}
	return Value{Number, text}
}

func unquote(quoted string) Value {
	if strings.IndexByte(quoted, '\\') < 0 && utf8.ValidString(quoted) {
		return Value{String, quoted[1 : len(quoted)-1]}
	}
	content, err := jsontext.AppendUnquote(nil, quoted)
	if err != nil {
		return Value{BadString, quoted}
	}
	return Value{String, View(content)}
}

// OfWord returns the value of a word from a text line, where digits make an
// integer and anything else a string.
func OfWord(word string) Value {
	switch {
	case IsDigits(strings.TrimPrefix(word, "-")):
		return Value{Number, word}
	case !utf8.ValidString(word):
		return Value{BadString, word}
	}
	return Value{String, word}
}

// ArrayOf returns the array of items.
func ArrayOf(items ...Value) Value {
	text := append(make([]byte, 0, 48), '[')
	for i, item := range items {
		if i > 0 {
			text = append(text, ',')
		}
		text = item.AppendJSON(text)
	}
	return Value{Array, View(append(text, ']'))}
}

// Given reports whether v is neither absent nor null.
func (v Value) Given() bool { return v.Kind > Null }

// AppendJSON appends v as JSON text.
func (v Value) AppendJSON(dst []byte) []byte {
	switch {
	case v.Kind == String:
		dst, _ = jsontext.AppendQuote(dst, v.Text) // a String is valid Unicode
		return dst
	case v.Kind == Number:
		return append(dst, CanonicalNumber(v.Text)...)
	case v.Kind == BadString && Validate(v.Text) != nil: // a bare word
		return append(dst, `"\ud800"`...)
	}
	return append(dst, v.Text...)
}

// String returns the start of v as it would be logged, for a message.
func (v Value) String() string {
	const most = 60
	text := v.Text
	if v.Kind == String {
		text = `"` + text + `"`
	}
	return Shorten(text, most)
}

// Shorten cuts text that has more than limit bytes, and marks the cut.
func Shorten(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "…"
}

// Items yields the elements of an array, and nothing for any other kind.
func (v Value) Items() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		if v.Kind != Array {
			return
		}
		for item, rest := cut(v.Text[1:]); item != "" && yield(Of(item)); {
			item, rest = cut(rest)
		}
	}
}

// Members yields the names and values of an object, and nothing for any other
// kind.
func (v Value) Members() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		if v.Kind != Object {
			return
		}
		for name, rest := cut(v.Text[1:]); name != ""; name, rest = cut(rest) {
			var value string
			value, rest = cut(rest)
			if !yield(unquote(name).Text, Of(value)) {
				return
			}
		}
	}
}

// Get returns the member of an object with exactly that name.
func (v Value) Get(name string) Value {
	for key, value := range v.Members() {
		if key == name {
			return value
		}
	}
	return Value{}
}

// cut returns the next value or name inside an array or object, or "" at its
// end.
func cut(text string) (value, rest string) {
	start := 0
	for text[start] <= ' ' || text[start] == ',' || text[start] == ':' {
		start++
	}
	text = text[start:]
	end := 0
	switch text[0] {
	case ']', '}':
	case '"':
		end, _ = stringEnd(text[1:], false)
		end++
	case '[', '{':
		end, _ = new(Scanner).Scan(text)
	default:
		for text[end] > ' ' && text[end] != ',' && text[end] != ']' && text[end] != '}' {
			end++
		}
	}
	return text[:end], text[end:]
}

// IsDecimal reports whether text is digits, perhaps with a minus sign and a fraction.
func IsDecimal(text string) bool {
	whole, fraction, hasPoint := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	return IsDigits(whole) && (!hasPoint || IsDigits(fraction))
}

// IsDigits reports whether s is one or more decimal digits.
func IsDigits(s string) bool {
	for i := range len(s) {
		if s[i]-'0' > 9 {
			return false
		}
	}
	return s != ""
}

// View returns b as a string without copying it. The string is valid until b
// changes.
func View(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// Bytes returns s as bytes, which must not be changed, without copying it.
func Bytes(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// Within reports whether part is a slice of whole, and not just equal to one.
func Within(part, whole string) bool {
	_, within := Offset(part, whole)
	return within
}

// Offset returns where part starts in whole, if it is a slice of it.
func Offset(part, whole string) (offset int, within bool) {
	distance := uintptr(unsafe.Pointer(unsafe.StringData(part))) - uintptr(unsafe.Pointer(unsafe.StringData(whole)))
	return int(distance), distance < uintptr(len(whole))
}
