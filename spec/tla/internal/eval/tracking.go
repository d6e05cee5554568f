package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/reads"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tables"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file records what the body of a sweep reads while a table is being filled.
//
// A variable, or a result that is kept, counts as read whole when its code is run. That
// alone makes tables right. To make them fast, the operators that need only a part of a
// value locate it instead, and record that part.

// tracking says where reads are recorded.
type tracking struct {
	table      *tables.Table // the innermost one that is being filled, or nil
	isDetached bool          // the states are those of a lazy value, so no table may be used
}

// A locator gives the value of some code and its Watch, and leaves it to the caller to
// record what it reads of it. The Watch is nil if there is nothing more to record.
type locator func() (value.Value, *reads.Watch)

// isSource reports whether code has the same value for every element of the table in hand.
func (e *Evaluator) isSource(c *code) bool {
	for _, r := range c.registers {
		if !slices.Contains(e.table.Loop.Free, r) {
			return false
		}
	}
	return c.readsState()
}

// locate is the locator of any code.
func (e *Evaluator) locate(c *code) (value.Value, *reads.Watch) {
	switch {
	case !c.readsState():
		return c.run(), nil
	case e.isSource(c):
		s := e.sourceOf(c)
		return s.Value, &s.Watch
	case c.locate != nil:
		return c.locate()
	case c.cached != nil && (c.uncached().locate != nil || e.isSource(c.uncached())):
		return e.locate(c.uncached())
	}
	return c.run(), nil
}

// sourceOf returns a source of the table in hand, with its value.
func (e *Evaluator) sourceOf(c *code) *tables.Source {
	t, variable := e.table, 0
	if v := c.variable; v != nil {
		variable = 1 + 2*v.index + variant(v.primed)
	}
	s := t.Source(&c.run, variable)
	if !s.Value.IsDefined() {
		e.table = t.Outer
		s.Value = c.run()
		e.table = t
	}
	return s
}

// readWhole returns the value of a source of the table in hand.
func (e *Evaluator) readWhole(c *code) value.Value {
	s := e.sourceOf(c)
	e.table.Whole(&s.Watch)
	return s.Value
}

// rangeOf returns the function that gives the set of a binder, whose narrowing is known.
func (e *Evaluator) rangeOf(b *binder) func() value.Value {
	run := b.set.run
	if e.plain || len(b.narrowing) == 0 || !b.set.readsState() {
		return run
	}
	return func() value.Value {
		if e.table == nil {
			return run()
		}
		set, watch := e.locate(b.set)
		fields, values := e.wantedBy(b, make([]value.Value, 0, fewFields), make([]value.Value, 0, fewFields))
		e.table.Selection(watch, fields, values)
		return set
	}
}

// itemOf returns the value of a function at the element of a binder, for a table that is
// being filled.
func (e *Evaluator) itemOf(f *code, b *binder) value.Value {
	function, watch := e.locate(f)
	e.table.Whole(e.table.Entry(watch, *b.register))
	e.at = b.place
	return function.Apply(*b.register)
}

// trackedIn is \in for a table that is being filled.
func (e *Evaluator) trackedIn(element value.Value, of *code, place int) bool {
	set, watch := e.locate(of)
	e.at = place
	e.table.Member(watch, set, element)
	return e.in(element, set)
}

// trackRecord returns a set, and records a test of whether it has the record with the
// fields of shape and some values.
func (e *Evaluator) trackRecord(of *code, shape value.Value, values []value.Value, place int) value.Value {
	set, watch := e.locate(of)
	e.at = place
	if watch != nil {
		e.table.Record(watch, set, shape.HashWith(values))
	}
	return set
}

// trackedHas is Has, whether or not a table is being filled.
func (e *Evaluator) trackedHas(of *code, element value.Value, place int) bool {
	if e.table == nil {
		set := of.run()
		e.at = place
		return set.Has(element)
	}
	set, watch := e.locate(of)
	e.at = place
	e.table.Member(watch, set, element)
	return set.Has(element)
}

// mayTrack reports whether code that is being compiled is worth a way to record less than
// the whole of what it reads.
func (e *Evaluator) mayTrack(u uses) bool { return !e.plain && e.sweepsInHand > 0 && u.readsState() }

