package eval

import (
	"iter"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tables"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A binder is a compiled x \in S.
type binder struct {
	bound    syntax.Bound
	set      *code
	place    int
	register *value.Value
	parts    []*value.Value // the registers of x and y in <<x, y>> \in S
	// Any element of interest satisfies these equalities. The side of each in narrowing
	// is a field of the element, and in joins is any other expression of it.
	narrowing, joins []equality
	// partners is the join of the binder of an action (join.go). It may be nil.
	partners func() value.Value
}

// binders are the bounds of one expression.
type binders []*binder

func (e *Evaluator) bindAll(at syntax.Node, bounds []syntax.Bound, s scope) (all binders, inner scope) {
	for i, bound := range bounds {
		b := &binder{bound: bound, register: e.newRegister()}
		if bound.Set == nil {
			b.set = e.failing(at, `%s ranges over no set, so its values cannot be listed; write \in S, or give the definition a value in the .cfg file`, bound.Names[0].Text)
			b.place = e.place(at)
		} else {
			if i == 0 {
				b.set = e.compile(bound.Set, s)
			} else {
				b.set = e.compileBody(bound.Set, s)
			}
			b.place = e.place(bound.Set)
		}
		for _, name := range bound.Names {
			r := b.register
			if bound.IsTuple {
				r = e.newRegister()
				b.parts = append(b.parts, r)
			}
			s = s.with(name, thunkOf(readRegister(r)))
		}
		all = append(all, b)
	}
	return all, s
}

func (all binders) registers() (registers []*value.Value) {
	for _, b := range all {
		registers = append(append(registers, b.register), b.parts...)
	}
	return registers
}

// variables yields the name and the register of each bound variable.
func (all binders) variables(yield func(string, *value.Value) bool) {
	for _, b := range all {
		for i, name := range b.bound.Names {
			register := b.register
			if b.bound.IsTuple {
				register = b.parts[i]
			}
			if !yield(name.Text, register) {
				return
			}
		}
	}
}

// around returns what an expression depends on, given what its body does.
func (all binders) around(body uses) uses {
	for _, b := range all {
		body.add(b.set.uses)
	}
	body.loops = true
	return body.without(all.registers())
}

// narrowBy gives each binder the equalities that can be evaluated before its loop.
func (all binders) narrowBy(equalities []equality) {
	for i, b := range all {
		for _, q := range equalities {
			switch {
			case q.other.readsAny(all[i:].registers()) || q.other.volatile:
			case q.side.field != nil && q.side.field.register == b.register:
				b.narrowing = append(b.narrowing, q)
			case q.side.readsAny(all[i:i+1].registers()) && !q.side.readsAny(all[i+1:].registers()) && !q.side.volatile:
				b.joins = append(b.joins, q)
			}
		}
	}
}

func (e *Evaluator) assign(b *binder, element value.Value) {
	*b.register = element
	if b.parts != nil {
		e.takeApart(b, element)
	}
}

func (e *Evaluator) takeApart(b *binder, element value.Value) {
	e.at = b.place
	items := element.Items()
	if len(items) != len(b.parts) {
		value.Fail("the element %s is no tuple of %d items", element, len(b.parts))
	}
	for i, part := range b.parts {
		*part = items[i]
	}
}

// fewElements is the size of a set below which neither an index nor a table is of use.
const fewElements = 8

// forEach runs body for the elements of a set, for as long as it returns true. It
// reports whether that was so for all.
func (e *Evaluator) forEach(b *binder, set value.Value, body func() bool) bool {
	e.at = b.place
	if elements, isFew := set.Few(fewElements); isFew {
		return e.forElements(b, elements, body)
	}
	if low, high, ok := set.Interval(); ok {
		for n := low; ; n++ {
			e.spend(1)
			e.assign(b, value.Int(n))
			if !body() {
				return false
			}
			if n == high {
				return true
			}
		}
	}
	if !set.IsListable() {
		return e.forLarge(b, set, body)
	}
	if len(b.narrowing) > 0 && e.isIndexed(set) {
		set = e.narrowed(b, set, make([]value.Value, 0, fewFields), make([]value.Value, 0, fewFields))
	}
	return e.forSet(b, set, body)
}

// forLarge is forEach for a set that is too large to list, in which a search may yet end early.
func (e *Evaluator) forLarge(b *binder, set value.Value, body func() bool) bool {
	const workOfAnElement = 10 // it has to be built
	// A range over the walk would move the body of every loop to the heap.
	next, stop := iter.Pull(set.Walk(e.spend))
	defer stop()
	for element, more := next(); more; element, more = next() {
		e.at = b.place
		e.spend(workOfAnElement)
		e.assign(b, element)
		if !body() {
			return false
		}
	}
	return true
}

func (e *Evaluator) forSet(b *binder, set value.Value, body func() bool) bool {
	for done, more := 0, true; more; {
		var elements []value.Value
		elements, more = set.ElementsFrom(done)
		if !e.forElements(b, elements, body) {
			return false
		}
		done += len(elements)
	}
	return true
}

func (e *Evaluator) forElements(b *binder, elements []value.Value, body func() bool) bool {
	e.spend(len(elements))
	for _, element := range elements {
		e.assign(b, element)
		if !body() {
			return false
		}
	}
	return true
}

// countPassing returns how many of some elements pass a test.
func (e *Evaluator) countPassing(b *binder, elements []value.Value, passes func() bool) (count int) {
	e.spend(len(elements))
	for _, element := range elements {
		e.assign(b, element)
		if passes() {
			count++
		}
	}
	return count
}

// isIndexed reports whether the elements of a set are found through an index.
func (e *Evaluator) isIndexed(set value.Value) bool { return !e.plain && set.IsIndexable() }

// fewFields is how many keys and values of a search through an index lie on the stack.
const fewFields = 4

// narrowed returns the elements of a large set that may satisfy the equalities of
// b, and have some more values at some more keys.
func (e *Evaluator) narrowed(b *binder, set value.Value, keys, values []value.Value) value.Value {
	keys, values = e.wantedBy(b, keys, values)
	if len(keys) == 0 {
		return set
	}
	return e.indexes.WithFields(set, keys, values)
}

// wantedBy adds the keys and values that the equalities of b demand to some others.
func (e *Evaluator) wantedBy(b *binder, keys, values []value.Value) (_, _ []value.Value) {
	for _, q := range b.narrowing {
		var v value.Value
		if e.try(func() { v = q.other.run() }) { // an earlier conjunct may be what guards it
			keys, values = append(keys, q.side.field.key), append(values, v)
		}
	}
	return keys, values
}

// in is \in, through an index where that pays.
func (e *Evaluator) in(element, set value.Value) bool {
	if e.plain {
		return value.In(element, set)
	}
	return e.indexes.In(element, set)
}

// loop nests a forEach for each binder around a body.
func (e *Evaluator) loop(all binders, body func() bool) func() bool {
	for _, b := range slices.Backward(all) {
		inner, set := body, b.set.run
		body = func() bool { return e.forEach(b, set(), inner) }
	}
	return body
}

// spelt lets a set such as 1..Len(s) be listed, however far the state has grown. One that is
// far larger than anything in the state, such as 0..now, stays a rule.
func (e *Evaluator) spelt(set *code, run func() value.Value) func() value.Value {
	if !set.readsState() {
		return run
	}
	return func() value.Value {
		const deepest = 3
		v := run()
		if _, high, isInterval := v.Interval(); isInterval && high > value.MaxListed {
			if hasItems(e.current, high/2, deepest) || hasItems(e.next, high/2, deepest) {
				return v.Spelt()
			}
		}
		return v
	}
}

// hasItems reports whether one of some values has that many items, or else a part of a small
// function among them, down to some depth.
func hasItems(values []value.Value, count int64, depth int) bool {
	return slices.ContainsFunc(values, func(v value.Value) bool {
		if v.Kind() != value.Function || v.IsLazy() {
			return v.IsIndexable() && int64(v.Size()) >= count
		}
		size := v.DomainSize()
		return int64(size) >= count || depth > 0 && size < tables.Smallest && hasItems(v.Values(), count, depth-1)
	})
}

// collect runs a loop whose body pushes values, and returns those.
func (e *Evaluator) collect(loop func() bool) []value.Value {
	mark := len(e.stack)
	loop()
	values := slices.Clone(e.stack[mark:])
	e.stack = e.stack[:mark]
	return values
}

// push adds to a set or function under construction.
func (e *Evaluator) push(v value.Value, place int) bool {
	const mostValues = 10 * value.MaxListed
	if len(e.stack) > mostValues {
		refuse(e.places[place], "this has more than the limit of %d elements; make the sets smaller in the .cfg file", mostValues)
	}
	e.stack = append(e.stack, v)
	return true
}

// compileBody compiles what a sweep evaluates for each element.
func (e *Evaluator) compileBody(expr syntax.Expr, s scope) *code {
	e.sweepsInHand++
	defer func() { e.sweepsInHand-- }()
	return e.compile(expr, s)
}

func (e *Evaluator) compileQuantifier(expr *syntax.Quantifier, s scope) *code {
	if expr.Temporal {
		return e.temporal(expr)
	}
	all, inner := e.bindAll(expr, expr.Bounds, s)
	body := e.compileBody(expr.Body, inner)
	holds := e.predicate(expr.Body, body)
	passes := holds
	if expr.Universal {
		all.narrowBy(body.premises)
	} else {
		all.narrowBy(body.equalities)
		passes = func() bool { return !holds() }
	}
	for i, b := range slices.Backward(all) {
		var set func() value.Value
		if i == len(all)-1 {
			set = e.guardedRangeOf(b, body, !expr.Universal, s)
		} else {
			set = e.joinedRangeOf(b, s)
		}
		allPass := e.search(b, passes, all[i:].around(body.uses), s)
		passes = e.upTo(b, passes, e.passingAll(b, set, passes, allPass), all[i+1:].around(body.uses), s)
	}
	if expr.Universal {
		c := boolean(all.around(body.uses), e.byNeighbours(all, body, passes, s))
		if len(all) == 1 {
			c.as(`\A`, body).binder = all[0]
		}
		return c
	}
	return boolean(all.around(body.uses), func() bool { return !passes() })
}

// passingAll returns the test of whether all the elements of a binder pass. Unless they
// are few, it leaves them to their search.
//
//go:noinline
func (e *Evaluator) passingAll(b *binder, candidates func() value.Value, passes func() bool, search func(set value.Value) value.Value) func() bool {
	return func() bool {
		set := candidates()
		if elements, isFew := set.Few(fewElements); isFew {
			e.at = b.place
			return e.forElements(b, elements, passes)
		}
		return search(set) == value.True
	}
}

func (e *Evaluator) compileChoose(expr *syntax.Choose, s scope) *code {
	all, inner := e.bindAll(expr, []syntax.Bound{expr.Bound}, s)
	body := e.compileBody(expr.Body, inner)
	all.narrowBy(body.equalities)
	b, holds, place := all[0], e.predicate(expr.Body, body), e.place(expr)
	fails := func() bool { return !holds() }
	u := all.around(body.uses)
	u.chooses = true
	candidates, allFail := e.rangeOf(b), e.search(b, fails, u, s)
	extreme := e.extreme(b, body, s)
	return &code{uses: u, run: func() value.Value {
		set := candidates()
		if extreme != nil && !set.IsSmall(tables.Smallest-1) && e.recorder == nil {
			if chosen := extreme(set); chosen.IsDefined() {
				return chosen
			}
		}
		if allFail(set) == value.True {
			e.at = place
			value.Fail("no element of %s satisfies this CHOOSE", set)
		}
		chosen := *b.register
		if e.recorder != nil && set.IsListable() {
			e.try(func() {
				if !e.forEach(b, set, func() bool { return value.Same(*b.register, chosen) || fails() }) {
					e.recorder.ambiguous = expr.Span
				}
			})
		}
		return chosen
	}}
}

func (e *Evaluator) compileFilter(expr *syntax.Filter, s scope) *code {
	all, inner := e.bindAll(expr, []syntax.Bound{expr.Bound}, s)
	body := e.compileBody(expr.Body, inner)
	all.narrowBy(body.equalities)
	b, holds, u := all[0], e.predicate(expr.Body, body), all.around(body.uses)
	candidates, filter := e.spelt(b.set, e.joinedRangeOf(b, s)), e.swept(e.filterSweep(b, holds), u, s)
	if len(b.joins) == 0 { // or else the candidates are not the whole set
		filter = e.byRemoval(*b, body.premises, holds, filter, s)
	}
	free := body.without(all.registers())
	size := func() (count int) {
		set := candidates()
		e.at = b.place
		if elements, isFew := set.Few(fewElements); isFew {
			return e.countPassing(b, elements, holds)
		}
		if !set.IsSmall(tables.Smallest-1) && set.IsListable() {
			return filter(set).Size()
		}
		e.forEach(b, set, func() bool {
			if holds() {
				count++
			}
			return true
		})
		return count
	}
	isCandidate := func(element value.Value) bool {
		if e.table != nil {
			return e.trackedIn(element, b.set, b.place)
		}
		set := b.set.run()
		e.at = b.place
		return value.In(element, set)
	}
	has := func(element value.Value) bool {
		if !isCandidate(element) {
			return false
		}
		e.assign(b, element)
		return holds()
	}
	return &code{uses: u, size: size, has: has, run: func() value.Value {
		set := candidates()
		e.at = b.place
		if set.IsListable() {
			return filter(set)
		}
		test := e.detached(free, func(element value.Value) value.Value {
			e.assign(b, element)
			return value.Bool(holds())
		})
		return value.Filter(set, func(element value.Value) bool { return test(element).Bool() }, expr.Text)
	}}
}

func (e *Evaluator) compileImage(expr *syntax.Image, s scope) *code {
	all, inner := e.bindAll(expr, expr.Bounds, s)
	return e.image(all, e.compileBody(expr.Body, inner), e.place(expr), s)
}

// image returns the code of {body : x \in S, y \in T}, which is the union over x of the images over y.
func (e *Evaluator) image(all binders, body *code, place int, s scope) *code {
	u := all.around(body.uses)
	if len(all) == 1 {
		set, image := all[0].set.run, e.swept(e.imageSweep(all[0], body, place), u, s)
		c := &code{uses: u, binder: all[0], run: func() value.Value { return image(set()) }}
		return c.as("image", body)
	}
	loop := e.loop(all, func() bool { return e.push(body.run(), place) })
	whole := &code{uses: u, run: func() value.Value {
		elements := e.collect(loop)
		e.at = place
		return value.NewSet(elements)
	}}
	return e.unionSweep(all[0], e.image(all[1:], body, place, s).run, whole, s)
}
