package eval

import (
	"github.com/tracecheck/tracecheck/spec/tla/internal/reads"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tables"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file has the short cuts of quantifiers and CHOOSE that rest on the order of the integers.

// upTo gives a short cut to a search of low..high, where high depends on a bound variable
// and the body does not, as in \A j \in 1..k : log[m][j] = log[n][j]. One table finds the
// first element that does not pass, and serves for every high.
func (e *Evaluator) upTo(b *binder, passes, allPass func() bool, body uses, s scope) func() bool {
	if b.parts != nil || b.set.operator != ".." || !body.readsState() || !e.mayCutShort(binders{b}.around(body), s) {
		return allPass
	}
	low, high := b.set.operands[0].literal, b.set.operands[1]
	if low.Kind() != value.Integer || !e.variesBeyond(high.uses, body) {
		return allPass
	}
	var reach int64  // past every high so far, so the body may have no value there
	var needed int64 // how far a search without a table has to go
	body = body.without(binders{b}.registers())
	// An element that fails may miss a change that mends it. The frontier then lags, which costs only time.
	surelyPasses := func() (isPassed bool) {
		e.attempt(func() { isPassed = passes() })
		return isPassed
	}
	search := e.swept(&sweep{
		binder: b,
		plain: func(value.Value) value.Value {
			return value.Bool(e.forEach(b, value.Range(low.Int(), needed), surelyPasses))
		},
		visit: func(*tables.Table) bool { return surelyPasses() },
	}, body, s)
	frontierFor := func(last int64) value.Value {
		needed = last
		if search(value.Range(low.Int(), reach)) == value.True {
			return value.Int(last + 1)
		}
		return *b.register
	}
	frontier := &code{uses: body, run: func() value.Value { return frontierFor(reach) }}
	return func() bool {
		last := high.run()
		if last.Kind() != value.Integer || last.Int() < max(low.Int(), 0)+tables.Smallest || last.Int() > tables.Largest/2 || e.recorder != nil || e.isDetached {
			return allPass()
		}
		if n := last.Int(); n >= reach {
			reach = n + n/4
		}
		var first value.Value
		if e.table == nil || !e.isSource(frontier) {
			first = frontierFor(last.Int())
		} else {
			var watch *reads.Watch
			first, watch = e.locate(frontier)
			e.table.Order(watch, last.Int())
		}
		return last.Int() < first.Int() || allPass()
	}
}

// byNeighbours gives a short cut to \A j, k \in low..high : j < k => f(j) <= f(k), and to the
// same with other orders. Since an order is transitive, it is enough that neighbours pass.
func (e *Evaluator) byNeighbours(all binders, body *code, allPass func() bool, s scope) func() bool {
	if len(all) == 1 && body.operator == `\A` {
		all, body = binders{all[0], body.binder}, body.operands[0]
	}
	u := all.around(body.uses)
	if !e.mayCutShort(u, s) || len(all) != 2 || body.operator != "=>" || all[1].set.readsAny(all.registers()) {
		return allPass
	}
	premise, claim := body.operands[0], body.operands[1]
	before, isOrder := orders[premise.operator]
	holds, isTransitive := orders[claim.operator]
	if !isOrder || !isTransitive || before.ifEqual && !holds.ifEqual {
		return allPass
	}
	earlier, later := premise.operands[0].register, premise.operands[1].register
	if before.ifGreater {
		earlier, later = later, earlier
	}
	if earlier == all[1].register {
		all = binders{all[1], all[0]}
	}
	left, right := claim.operands[0], claim.operands[1]
	if earlier != all[0].register || later != all[1].register || all[0].parts != nil || all[1].parts != nil ||
		!areTwins(left, right, earlier, later) && !areTwins(right, left, earlier, later) {
		return allPass
	}
	search := e.search(all[0], func() bool {
		*later = value.Int(earlier.Int() + 1)
		return claim.run() == value.True
	}, u, s)
	return func() (isSorted bool) {
		if e.table != nil || e.recorder != nil {
			return allPass()
		}
		e.attempt(func() {
			low, high, isInterval := all[0].set.run().Interval()
			from, to, isAnother := all[1].set.run().Interval()
			if isInterval && isAnother && low == from && high == to && low < high {
				isSorted = search(value.Range(low, high-1)) == value.True
			}
		})
		return isSorted || allPass()
	}
}

// areTwins reports whether two paths are the same, but that the first has x where the second has y.
func areTwins(a, b *code, x, y *value.Value) bool {
	switch {
	case a.register == x || b.register == y:
		return a.register == x && b.register == y
	case a.key != nil && b.key != nil:
		return areTwins(a.function, b.function, x, y) && areTwins(a.key, b.key, x, y)
	case a.variable != nil && b.variable != nil:
		return *a.variable == *b.variable
	case a.literal.IsDefined():
		return a.literal == b.literal
	}
	return a == b && !a.readsAny([]*value.Value{x, y})
}

// extreme returns the short cut of CHOOSE x \in S : \A y \in S : y <= x, or of the same with
// >= or with a field of each. It returns nil for another CHOOSE. The short cut gives no
// value unless the two sets are one, and what is compared are integers.
func (e *Evaluator) extreme(b *binder, body *code, s scope) func(set value.Value) value.Value {
	if body.operator != `\A` || !e.mayCutShort(usesOf(b.set, body), s) {
		return nil
	}
	rival, order := body.binder, body.operands[0]
	if order.operator != "<=" && order.operator != ">=" || b.parts != nil || rival.parts != nil || rival.set.readsAny(binders{b}.registers()) {
		return nil
	}
	mine, theirs, isGreatest := order.operands[0], order.operands[1], order.operator == ">="
	if theirs.readsAny(binders{b}.registers()) {
		mine, theirs, isGreatest = theirs, mine, !isGreatest
	}
	var index *code
	switch x, y := mine.field, theirs.field; {
	case mine.register == b.register && theirs.register == rival.register:
	case x != nil && y != nil && x.register == b.register && y.register == rival.register && x.key == y.key:
		index = e.index(b, mine, s)
	default:
		return nil
	}
	end := func(set value.Value) value.Value {
		switch first, last := set.Ends(); {
		case first.Kind() != value.Integer || last.Kind() != value.Integer:
			return value.Value{}
		case isGreatest:
			return last
		default:
			return first
		}
	}
	return func(set value.Value) (chosen value.Value) {
		if !set.IsListable() || set.Size() == 0 {
			return chosen
		}
		if rivals := rival.set.run(); rivals.Kind() != value.Set || !rivals.IsListable() || !value.Same(set, rivals) {
			return chosen
		}
		if index == nil {
			return end(set)
		}
		if groups := index.run(); groups.IsDefined() {
			if key := end(groups.Domain()); key.IsDefined() {
				chosen, _ = groups.Apply(key).Ends()
			}
		}
		return chosen
	}
}
