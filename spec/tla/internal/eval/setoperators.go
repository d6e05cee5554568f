package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tables"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file makes sweeps of the operators on sets, and of membership in a type that reads the state.

// unionSweep gives a table to the code of the union of a part for each element. Since the
// parts may be few and large, it is the size of the last union that calls for one.
func (e *Evaluator) unionSweep(b *binder, part func() value.Value, union *code, s scope) *code {
	if !e.mayCutShort(union.uses, s) || !union.readsState() {
		return union
	}
	gather := e.swept(&sweep{
		binder:       b,
		hasLargeRows: true,
		Loop:         tables.Loop{Gathering: tables.Union},
		visit: func(t *tables.Table) bool {
			set := part()
			if set.Kind() != value.Set || !set.IsIndexable() && !set.IsSmall(2*tables.Smallest) {
				return false
			}
			e.at = b.place
			t.Give(set)
			return true
		},
	}, union.uses, s)
	wasLarge := false
	return &code{uses: union.uses, run: func() (result value.Value) {
		if wasLarge {
			result = gather(b.set.run())
		}
		if result.Kind() != value.Set {
			result = union.run()
		}
		wasLarge = result.IsIndexable()
		return result
	}}
}

// combining compiles \cup, \cap or \ of two sets in the state. If both are large and are
// built apart, a table gives the result.
//
//go:noinline
func (e *Evaluator) combining(at *syntax.Apply, a, b *code, s scope) *code {
	operation, each := setOperators[at.Name], &binder{register: e.newRegister(), place: e.place(at)}
	// The sources of the table are the values in hand, so that no operand is computed twice.
	var sets [2]value.Value
	left := &code{uses: a.uses, run: func() value.Value { return sets[0] }}
	right := &code{uses: b.uses, run: func() value.Value { return sets[1] }}
	w := &sweep{binder: each, Loop: tables.Loop{Gathering: tables.Subset}, visit: func(t *tables.Table) bool {
		if e.trackedHas(right, t.Element, each.place) == (at.Name == `\cap`) {
			t.Give(t.Element)
		} else {
			t.Exclude()
		}
		return true
	}}
	isUnion, sides := at.Name == `\cup`, value.Booleans()
	if isUnion {
		w.Gathering, w.hasLargeRows = tables.Union, true
		w.visit = func(t *tables.Table) bool {
			if t.Element == value.True {
				t.Give(e.readWhole(left))
			} else {
				t.Give(e.readWhole(right))
			}
			return true
		}
	}
	gather := e.swept(w, usesOf(a, b), s)
	return e.binary(at, a, b, func(x, y value.Value) (result value.Value) {
		if x.IsApartFrom(y) {
			sets = [2]value.Value{x, y}
			if isUnion {
				result = gather(sides)
			} else {
				result = gather(x)
			}
		}
		if result.IsDefined() {
			return result
		}
		e.at = each.place
		return operation(x, y)
	})
}

// subsetSweep compiles a \subseteq b as \A x \in a : x \in b, for a b that reads the state.
func (e *Evaluator) subsetSweep(at syntax.Node, a, b *code, s scope) *code {
	var superset value.Value
	u, each := usesOf(a, b), &binder{register: e.newRegister(), place: e.place(at)}
	w := &sweep{
		binder:      each,
		plain:       func(set value.Value) value.Value { return value.Bool(value.IsSubset(set, superset)) },
		isUnmetered: true,
	}
	fits := e.fits(readRegister(each.register), b, each.place, s)
	w.visit = func(*tables.Table) bool { return fits() || e.trackedHas(b, *each.register, each.place) }
	isWithin := e.swept(w, u, s)
	return e.relation(at, a, b, func(x, y value.Value) bool {
		if x.Kind() != value.Set || y.Kind() != value.Set || x.IsSmall(tables.Smallest-1) || !x.IsListable() {
			return value.IsSubset(x, y)
		}
		superset = y
		return isWithin(x) == value.True
	})
}

// memberTest takes x \in set apart, for a set such as Seq([id : 1..next]) whose bounds read
// the state. An item is then tested again only if it changes, or a bound moves past it.
// The test may be false of a member that cannot be listed. It is nil for any other set.
func (e *Evaluator) memberTest(x, set *code, place int, s scope) func() bool {
	if e.plain || !set.readsState() || set.volatile || x.volatile {
		return nil
	}
	switch set.operator {
	case "record set":
		return e.fieldsTest(x, set, place, s)
	case "SUBSET":
		each := &binder{register: e.newRegister(), place: place}
		allFit := e.partsTest(each, readRegister(each.register), set.operands[0], x.uses, s)
		return func() bool {
			v := x.run()
			return v.Kind() == value.Set && v.IsListable() && allFit(v)
		}
	case "Seq", "function set":
		items := set.operands[len(set.operands)-1]
		if !items.readsState() {
			return nil
		}
		each := &binder{register: e.newRegister(), place: place}
		allFit := e.partsTest(each, e.entryAt(x, readRegister(each.register), place), items, x.uses, s)
		return func() bool {
			v := x.run()
			if set.operator == "Seq" {
				return v.IsSequence() && allFit(v.Domain())
			}
			return v.Kind() == value.Function && !v.IsLazy() && value.Same(v.Domain(), set.operands[0].run()) && allFit(v.Domain())
		}
	}
	return nil
}

// fits is memberTest for any set.
func (e *Evaluator) fits(x, set *code, place int, s scope) func() bool {
	if test := e.memberTest(x, set, place, s); test != nil {
		return test
	}
	return func() bool { return e.trackedHas(set, x.run(), place) }
}

// partsTest returns the test of whether a part of some whole is in a set, for each element of a binder.
func (e *Evaluator) partsTest(each *binder, part, set *code, whole uses, s scope) func(value.Value) bool {
	whole.add(set.uses)
	allFit := e.search(each, e.fits(part, set, each.place, s), whole, s)
	return func(elements value.Value) bool { return allFit(elements) == value.True }
}

func (e *Evaluator) fieldsTest(x, set *code, place int, s scope) func() bool {
	names := set.operands[0].literal.Domain()
	tests := []func() bool{func() bool {
		v := x.run()
		return v.IsRecord() && value.Same(v.Domain(), names)
	}}
	for i, name := range names.Elements() {
		tests = append(tests, e.fits(e.entryAt(x, literal(name), place), set.operands[1+i], place, s))
	}
	return allOf(tests)
}

// entryAt returns the code of f[key], for use within a sweep.
func (e *Evaluator) entryAt(f, key *code, place int) *code {
	e.sweepsInHand++
	defer func() { e.sweepsInHand-- }()
	c := &code{uses: usesOf(f, key), run: func() value.Value { return f.run().Apply(key.run()) }}
	e.trackIndex(c, f, key, place)
	return c
}

// holdsMuch reports whether a value is a large collection, or a function to some.
func holdsMuch(v value.Value) bool {
	if v.Kind() != value.Function || v.IsLazy() {
		return v.IsIndexable()
	}
	return v.DomainSize() >= tables.Smallest || slices.ContainsFunc(v.Values(), holdsMuch)
}
