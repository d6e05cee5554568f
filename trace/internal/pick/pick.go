package pick

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A Path names a field, with dots between the levels. Letter case is ignored.
type Path struct {
	Name string
	// PreferExact lets a key spelled exactly like Name beat one that differs
	// in case. Otherwise the two are the same field, given twice.
	PreferExact bool
}

// A Field is what one line held at a [Path].
type Field struct {
	jsonv.Value
	Twice bool
	exact bool
}

// A Picker is not safe for concurrent use.
type Picker struct {
	// Fields has an entry for each Path. Their text is valid until the next
	// line is picked, or this one changes.
	Fields []Field

	filled []int // the entries of Fields to clear
	root   *level
	valid  string // known to be UTF-8
	// contested says that the line has two keys for a field that prefers one
	// spelling. A struct ignores case, so only a walk can choose between them.
	contested bool
}

// A level is an object on the way to a field: the line itself, or one in it.
type level struct {
	keys          map[string]*key // by lower-case name
	structDecoder structDecoder
}

// A key is a name that is wanted at some level, for itself or for its inside.
type key struct {
	slots  []slot
	inside *level
}

type slot struct {
	field int
	exact string // the preferred spelling, if there is one
}

// New returns a Picker for the paths.
func New(paths []Path) *Picker {
	p := &Picker{Fields: make([]Field, len(paths)), root: &level{}}
	for i, path := range paths {
		p.root.want(path.Name, i, path.PreferExact)
	}
	return p
}

// NewBuffer returns room for text that changes with every line. It fills a cache
// line: a smaller one can land beside another core's data, which slows both.
func NewBuffer() []byte { return make([]byte, 0, 64) }

// want registers every way to read path: a dot may lead into an object, or be
// part of a key.
func (l *level) want(path string, field int, preferExact bool) {
	s := slot{field: field}
	if preferExact {
		s.exact = path
	}
	whole := l.key(path)
	whole.slots = append(whole.slots, s)
	const mostDots = 8 // the ways double with each
	for i, c := range path {
		if c == '.' {
			outer := l.key(path[:i])
			if outer.inside == nil {
				outer.inside = &level{}
			}
			outer.inside.want(path[i+1:], field, preferExact)
			if strings.Count(path, ".") > mostDots {
				break
			}
		}
	}
}

func (l *level) key(name string) *key {
	name = strings.ToLower(name)
	if l.keys[name] == nil {
		if l.keys == nil {
			l.keys = map[string]*key{}
		}
		l.keys[name] = &key{}
	}
	return l.keys[name]
}

// Expect says that the coming lines are part of text, which is quicker to check
// for invalid UTF-8 as a whole. It must not change until the next call.
func (p *Picker) Expect(text string) {
	p.valid = ""
	if utf8.ValidString(text) {
		p.valid = text
	}
}

// Clear empties the fields.
func (p *Picker) Clear() {
	p.root.structDecoder.clear()
	p.clearOffered()
}

func (p *Picker) clearOffered() {
	for _, i := range p.filled {
		p.Fields[i] = Field{}
	}
	p.filled = p.filled[:0]
	p.contested = false
}

// Object replaces the fields with those of a JSON object, or returns its
// syntax error.
func (p *Picker) Object(text string) error {
	p.clearOffered()
	if !p.root.structDecoder.pick(p, text) {
		if err := jsonv.Validate(text); err != nil {
			return err
		}
		p.walk(p.root, jsonv.Of(text))
	}
	if p.contested {
		p.Clear()
		p.contested = true
		p.walk(p.root, jsonv.Of(text))
	}
	return nil
}

// walk picks from a valid value of any shape.
func (p *Picker) walk(l *level, v jsonv.Value) {
	for name, member := range v.Members() {
		p.offer(l.keys[strings.ToLower(name)], name, member)
	}
	index := 0
	for item := range v.Items() {
		name := strconv.Itoa(index)
		p.offer(l.keys[name], name, item)
		index++
	}
	if l == p.root { // each line starts here, so it overwrites the last
		l.structDecoder.learn(v, l.keys, p.Fields)
	} else {
		l.structDecoder.learn(v, l.keys, nil)
	}
}

// offer hands over the value of a key, which is nil if nobody wants it.
func (p *Picker) offer(k *key, name string, v jsonv.Value) {
	if k == nil {
		return
	}
	for _, s := range k.slots {
		f, exact := &p.Fields[s.field], s.exact != "" && s.exact == name
		p.filled = append(p.filled, s.field)
		if f.Kind == jsonv.Absent {
			f.Value, f.exact = v, exact
			continue
		}
		if s.exact != "" {
			p.contested = true
		}
		if exact == f.exact {
			f.Twice = true
		} else if exact {
			*f = Field{Value: v, exact: true}
		}
	}
	if k.inside == nil {
		return
	}
	if p.contested || v.Kind != jsonv.Object || !k.inside.structDecoder.pick(p, v.Text) {
		p.walk(k.inside, v)
	}
}
