package pick

import (
	"strings"
	"unicode/utf8"

	json "github.com/goccy/go-json"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A structDecoder is the fast way to pick fields. The lines of a log repeat a
// few keys, and goccy/go-json is quickest when it decodes into a struct, so a
// structDecoder builds a struct type from the keys that it has seen.
//
// That library forgives what tracecheck must notice: a key given twice, an unknown
// key that is a wanted one, or invalid UTF-8. But whatever it passes over or
// unescapes leaves bytes of the line unaccounted for, so a line is accepted only
// if it consists of the decoded members and the spaces between them. Any other
// line is left to [Picker.walk], and the structDecoder learns from it.
type structDecoder struct {
	columns  []column
	target   any          // points to the struct; nil until it is built
	cells    []cell       // its fields
	texts    []*cell      // those that are text
	raws     []*cell      // the others
	indirect []*cell      // those that are wanted, but do not go straight to a Field
	copies   []copiedCell // those that go straight to more than one
	nests    []nest
	stale    bool
	misses   int
	builds   int
}

// A cell is the field of the struct that receives a column. Between lines it is empty.
type cell struct {
	value *jsonv.Value // where its content goes: a Field, or own
	frame int          // the bytes of a member around its value
	column

	// The field is text, which is a string or a number as the line has it, or else raw.
	text *string
	kind jsonv.Kind // of text
	raw  *json.RawMessage

	own jsonv.Value
}

// A copiedCell gives the content of a cell to a further Field.
type copiedCell struct{ from, to *jsonv.Value }

// A nest is an object within the line, whose members have cells too.
type nest struct {
	frame int // its bytes around its members
	cells []cell
}

var inPlace = []json.DecodeOptionFunc{json.DecodeNoCopyString()}

// pick fills p's fields from an object and reports whether it could.
func (l *structDecoder) pick(p *Picker, text string) bool {
	if l.target == nil {
		return false
	}
	ok := (jsonv.Within(text, p.valid) || utf8.ValidString(text)) && json.UnmarshalWithOption(jsonv.Bytes(text), l.target, inPlace...) == nil
	size := len("{")
	for _, c := range l.texts {
		value, text := c.value, *c.text
		if text == "" {
			*value = jsonv.Value{}
			continue
		}
		*value, *c.text = jsonv.Value{Kind: c.kind, Text: text}, ""
		size += c.frame + len(text)
	}
	for _, c := range l.raws {
		*c.value = jsonv.Value{Text: jsonv.View(*c.raw)}
		if len(*c.raw) > 0 {
			size += c.frame + len(*c.raw)
			*c.raw = (*c.raw)[:0]
		}
	}
	for i := range l.nests {
		size += l.nests[i].size()
	}
	if !ok || size != len(text) && size+l.spacesBetween(text) != len(text) {
		l.clear()
		return false
	}
	for _, c := range l.copies {
		*c.to = *c.from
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

// size returns the frame of a nest if any member has been decoded. So an empty
// object is left unaccounted for.
func (n *nest) size() int {
	for i := range n.cells {
		if n.cells[i].value.Text != "" {
			return n.frame
		}
	}
	return 0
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
	for _, c := range l.copies {
		*c.to = jsonv.Value{}
	}
}
