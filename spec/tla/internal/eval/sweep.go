package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/tables"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file runs a loop over a large set through its table.

// A sweep is the code of a loop that may keep tables.
type sweep struct {
	tables.Loop
	binder *binder
	key    []*value.Value // those of its free registers that are no caches

	// plain computes its value without a table. If it is nil, the sweep then has no value,
	// and the caller does without.
	plain func(set value.Value) value.Value
	// visit evaluates the body for the element that is assigned, and amends the result
	// of the table. It returns false if that element decides the sweep, as FALSE.
	visit func(t *tables.Table) bool

	isUnmetered  bool // plain spends no work, so it is taken to go through the whole set
	hasLargeRows bool // even a small set is worth a table
}

// Remember makes the evaluations that follow use a Memory, which serves no other Evaluator.
func (e *Evaluator) Remember(m *tables.Memory) { e.memory = m }

// mayCutShort reports whether a short cut may run the parts of an expression twice, or pass
// over their failures. To run a recursive call twice would double the work at each level.
func (e *Evaluator) mayCutShort(u uses, s scope) bool {
	return !e.plain && !u.volatile && !s.recurses(&code{uses: u})
}

// swept returns the function that gives the value of a sweep for a set, given what the
// whole expression depends on.
func (e *Evaluator) swept(w *sweep, u uses, s scope) func(set value.Value) value.Value {
	if w.plain == nil {
		w.plain, w.isUnmetered = func(value.Value) value.Value { return value.Value{} }, true
	}
	w.Free = u.registers
	w.key = slices.DeleteFunc(slices.Clone(u.registers), func(r *value.Value) bool { return e.isCache[r] })
	if !e.mayCutShort(u, s) || len(w.key) > len(tables.Key{}) {
		return w.plain
	}
	return func(set value.Value) value.Value {
		e.at = w.binder.place
		if set.IsSmall(tables.Smallest-1) && !w.hasLargeRows || e.recorder != nil || e.isDetached {
			return w.plain(set)
		}
		return e.sweepLarge(w, set)
	}
}

func (e *Evaluator) sweepLarge(w *sweep, set value.Value) value.Value {
	if _, _, isInterval := set.Interval(); !set.IsSmall(tables.Largest) || !isInterval && !set.IsIndexable() && !set.IsSmall(2*tables.Smallest) {
		return w.plain(set)
	}
	var key tables.Key
	for i, r := range w.key {
		key[i] = *r
	}
	shelf := e.memory.Shelf(&w.Loop)
	slot := shelf.Find(key)
	if slot != nil && (e.revise(slot.Table, set) || slot.Renew(&w.Loop, set)) {
		t := slot.Table
		before := t.Weight()
		result := e.settle(w, t, set)
		shelf.Grow(t.Weight()-before, t.Extent())
		return result
	}

	before := e.WorkDone()
	result := w.plain(set)
	work := e.WorkDone() - before
	if w.isUnmetered {
		work = max(set.Size(), tables.Smallest)
	}
	shelf.Charge(key, slot, set, work)
	return result
}

// revise reports whether it could move a table, which may be nil, to a set and the states in hand.
func (e *Evaluator) revise(t *tables.Table, set value.Value) (isRevised bool) {
	attempt := func(run func() value.Value) (v value.Value) {
		e.attempt(func() { v = run() })
		return v
	}
	if t != nil {
		e.attempt(func() { isRevised = t.Revise(set, attempt) })
	}
	return isRevised
}

// settle evaluates the pending elements of a table, and returns the value of its sweep.
func (e *Evaluator) settle(w *sweep, t *tables.Table, set value.Value) value.Value {
	t.Outer, e.table = e.table, t
	for t.Next() {
		e.at = w.binder.place
		e.spend(1)
		isDecided := false
		if set.Has(t.Element) {
			e.assign(w.binder, t.Element)
			isDecided = !w.visit(t)
		} else {
			t.Exclude()
		}
		t.Done(isDecided)
	}
	e.table, t.Outer = t.Outer, nil
	if decider := t.Decider(); decider.IsDefined() {
		e.assign(w.binder, decider)
		return value.False
	}
	return t.Result
}
