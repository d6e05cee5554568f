package pattern

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A Difference is a place where the log and the specification disagree.
type Difference struct {
	Path    string // such as lease.until or client["c1"].token
	Allowed string // in TLA+ notation, or words such as "no such key"
	Logged  string // as JSON, or such words
}

const (
	noSuchKey     = "no such key"
	noSuchItem    = "no such item"
	noSuchElement = "no such element"
)

// Differences returns up to most of the deepest places at which v, whose name is path,
// does not match.
func (p *Pattern) Differences(v value.Value, path string, most int) []Difference {
	c := &comparison{most: most}
	c.compare(p, v, path)
	return c.found
}

type comparison struct {
	most  int
	found []Difference
}

func (c *comparison) add(path, allowed, logged string) {
	if len(c.found) < c.most {
		c.found = append(c.found, Difference{path, allowed, logged})
	}
}

func (c *comparison) compare(p *Pattern, v value.Value, path string) {
	if len(c.found) >= c.most || p.Matches(v) {
		return
	}
	before := len(c.found)
	parts := p.opened().spelledOut()
	switch {
	case (parts.form == arrayForm || parts.form == setForm) && isListableSet(v):
		c.compareSets(parts, v, path)
	case (parts.form == arrayForm || parts.form == tupleForm) && v.IsSequence():
		c.compareSequences(parts, v.Items(), 1, path)
	case parts.form == arrayForm && isZeroBased(v):
		c.compareSequences(parts, v.Values(), 0, path)
	case (parts.form == objectForm || parts.form == mapForm) && isListedFunction(v):
		c.compareFunctions(parts, v, path)
	}
	if len(c.found) == before {
		c.add(path, v.String(), p.String())
	}
}

func (c *comparison) compareSets(p *Pattern, set value.Value, path string) {
	missing, extra := unmatched(p.items, set.Elements(), c.most)
	for _, item := range missing {
		c.add(path, noSuchElement, "the element "+item.String())
	}
	for _, element := range extra {
		c.add(path, "the element "+element.String(), noSuchElement)
	}
}

func (c *comparison) compareSequences(p *Pattern, items []value.Value, firstKey int, path string) {
	for i := 0; i < max(len(items), len(p.items)) && len(c.found) < c.most; i++ {
		inner := pathTo(path, value.Int(int64(firstKey+i)))
		switch {
		case i >= len(items):
			c.add(inner, noSuchItem, p.items[i].String())
		case i >= len(p.items):
			c.add(inner, items[i].String(), noSuchItem)
		default:
			c.compare(p.items[i], items[i], inner)
		}
	}
}

func (c *comparison) compareFunctions(p *Pattern, f value.Value, path string) {
	var seen []value.Value
	for i, key := range p.keys {
		found, item, ok := key.lookUpIn(f)
		switch {
		case ok && !key.isOpen():
			c.compare(p.items[i], item, pathTo(path, found))
			seen = append(seen, found)
		case ok: // which pair is meant is not known
			return
		case p.items[i] == nil || !p.items[i].optional:
			inner := path + "[" + key.String() + "]"
			if reading, known := key.Likeliest(); known {
				inner = pathTo(path, reading)
			}
			c.add(inner, noSuchKey, p.items[i].String())
		}
	}
	if p.partial {
		return
	}
	unseen := value.Difference(f.Domain(), value.NewSet(seen)).Elements()
	for _, key := range unseen[:min(len(unseen), c.most)] {
		c.add(pathTo(path, key), f.Apply(key).String(), noSuchKey)
	}
}

func pathTo(path string, key value.Value) string {
	if key.Kind() == value.String && value.IsName(key.Text()) {
		return path + "." + key.Text()
	}
	return path + "[" + key.String() + "]"
}

// opened returns an exact set or function as an update that changes nothing.
func (p *Pattern) opened() *Pattern {
	switch {
	case p.form == exactForm && isListableSet(p.value):
		return &Pattern{form: setForm, value: p.value}
	case p.form == exactForm && isListedFunction(p.value):
		return &Pattern{form: mapForm, value: p.value}
	}
	return p
}

// spelledOut returns an updated set or function with its old parts among its items.
func (p *Pattern) spelledOut() *Pattern {
	if p.form == exactForm || !p.value.IsDefined() {
		return p
	}
	whole := &Pattern{form: p.form}
	if p.form == setForm {
		for _, element := range p.value.Elements() {
			whole.items = append(whole.items, exactly(element))
		}
	} else {
		keys := keysOf(p.value)
		for place, item := range p.value.Values() {
			if !anyMatches(p.keys, keys.at(place)) {
				whole.keys = append(whole.keys, exactly(keys.at(place)))
				whole.items = append(whole.items, exactly(item))
			}
		}
	}
	whole.keys, whole.items = slices.Concat(whole.keys, p.keys), slices.Concat(whole.items, p.items)
	return whole
}
