package pick

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	json "github.com/goccy/go-json"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A layout is the fast way to pick. The lines of a log repeat a few keys, and
// goccy/go-json is at its quickest decoding into a struct, so a layout builds
// a struct type from the keys that it has seen.
//
// That decoder forgives what tracecheck must notice: a key given twice, an
// unknown key that is a wanted one, invalid UTF-8. So a line is accepted only
// if the decoded members account for every byte of it. Any other line is left
// to [Picker.walk], and the layout learns from it.
type layout struct {
	columns []column
	target  any    // points to the struct; nil until it is built
	cells   []cell // its fields
	stale   bool
	misses  int
	builds  int
}

// A column is a key, and the kind of value that it has had: always a String
// without escapes, always a Number, or else Absent. The first two are decoded
// in place, and anything else is copied raw.
type column struct {
	name string
	key  *key
	kind jsonv.Kind
}

// A cell is the field of the struct that receives a column.
type cell struct {
	column
	text   *string // "" if the line lacks the key
	raw    *json.RawMessage
	frame  int // the bytes of a member around its value
	direct int // the one Field that wants it, or -1
}

const (
	mostColumns    = 48
	mostBuilds     = 24 // types are never freed
	missesPerBuild = 16 // a short log is done before a type pays for itself
)

var inPlace = []json.DecodeOptionFunc{json.DecodeNoCopyString()}

// pick fills p's fields from an object and reports whether it could.
func (l *layout) pick(p *Picker, text string) bool {
	if l.target == nil || !jsonv.Within(text, p.valid) && !utf8.ValidString(text) {
		return false
	}
	ok := json.UnmarshalWithOption(jsonv.Bytes(text), l.target, inPlace...) == nil && l.accountsFor(text)
	for i := range l.cells {
		c := &l.cells[i]
		v := jsonv.Value{Kind: c.kind, Text: *c.text}
		if v.Text == "" {
			continue
		}
		if *c.text = ""; c.raw != nil {
			*c.raw, v = (*c.raw)[:0], jsonv.Of(v.Text)
		}
		switch {
		case !ok || c.key == nil:
		case c.direct >= 0 && p.Fields[c.direct].Kind == jsonv.Absent:
			p.Fields[c.direct].Value = v
			p.filled = append(p.filled, c.direct)
		default:
			p.offer(c.key, c.name, v)
		}
	}
	if !ok {
		l.clearRaw()
	}
	return ok
}

func (l *layout) clearRaw() {
	for _, c := range l.cells {
		if c.raw != nil {
			*c.raw = (*c.raw)[:0]
		}
	}
}

// accountsFor reports whether text is the decoded members and, between them,
// nothing but spaces. Whatever the decoder passed over, or unescaped, makes
// text longer than that.
func (l *layout) accountsFor(text string) bool {
	size := len("{")
	for i := range l.cells {
		c := &l.cells[i]
		if c.raw != nil {
			*c.text = jsonv.View(*c.raw)
		}
		if *c.text != "" {
			size += c.frame + len(*c.text)
		}
	}
	if size == len(text) {
		return true
	}
	size += strings.Count(text, " ")
	for i := range l.cells {
		size -= strings.Count(*l.cells[i].text, " ")
	}
	return size == len(text)
}

// learn takes note of the keys of an object that the layout missed.
func (l *layout) learn(object jsonv.Value, keys map[string]*key) {
	if l.builds == mostBuilds {
		return
	}
	for name, value := range object.Members() {
		kind := jsonv.Absent
		if value.Kind == jsonv.Number || value.Kind == jsonv.String && value.Text != "" && jsonv.Within(value.Text, object.Text) {
			kind = value.Kind
		}
		switch i := slices.IndexFunc(l.columns, func(c column) bool { return strings.EqualFold(c.name, name) }); {
		case i < 0 && len(l.columns) < mostColumns && fitsTag(name):
			l.columns, l.stale = append(l.columns, column{strings.Clone(name), keys[strings.ToLower(name)], kind}), true
		case i >= 0 && l.columns[i].kind != kind && l.columns[i].kind != jsonv.Absent:
			l.columns[i].kind, l.stale = jsonv.Absent, true
		}
	}
	if l.misses++; l.stale && l.misses >= missesPerBuild {
		l.build()
	}
}

// fitsTag reports whether name stands for itself in a struct tag.
func fitsTag(name string) bool {
	const allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.@/"
	return name != "" && name != "-" && len(name) <= 64 && strings.Trim(name, allowed) == ""
}

var fieldTypes = map[jsonv.Kind]reflect.Type{
	jsonv.String: reflect.TypeFor[string](),
	jsonv.Number: reflect.TypeFor[json.Number](),
	jsonv.Absent: reflect.TypeFor[json.RawMessage](),
}

func (l *layout) build() {
	fields := make([]reflect.StructField, len(l.columns))
	for i, c := range l.columns {
		fields[i] = reflect.StructField{Name: fmt.Sprint("F", i), Type: fieldTypes[c.kind], Tag: reflect.StructTag(fmt.Sprintf("json:%q", c.name))}
	}
	target := reflect.New(reflect.StructOf(fields))
	l.cells = make([]cell, len(l.columns))
	for i, column := range l.columns {
		c := cell{column: column, frame: len(`"":,`) + len(column.name), direct: -1}
		switch field := target.Elem().Field(i).Addr().Interface().(type) {
		case *string:
			c.text, c.frame = field, c.frame+len(`""`)
		case *json.Number:
			c.text = (*string)(field)
		case *json.RawMessage:
			c.text, c.raw = new(string), field
		}
		if k := c.key; k != nil && k.inside == nil && len(k.slots) == 1 && k.slots[0].exact == "" {
			c.direct = k.slots[0].field
		}
		l.cells[i] = c
	}
	l.target, l.stale, l.misses = target.Interface(), false, 0
	l.builds++
}
