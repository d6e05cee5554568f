package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A path is an expression such as v[a].b, which looks into a variable.
type path struct {
	e     *Evaluator
	root  *code // reads the variable
	state *model.State
	index int
	keys  []pathKey
}

type pathKey struct {
	operand
	place    int
	bookmark *value.Bookmark // nil unless the key is a literal
}

// pathTo returns the path of f[key], or nil if it is none.
func (e *Evaluator) pathTo(f, key *code, place int) *path {
	var p path
	switch {
	case e.plain:
		return nil
	case f.variable != nil && f.variable.index < len(e.spec.Variables):
		p = path{e: e, root: f, state: &e.current, index: f.variable.index}
		if f.variable.primed {
			p.state = &e.next
		}
	case f.path != nil:
		p = *f.path
	default:
		return nil
	}
	last := pathKey{operand: e.operandOf(key), place: place}
	if key.literal.IsDefined() {
		last.bookmark = &value.Bookmark{}
	}
	p.keys = append(slices.Clip(p.keys), last)
	return &p
}

// start returns the value of the variable, and whether it may be used without running the root.
func (p *path) start() (value.Value, bool) {
	v := (*p.state)[p.index]
	return v, v.IsDefined() && p.e.table == nil
}

// reader returns the function that follows any path.
//
//go:noinline
func (p *path) reader() func() value.Value {
	return func() value.Value {
		v, isAtHand := p.start()
		if !isAtHand {
			v = p.root.run() // which says what is wrong, or records the read
		}
		for i := range p.keys {
			k := &p.keys[i]
			if k.bookmark == nil {
				key := k.get()
				item, found := v.PeekInRow(key)
				if !found {
					p.e.at = k.place
					item = v.Apply(key)
				}
				v = item
			} else if item, found := v.Peek(k.bookmark); found {
				v = item
			} else {
				p.e.at = k.place
				v = v.ApplyAndMark(*k.cell, k.bookmark)
			}
		}
		return v
	}
}

// shortCut returns a function that follows v.a, v[x] or v[x].a with no loop and no call.
// It leaves any other path, and any key that is not found at once, to the general code.
//
//go:noinline
func (p *path) shortCut(general func() value.Value) func() value.Value {
	first, last := p.keys[0], p.keys[len(p.keys)-1]
	key, field := first.cell, last.bookmark
	switch {
	case len(p.keys) == 1 && field != nil:
		return func() value.Value {
			if record, ok := p.start(); ok {
				if item, ok := record.Peek(field); ok {
					return item
				}
			}
			return general()
		}
	case key == &noCell || first.bookmark != nil:
	case len(p.keys) == 1:
		return func() value.Value {
			if function, ok := p.start(); ok {
				if item, ok := function.PeekInRow(*key); ok {
					return item
				}
			}
			return general()
		}
	case len(p.keys) == 2 && field != nil:
		return func() value.Value {
			if function, ok := p.start(); ok {
				if record, ok := function.PeekInRow(*key); ok {
					if item, ok := record.Peek(field); ok {
						return item
					}
				}
			}
			return general()
		}
	}
	return general
}
