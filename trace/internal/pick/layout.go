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
	target  any // points to the struct; nil until it is built
	stale   bool
	misses  int
	builds  int
}

// A column is a key, and the struct field that receives it. Strings without
// escapes are decoded in place, and everything else is copied raw.
type column struct {
	name  string
	key   *key
	isRaw bool
	text  *string
	raw   *json.RawMessage
}

const (
	mostColumns    = 48
	mostBuilds     = 24 // types are never freed
	missesPerBuild = 16 // a short log is done before a type pays for itself
)

var inPlace = []json.DecodeOptionFunc{json.DecodeNoCopyString()}

// pick fills p's fields from an object and reports whether it could.
func (l *layout) pick(p *Picker, text string) bool {
	if l.target == nil || !utf8.ValidString(text) {
		return false
	}
	for i := range l.columns {
		if c := &l.columns[i]; c.raw != nil {
			*c.raw = (*c.raw)[:0]
		} else if c.text != nil {
			*c.text = ""
		}
	}
	if json.UnmarshalWithOption(jsonv.Bytes(text), l.target, inPlace...) != nil || !l.accountsFor(text) {
		return false
	}
	for i := range l.columns {
		switch c := &l.columns[i]; {
		case c.key == nil:
		case c.text != nil && *c.text != "":
			p.offer(c.key, c.name, jsonv.Value{Kind: jsonv.String, Text: *c.text})
		case c.raw != nil && len(*c.raw) > 0:
			p.offer(c.key, c.name, jsonv.Of(jsonv.View(*c.raw)))
		}
	}
	return true
}

// accountsFor reports whether text is the decoded members and, between them,
// nothing but spaces. Whatever the decoder passed over, or unescaped, makes
// text longer than that.
func (l *layout) accountsFor(text string) bool {
	size := len("{")
	for i := range l.columns {
		if value, quotes := l.columns[i].decoded(); value != "" {
			size += len(`"":,`) + len(l.columns[i].name) + len(value) + quotes
		}
	}
	if size == len(text) {
		return true
	}
	size += strings.Count(text, " ")
	for i := range l.columns {
		value, _ := l.columns[i].decoded()
		size -= strings.Count(value, " ")
	}
	return size == len(text)
}

func (c *column) decoded() (value string, quotes int) {
	switch {
	case c.text != nil:
		return *c.text, len(`""`)
	case c.raw != nil:
		return jsonv.View(*c.raw), 0
	}
	return "", 0
}

// learn takes note of the keys of an object that the layout missed.
func (l *layout) learn(object jsonv.Value, keys map[string]*key) {
	if l.builds == mostBuilds {
		return
	}
	for name, value := range object.Members() {
		i := slices.IndexFunc(l.columns, func(c column) bool { return strings.EqualFold(c.name, name) })
		if i < 0 {
			if len(l.columns) == mostColumns || !fitsTag(name) {
				continue
			}
			i, l.stale = len(l.columns), true
			l.columns = append(l.columns, column{name: strings.Clone(name), key: keys[strings.ToLower(name)]})
		}
		plain := value.Kind == jsonv.String && value.Text != "" && strings.Contains(object.Text, `"`+value.Text+`"`)
		if !plain && !l.columns[i].isRaw {
			l.columns[i].isRaw, l.stale = true, true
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

func (l *layout) build() {
	fields := make([]reflect.StructField, len(l.columns))
	for i, c := range l.columns {
		fields[i] = reflect.StructField{
			Name: fmt.Sprint("F", i),
			Type: reflect.TypeFor[string](),
			Tag:  reflect.StructTag(fmt.Sprintf("json:%q", c.name)),
		}
		if c.isRaw {
			fields[i].Type = reflect.TypeFor[json.RawMessage]()
		}
	}
	target := reflect.New(reflect.StructOf(fields))
	for i := range l.columns {
		field := target.Elem().Field(i).Addr().Interface()
		l.columns[i].text, _ = field.(*string)
		l.columns[i].raw, _ = field.(*json.RawMessage)
	}
	l.target, l.stale, l.misses = target.Interface(), false, 0
	l.builds++
}