// locateBy gives new code a locator, by which it also runs while a table is being filled.
func (e *Evaluator) locateBy(c *code, locate locator) {
	run := c.run
	c.locate = locate
	c.run = func() value.Value {
		if e.table == nil {
			return run()
		}
		v, watch := locate()
		e.table.Whole(watch)
		return v
	}
}

// trackTest gives new boolean code the test to run while a table is being filled.
func (e *Evaluator) trackTest(c *code, tracked func() bool) {
	if c.compares != nil {
		c.compares.tracked = tracked
		return
	}
	test := c.test
	c.test = func() bool {
		if e.table == nil {
			return test()
		}
		return tracked()
	}
	c.run = func() value.Value { return value.Bool(c.test()) }
}

// trackIndex makes the code of f[key] read one entry.
func (e *Evaluator) trackIndex(c, f, key *code, place int) {
	if !e.mayTrack(f.uses) {
		return
	}
	e.locateBy(c, func() (value.Value, *reads.Watch) {
		function, watch := e.locate(f)
		k := key.run()
		e.at = place
		entry := e.table.Entry(watch, k) // first, so that a key near the element is watched even if it is absent
		return function.Apply(k), entry
	})
}

// trackOperator makes the new code of an operator read no more of its arguments than it
// needs. One that is written in Go comes with a call that applies it to values.
func (e *Evaluator) trackOperator(c *code, name string, args []*code, place int, call func(...value.Value) value.Value) *code {
	if !e.mayTrack(c.uses) {
		return c
	}
	switch name {
	case `\in`, `\notin`:
		set, wanted := args[1], name == `\in`
		if tracksItself := set.has != nil || wanted && args[0].isIn != nil; !tracksItself && set.readsState() {
			e.trackTest(c, func() bool { return e.trackedIn(args[0].run(), set, place) == wanted })
		}
	case "=", "#":
		wanted := name == "="
		e.trackTest(c, func() bool {
			x, y, watch, other := e.locateOneOf(args[0], args[1])
			e.at = place
			e.table.Equality(watch, other)
			return value.Equal(x, y) == wanted
		})
	case "<", "<=", ">", ">=":
		holds := orders[name]
		e.trackTest(c, func() bool {
			x, y, watch, other := e.locateOneOf(args[0], args[1])
			e.at = place
			a, b := x.Int(), y.Int()
			e.table.Order(watch, other.Int())
			return a < b && holds.ifLess || a == b && holds.ifEqual || a > b && holds.ifGreater
		})
	case "DOMAIN", "BagToSet":
		e.locateBy(c, func() (value.Value, *reads.Watch) {
			function, watch := e.locate(args[0])
			e.at = place
			return function.Domain(), watch.Domain()
		})
	case "CopiesIn":
		e.locateBy(c, func() (value.Value, *reads.Watch) {
			element := args[0].run()
			bag, watch := e.locate(args[1])
			if element.IsLazy() {
				e.table.Whole(watch)
				return call(element, bag), nil
			}
			return call(element, bag), e.table.Entry(watch, element)
		})
	case "Len", "Cardinality":
		e.locateBy(c, func() (value.Value, *reads.Watch) {
			v, watch := e.locate(args[0])
			if v.Kind() == value.String {
				e.table.Whole(watch)
				return call(v), nil
			}
			return call(v), watch.Size()
		})
	case "SubSeq":
		e.locateBy(c, func() (value.Value, *reads.Watch) {
			v, watch := e.locate(args[0])
			first, last := args[1].run(), args[2].run()
			result := call(v, first, last)
			if v.Kind() == value.String {
				e.table.Whole(watch)
				return result, nil
			}
			e.table.Prefix(watch, last.Int())
			return result, nil
		})
	}
	return c
}

// locateOneOf evaluates the two sides of a comparison. It returns the Watch of one, and the
// value of the other, which it has read whole. It prefers to watch a source, since all the
// elements read that.
func (e *Evaluator) locateOneOf(a, b *code) (x, y value.Value, watch *reads.Watch, other value.Value) {
	x, left := e.locate(a)
	y, right := e.locate(b)
	if left != nil && (right == nil || e.isSource(a.uncached())) {
		e.table.Whole(right)
		return x, y, left, y
	}
	e.table.Whole(left)
	return x, y, right, x
}
