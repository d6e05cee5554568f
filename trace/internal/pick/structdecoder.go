package pick

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	json "github.com/goccy/go-json"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A structDecoder is the fast way to pick fields. The lines of a log repeat a
// few keys, and goccy/go-json is quickest when it decodes into a struct, so a
// structDecoder builds a struct type from the keys that it has seen.
//
// That
// library forgives what tracecheck must notice: a key given twice, an unknown
// key that is a wanted one, or invalid UTF-8. But whatever it passes over or
// unescapes leaves bytes of the line unaccounted for, so a line is accepted only
// if it consists of the decoded members and the spaces between them. Any other
// line is left to [Picker.walk], and the structDecoder learns from it.
type structDecoder struct {
	columns  []column
	target   any     // points to the struct; nil until it is built
	cells    []cell  // its fields
	indirect []*cell // those that are wanted, but do not go straight to a Field
	stale    bool
	misses   int
	builds   int
}

// A column is a key, and the narrowest type that has held its values.
type column struct {
	name string
	key  *key
	typ  columnType
}

type columnType uint8

const (
	natural columnType = iota // a uint64
	plain                     // a string without escapes, decoded in place
	raw                       // anything, copied
)

var fieldTypes = [...]reflect.Type{natural: reflect.TypeFor[uint64](), plain: reflect.TypeFor[string](), raw: reflect.TypeFor[json.RawMessage]()}

func columnTypeOf(v jsonv.Value, within string) columnType {
	switch {
	case v.Kind == jsonv.Number && jsonv.IsDigits(v.Text) && len(v.Text) < 20:
		return natural
	case v.Kind == jsonv.String && v.Text != "" && jsonv.Within(v.Text, within):
		return plain
	}
	return raw
}

// A cell is the field of the struct that receives a column. Between lines it is empty.
type cell struct {
	value *jsonv.Value // where its content goes: a Field, or own
	frame int          // the bytes of a member around its value
	column

	text   *string
	number *uint64
	raw    *json.RawMessage
	last   uint64 // the number that digits spells
	digits []byte // in room

	own  jsonv.Value
	room [20]byte
}

const noNumber = math.MaxUint64

const (
	mostColumns    = 48
	mostBuilds     = 24 // types are never freed
	missesPerBuild = 16 // a short log is done before a type pays for itself
)

var inPlace = []json.DecodeOptionFunc{json.DecodeNoCopyString()}

// pick fills p's fields from an object and reports whether it could.
func (l *structDecoder) pick(p *Picker, text string) bool {
	if l.target == nil {
		return false
	}
	ok := (jsonv.Within(text, p.valid) || utf8.ValidString(text)) && json.UnmarshalWithOption(jsonv.Bytes(text), l.target, inPlace...) == nil
	size := len("{")
	for i := range l.cells {
		c := &l.cells[i]
		var v jsonv.Value
		switch {
		case c.typ == plain && *c.text != "":
			v, *c.text = jsonv.Value{Kind: jsonv.String, Text: *c.text}, ""
		case c.typ == natural && *c.number != noNumber:
			if *c.number != c.last {
				c.last = *c.number
				c.digits = strconv.AppendUint(c.room[:0], *c.number, 10)
			}
			v, *c.number = jsonv.Value{Kind: jsonv.Number, Text: jsonv.View(c.digits)}, noNumber
		case c.typ == raw && len(*c.raw) > 0:
			v.Text = jsonv.View(*c.raw)
			*c.raw = (*c.raw)[:0]
		default:
			size -= c.frame
		}
		size += c.frame + len(v.Text)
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
func (l *structDecoder) spacesBetween(text string) int {
	spaces := strings.Count(text, " ")
	for i := range l.cells {
		spaces -= strings.Count(l.cells[i].value.Text, " ")
	}
	return spaces
}

func (l *structDecoder) clear() {
	for i := range l.cells {
		*l.cells[i].value = jsonv.Value{}
	}
}

// learn takes note of the keys of an object that the structDecoder missed. Values may
// go straight to the direct fields.
func (l *structDecoder) learn(object jsonv.Value, keys map[string]*key, direct []Field) {
	if l.builds == mostBuilds {
		return
	}
	for name, value := range object.Members() {
		columnType := columnTypeOf(value, object.Text)
		switch i := slices.IndexFunc(l.columns, func(c column) bool { return strings.EqualFold(c.name, name) }); {
		case i < 0 && len(l.columns) < mostColumns && fitsTag(name):
			l.columns = append(l.columns, column{strings.Clone(name), keys[strings.ToLower(name)], columnType})
			l.stale = true
		case i >= 0 && l.columns[i].typ != columnType && l.columns[i].typ != raw:
			l.columns[i].typ, l.stale = raw, true
		}
	}
	l.misses++
	if l.stale && l.misses >= missesPerBuild {
		l.build(direct)
	}
}

// fitsTag reports whether name stands for itself in a struct tag.
func fitsTag(name string) bool {
	const allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.@/"
	return name != "" && name != "-" && len(name) <= 64 && strings.Trim(name, allowed) == ""
}

func (l *structDecoder) build(direct []Field) {
	fields := make([]reflect.StructField, len(l.columns))
	for i, c := range l.columns {
		fields[i] = reflect.StructField{Name: fmt.Sprint("F", i), Type: fieldTypes[c.typ], Tag: reflect.StructTag(fmt.Sprintf("json:%q", c.name))}
	}
	// The spare structs on either side keep other cores' data out of its cache lines.
	target := reflect.MakeSlice(reflect.SliceOf(reflect.StructOf(fields)), 3, 3).Index(1).Addr()
	l.cells = make([]cell, len(l.columns))
	l.indirect = nil
	for i, column := range l.columns {
		c := &l.cells[i]
		c.column = column
		c.frame = len(`"":,`) + len(column.name)
		c.value = &c.own
		switch field := target.Elem().Field(i).Addr().Interface().(type) {
		case *string:
			c.text, c.frame = field, c.frame+len(`""`)
		case *uint64:
			c.number = field
			c.last = noNumber
			*field = noNumber
		case *json.RawMessage:
			c.raw = field
			*field = NewBuffer()
		}
		switch k := c.key; {
		case k == nil:
		case direct != nil && c.raw == nil && k.inside == nil && len(k.slots) == 1 && !strings.Contains(c.name, "."):
			c.value = &direct[k.slots[0].field].Value
		default:
			l.indirect = append(l.indirect, c)
		}
	}
	l.target = target.Interface()
	l.stale = false
	l.misses = 0
	l.builds++
}
