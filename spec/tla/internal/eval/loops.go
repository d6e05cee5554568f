package eval

import (
	"cmp"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tables"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file has the kinds of sweep: the loops of the language, and the comparison of
// prefixes, which is a loop in disguise.

// search returns the test of whether all the elements of a set pass. If not, the binder
// is left with the first that does not.
func (e *Evaluator) search(b *binder, passes func() bool, u uses, s scope) func(set value.Value) value.Value {
	return e.swept(&sweep{
		binder: b,
		plain:  func(set value.Value) value.Value { return value.Bool(e.forEach(b, set, passes)) },
		visit:  func(*tables.Table) bool { return passes() },
	}, u, s)
}

// filterSweep returns the sweep of {x \in S : holds}, for a set that can be listed.
func (e *Evaluator) filterSweep(b *binder, holds func() bool) *sweep {
	keep := func() bool { return !holds() || e.push(*b.register, b.place) }
	kept := value.EmptySet // the last result, which serves again if the next is like it
	return &sweep{
		binder: b,
		plain: func(set value.Value) value.Value {
			mark := len(e.stack)
			e.forEach(b, set, keep)
			if elements, isFew := kept.Few(fewElements); !isFew || !slices.Equal(elements, e.stack[mark:]) {
				kept = value.CopiedSet(e.stack[mark:])
			}
			e.stack = e.stack[:mark]
			if e.isIndexed(set) && kept.Size() > set.Size()*7/8 {
				// As a version of the set, it leaves the tables and indexes of that valid.
				return value.Difference(set, value.Difference(set, kept))
			}
			return kept
		},
		Loop: tables.Loop{Gathering: tables.Subset},
		visit: func(t *tables.Table) bool {
			if holds() {
				t.Give(t.Element)
			} else {
				t.Exclude()
			}
			return true
		},
	}
}

// byRemoval gives a filter a short cut for a test such as m.id # id, which can be false
// only of the elements that an index finds. The result shares the rest with the set.
func (e *Evaluator) byRemoval(b binder, premises []equality, holds func() bool, filter func(value.Value) value.Value, s scope) func(value.Value) value.Value {
	b.narrowing, b.joins = nil, nil
	binders{&b}.narrowBy(premises)
	partners := e.join(&b, s)
	if e.plain || len(b.narrowing) == 0 && partners == nil {
		return filter
	}
	drop := func() bool { return holds() || e.push(*b.register, b.place) }
	return func(set value.Value) value.Value {
		if e.table != nil || !e.isIndexed(set) {
			return filter(set)
		}
		suspects := set
		if partners != nil {
			suspects = cmp.Or(partners(), set)
		}
		if suspects == set && len(b.narrowing) == 0 {
			return filter(set)
		}
		dropped := e.collect(func() bool { return e.forEach(&b, suspects, drop) })
		return value.Difference(set, value.NewSet(dropped))
	}
}

// imageSweep returns the sweep of {body : x \in S}.
func (e *Evaluator) imageSweep(b *binder, c *code, place int) *sweep {
	body := c.run
	add := func() bool { return e.push(body(), place) }
	isRange := !e.plain && b.parts == nil && !c.volatile && c.isEntryAt(b)
	return &sweep{
		binder:      b,
		isUnmetered: isRange,
		plain: func(set value.Value) value.Value {
			if isRange && !set.IsSmall(tables.Smallest-1) {
				// Unlike a table, this also follows a queue, whose items all move.
				if f := c.function.run(); f.IsEdited() && f.IsSequence() && value.Same(set, f.Domain()) {
					return f.Image()
				}
			}
			elements := e.collect(func() bool { return e.forEach(b, set, add) })
			e.at = place
			return value.NewSet(elements)
		},
		Loop: tables.Loop{Gathering: tables.Images},
		visit: func(t *tables.Table) bool {
			image := body()
			e.at = place
			t.Give(image)
			return true
		},
	}
}

// whole returns the sequence of which c is a prefix, or else c.
func (c *code) whole() *code {
	if longer := c.uncached().prefixOf; longer != nil {
		return longer.whole()
	}
	return c
}

// comparesPrefixes reports whether a = b is about the start of two sequences in the state.
func (e *Evaluator) comparesPrefixes(a, b *code, s scope) bool {
	f, g := a.whole(), b.whole()
	if !e.mayCutShort(usesOf(a, b), s) {
		return false
	}
	return (f != a || g != b) && f.readsState() && g.readsState()
}

// prefixSweep compiles SubSeq(f, 1, n) = SubSeq(g, 1, n) as a search for the first place at
// which f and g differ. One table then serves for every n.
func (e *Evaluator) prefixSweep(at syntax.Node, a, b *code, s scope) *code {
	f, g, place := a.whole(), b.whole(), e.place(at)
	each := &binder{register: e.newRegister(), place: place}
	var left, right value.Value
	agrees := func() bool { return value.Same(left.Apply(*each.register), right.Apply(*each.register)) }
	allAgree := e.swept(&sweep{
		binder: each,
		plain:  func(set value.Value) value.Value { return value.Bool(e.forEach(each, set, agrees)) },
		visit:  func(*tables.Table) bool { return value.Same(e.itemOf(f, each), e.itemOf(g, each)) },
	}, usesOf(f, g), s)
	agreeUpTo := func(n int) (isKnown bool) {
		table := e.table
		e.table = nil // the prefixes have been recorded, and nothing else bears on the result
		e.attempt(func() {
			left, right = f.run(), g.run()
			shared := value.Range(1, int64(min(left.Len(), right.Len())))
			isKnown = allAgree(shared) == value.True || each.register.Int() > int64(n)
		})
		e.table = table
		return isKnown
	}
	return e.relation(at, a, b, func(x, y value.Value) bool {
		if x.IsSequence() && y.IsSequence() && x.Len() >= tables.Smallest && x.Len() == y.Len() && agreeUpTo(x.Len()) {
			return true
		}
		e.at = place
		return value.Equal(x, y)
	})
}
