package pick

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	json "github.com/goccy/go-json"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// This file has a structDecoder learn the keys of a log, and build its struct type.

const (
	mostColumns    = 48 // of one object
	mostBuilds     = 24 // types are never freed
	missesPerBuild = 16 // a short log is done before a type pays for itself
)

// A column is a key, and the narrowest type that has held its values.
type column struct {
	name    string
	key     *key
	typ     columnType
	members []column // if it is nested; none of them is
}

type columnType uint8

const (
	number columnType = iota // as it is written, in place
	plain                    // a string without escapes, decoded in place
	raw                      // anything, copied
	nested                   // an object of which only members are wanted
)

var fieldTypes = [...]reflect.Type{number: reflect.TypeFor[json.Number](), plain: reflect.TypeFor[string](), raw: reflect.TypeFor[json.RawMessage]()}

func columnTypeOf(v jsonv.Value, within string) columnType {
	switch {
	case v.Kind == jsonv.Number:
		return number
	case v.Kind == jsonv.String && v.Text != "" && jsonv.Within(v.Text, within):
		return plain
	}
	return raw
}

// canNest reports whether the members of a value can have columns of their own.
func canNest(k *key, v jsonv.Value) bool {
	if k == nil || k.inside == nil || len(k.slots) > 0 || v.Kind != jsonv.Object {
		return false
	}
	members := 0
	for name := range v.Members() {
		members++
		if !fitsTag(name) {
			return false
		}
	}
	return members > 0 && members <= mostColumns
}

// learn takes note of the keys of an object that the structDecoder missed. Values may
// go straight to the direct fields.
func (l *structDecoder) learn(object jsonv.Value, keys map[string]*key, direct []Field) {
	if l.builds == mostBuilds {
		return
	}
	l.widen(&l.columns, object, keys, true)
	l.misses++
	if l.stale && l.misses >= missesPerBuild {
		l.build(direct)
	}
}

// widen makes some columns hold the members of an object too.
func (l *structDecoder) widen(columns *[]column, object jsonv.Value, keys map[string]*key, mayNest bool) {
	for name, value := range object.Members() {
		k, typ := keys[strings.ToLower(name)], columnTypeOf(value, object.Text)
		if mayNest && canNest(k, value) {
			typ = nested
		}
		i := slices.IndexFunc(*columns, func(c column) bool { return strings.EqualFold(c.name, name) })
		if i < 0 {
			if len(*columns) == mostColumns || !fitsTag(name) {
				continue
			}
			i = len(*columns)
			*columns = append(*columns, column{name: strings.Clone(name), key: k, typ: typ})
			l.stale = true
		}
		c := &(*columns)[i]
		if c.typ != typ && c.typ != raw {
			c.typ = raw
			c.members = nil
			l.stale = true
		}
		if c.typ == nested {
			l.widen(&c.members, value, c.key.inside.keys, false)
		}
	}
}

// fitsTag reports whether name stands for itself in a struct tag.
func fitsTag(name string) bool {
	const allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.@/"
	return name != "" && name != "-" && len(name) <= 64 && strings.Trim(name, allowed) == ""
}

func structOf(columns []column) reflect.Type {
	fields := make([]reflect.StructField, len(columns))
	for i, c := range columns {
		fields[i] = reflect.StructField{Name: fmt.Sprint("F", i), Tag: reflect.StructTag(fmt.Sprintf("json:%q", c.name))}
		if c.typ == nested {
			fields[i].Type = structOf(c.members)
		} else {
			fields[i].Type = fieldTypes[c.typ]
		}
	}
	return reflect.StructOf(fields)
}

func (l *structDecoder) build(direct []Field) {
	// The spare structs on either side keep other cores' data out of its cache lines.
	target := reflect.MakeSlice(reflect.SliceOf(structOf(l.columns)), 3, 3).Index(1)
	room := len(l.columns) // the cells point to themselves, so they must not move
	for _, c := range l.columns {
		room += len(c.members)
	}
	l.cells = make([]cell, 0, room)
	l.texts = nil
	l.raws = nil
	l.indirect = nil
	l.copies = nil
	l.nests = nil
	for i, c := range l.columns {
		if c.typ != nested {
			l.addCell(c, target.Field(i), direct)
			continue
		}
		start := len(l.cells)
		for j, member := range c.members {
			l.addCell(member, target.Field(i).Field(j), nil)
		}
		l.nests = append(l.nests, nest{frame: len(`"":{,`) + len(c.name), cells: l.cells[start:]})
	}
	l.target = target.Addr().Interface()
	l.stale = false
	l.misses = 0
	l.builds++
}

// addCell ties a column to its field of the struct, and to the Fields that want it.
func (l *structDecoder) addCell(from column, field reflect.Value, direct []Field) {
	l.cells = append(l.cells, cell{column: from, frame: len(`"":,`) + len(from.name)})
	c := &l.cells[len(l.cells)-1]
	c.value = &c.own
	switch field := field.Addr().Interface().(type) {
	case *string:
		c.text = field
		c.kind = jsonv.String
		c.frame += len(`""`)
	case *json.Number:
		c.text = (*string)(field)
		c.kind = jsonv.Number
	case *json.RawMessage:
		c.raw = field
		*field = NewBuffer()
	}
	if c.text != nil {
		l.texts = append(l.texts, c)
	} else {
		l.raws = append(l.raws, c)
	}
	switch k := c.key; {
	case k == nil:
	case direct != nil && c.raw == nil && k.inside == nil && !strings.Contains(c.name, "."):
		c.value = &direct[k.slots[0].field].Value
		for _, s := range k.slots[1:] {
			l.copies = append(l.copies, copiedCell{c.value, &direct[s.field].Value})
		}
	default:
		l.indirect = append(l.indirect, c)
	}
}
