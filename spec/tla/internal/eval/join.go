package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/reads"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tables"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file finds the elements at which an expression has a given value, as for
// t[a].id = t[b].id in a loop over b. The index is the result of a sweep, so it follows the
// state as any table does, and a loop around it reads one entry.

// index returns the code of the function from each value of key to the elements of a binder
// that give it. That has no value until a table pays, nor once key has failed for an element.
func (e *Evaluator) index(b *binder, key *code, s scope) *code {
	key = e.trackable(key, b.place)
	u := binders{b}.around(key.uses)
	group := e.swept(&sweep{
		binder: b,
		Loop:   tables.Loop{Gathering: tables.Groups},
		visit: func(t *tables.Table) bool {
			t.Give(key.run())
			return true
		},
	}, u, s)
	hasFailed := false
	return &code{uses: u, run: func() (groups value.Value) {
		if hasFailed {
			return groups
		}
		// A constant too large to list, such as 1..MaxId, is searched only as far as is needed.
		if set := b.set.run(); b.set.readsState() || set.IsListable() {
			hasFailed = true
			e.attempt(func() { groups, hasFailed = group(set), false })
		}
		return groups
	}}
}

// trackable returns code that reads no more than it needs of a path such as t[k].id, which
// in an action was compiled with no sweep in mind.
func (e *Evaluator) trackable(c *code, place int) *code {
	if c.key == nil || c.locate != nil || !c.readsState() {
		return c
	}
	return e.entryAt(e.trackable(c.function, place), e.trackable(c.key, place), place)
}

// variesBeyond reports whether one expression reads a bound variable that another does not.
func (e *Evaluator) variesBeyond(u, other uses) bool {
	return slices.ContainsFunc(u.registers, func(r *value.Value) bool { return !e.isCache[r] && !slices.Contains(other.registers, r) })
}

// join returns the function that gives the elements which satisfy one of the joins of a
// binder, or no value if there is no index. It returns nil if no join is worth an index.
func (e *Evaluator) join(b *binder, s scope) func() value.Value {
	isSelective := func(q equality) bool { return e.variesBeyond(q.other.uses, usesOf(q.side, b.set)) }
	place := slices.IndexFunc(b.joins, isSelective)
	if place < 0 || slices.ContainsFunc(b.narrowing, isSelective) {
		return nil
	}
	q := b.joins[place]
	if !e.mayCutShort(usesOf(q.side, q.other, b.set), s) {
		return nil
	}
	index := e.index(b, q.side, s)
	return func() (partners value.Value) {
		var groups value.Value
		var watch *reads.Watch
		if e.table == nil {
			groups = index.run()
		} else {
			groups, watch = e.locate(index)
		}
		if !groups.IsDefined() {
			return value.Value{}
		}
		e.attempt(func() { // an earlier conjunct may be what guards it
			key := q.other.run()
			if !isComparable(key, groups.Domain()) {
				return
			}
			if watch != nil {
				e.table.Whole(e.table.Entry(watch, key))
			}
			var found bool
			if partners, found = groups.Lookup(key); !found {
				partners = value.EmptySet
			}
		})
		return partners
	}
}

// isComparable reports whether the ends of a set, which has some, show no kind that it is
// an error to compare a value with.
func isComparable(v, set value.Value) bool {
	first, last := set.Ends()
	fits := func(other value.Value) bool { return other.Kind() == v.Kind() || other.Kind() == value.Model }
	return v.Kind() == value.Model || fits(first) && fits(last)
}

// joinedRangeOf is rangeOf for a loop that needs only the elements which satisfy its equalities.
func (e *Evaluator) joinedRangeOf(b *binder, s scope) func() value.Value {
	whole, partners := e.rangeOf(b), e.join(b, s)
	if partners == nil {
		return whole
	}
	return func() value.Value {
		var set value.Value
		if e.table == nil {
			set = b.set.run()
		} else {
			set, _ = e.locate(b.set) // the index or the whole range records what matters of it
		}
		if set.Kind() == value.Set && !set.IsSmall(tables.Smallest-1) {
			if some := partners(); some.IsDefined() {
				return some
			}
		}
		if e.table == nil {
			return set
		}
		return whole()
	}
}

// A precondition is a part of a body that must have some value for the body to matter.
type precondition struct {
	part   *code
	wanted bool
}

// preconditionsOf returns the parts of a formula that read none of some registers, and
// whose values follow from an outcome of the whole.
func preconditionsOf(c *code, outcome bool, registers []*value.Value) (all []precondition) {
	switch {
	case c.volatile:
	case !c.readsAny(registers):
		return []precondition{{c, outcome}}
	case c.operator == "=>" && !outcome:
		return append(preconditionsOf(c.operands[0], true, registers), preconditionsOf(c.operands[1], false, registers)...)
	case c.operator == "~":
		return preconditionsOf(c.operands[0], !outcome, registers)
	case c.operator == `/\` && outcome, c.operator == `\/` && !outcome:
		for _, operand := range c.operands {
			all = append(all, preconditionsOf(operand, outcome, registers)...)
		}
	}
	return all
}

// guardedRangeOf is joinedRangeOf for the last binder of a quantifier, which looks for an
// outcome of its body. It leaves out a large set if no element could give that, as for an a
// with no owner in \A a, b \in S : t[a].owner # None => (a # b => t[a].owner # t[b].owner).
func (e *Evaluator) guardedRangeOf(b *binder, body *code, outcome bool, s scope) func() value.Value {
	candidates := e.joinedRangeOf(b, s)
	guards := slices.DeleteFunc(preconditionsOf(body, outcome, binders{b}.registers()), func(p precondition) bool { return p.part.loops })
	if !e.mayCutShort(b.set.uses, s) || len(guards) == 0 || b.parts != nil {
		return candidates
	}
	isRuledOut := func() (isOut bool) {
		e.attempt(func() {
			isOut = slices.ContainsFunc(guards, func(p precondition) bool { return p.part.run() == value.Bool(!p.wanted) })
		})
		return isOut
	}
	isLarge := func(set value.Value) bool {
		return set.Kind() == value.Set && !set.IsSmall(tables.Smallest-1) && set.IsListable()
	}
	return func() value.Value {
		if e.table != nil && isRuledOut() {
			if set, _ := e.locate(b.set); isLarge(set) {
				return value.EmptySet
			}
		}
		set := candidates()
		if e.table == nil && e.recorder == nil && isLarge(set) && isRuledOut() {
			return value.EmptySet
		}
		return set
	}
}
