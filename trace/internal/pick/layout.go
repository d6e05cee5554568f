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
// unknown key that is a wanted one, invalid UTF-8. But whatever it passes over
// or unescapes leaves bytes of the line unaccounted for, so a line is accepted
// only if it is the decoded members and nothing but spaces between them. Any other line is left
// to [Picker.walk], and the layout learns from it.
type layout struct {
	columns  []column
	target   any     // points to the struct; nil until it is built
	cells    []cell  // its fields
	indirect []*cell // those that are wanted, but do not go straight to a Field
	stale    bool
	misses   int
	builds   int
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
	text  *string // "" if the line lacks the key
	raw   *json.RawMessage
	frame int          // the bytes of a member around its value
	value *jsonv.Value // where the value goes: a Field, or a place of its own
}

const (
	mostColumns    = 48
	mostBuilds     = 24 // types are never freed
	missesPerBuild = 16 // a short log is done before a type pays for itself
)

var inPlace = []json.DecodeOptionFunc{json.DecodeNoCopyString()}

// pick fills p's fields from an object and reports whether it could.
func (l *layout) pick(p *Picker, text string) bool {
	if l.target == nil {
		return false
	}
	ok := (jsonv.Within(text, p.valid) || utf8.ValidString(text)) && json.UnmarshalWithOption(jsonv.Bytes(text), l.target, inPlace...) == nil
	size := len("{")
	for i := range l.cells {
		c := &l.cells[i]
		v := jsonv.Value{Kind: c.kind, Text: *c.text}
		if *c.text = ""; c.raw != nil {
			v.Text, *c.raw = jsonv.View(*c.raw), (*c.raw)[:0]
		}
		if v.Text == "" {
			v.Kind = jsonv.Absent
		} else {
			size += c.frame + len(v.Text)
		}
		*c.value = v
	}
	if !ok || size != len(text) && size+l.spacesBetween(text) != len(text) {
		l.clear()
		return false
	}
	for _, c := range l.indirect {
		if v := *c.value; c.raw != nil && v.Text != "" {
			p.offer(c.key, c.name, jsonv.Of(v.Text))
		} else if v.Text != "" {
			p.offer(c.key, c.name, v)
		}
	}
	return true
}

// spacesBetween counts the spaces of a line that are in none of its values.
func (l *layout) spacesBetween(text string) int {
	spaces := strings.Count(text, " ")
	for _, c := range l.cells {
		spaces -= strings.Count(c.value.Text, " ")
	}
	return spaces
}

func (l *layout) clear() {
	for _, c := range l.cells {
		*c.value = jsonv.Value{}
	}
}

// learn takes note of the keys of an object that the layout missed. Values may
// go straight to the direct fields.
func (l *layout) learn(object jsonv.Value, keys map[string]*key, direct []Field) {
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
		l.build(direct)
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

func (l *layout) build(direct []Field) {
	fields := make([]reflect.StructField, len(l.columns))
	for i, c := range l.columns {
		fields[i] = reflect.StructField{Name: fmt.Sprint("F", i), Type: fieldTypes[c.kind], Tag: reflect.StructTag(fmt.Sprintf("json:%q", c.name))}
	}
	target := reflect.New(reflect.StructOf(fields))
	l.cells, l.indirect = make([]cell, len(l.columns)), nil
	for i, column := range l.columns {
		c := cell{column: column, frame: len(`"":,`) + len(column.name), value: new(jsonv.Value)}
		switch field := target.Elem().Field(i).Addr().Interface().(type) {
		case *string:
			c.text, c.frame = field, c.frame+len(`""`)
		case *json.Number:
			c.text = (*string)(field)
		case *json.RawMessage:
			c.text, c.raw = new(string), field
		}
		switch k := c.key; {
		case k == nil:
		case direct != nil && c.raw == nil && k.inside == nil && len(k.slots) == 1 && !strings.Contains(c.name, "."):
			c.value = &direct[k.slots[0].field].Value
		default:
			l.indirect = append(l.indirect, &l.cells[i])
		}
		l.cells[i] = c
	}
	l.target, l.stale, l.misses = target.Interface(), false, 0
	l.builds++
}
