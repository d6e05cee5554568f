package eval

import (
	"cmp"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file has the three ways in which a result is kept: for good, until its
// LET or call is entered again, and for as long as its variables stay the same.

// folded computes a constant expression once, when it is first needed.
func (e *Evaluator) folded(c *code) *code {
	if e.plain || !c.isConstant() || c.literal.IsDefined() {
		return c
	}
	var known value.Value
	run := func() value.Value {
		if !known.IsDefined() {
			known = c.run()
		}
		return known
	}
	cell := &known
	if c.chooses {
		cell = nil // a recorder must be told of each use
		compute, choice := run, &keptChoice{}
		run = func() value.Value {
			e.recall(choice, c)
			return compute()
		}
	}
	return &code{uses: uses{chooses: c.chooses, readsFile: c.readsFile}, run: run, cell: cell, has: e.keptHas(c, run), entry: e.keptEntry(c, &known, run)}
}

// keptHas tests for a member of a constant filter, which run lists and keeps. If its
// condition has no value for some element, the others can still be tested one by one.
func (e *Evaluator) keptHas(c *code, run func() value.Value) func(value.Value) bool {
	if c.has == nil {
		return nil
	}
	var isTried, isListed bool
	return func(element value.Value) bool {
		at := e.at
		if !isTried {
			isListed = e.try(func() { run() })
			isTried = true
		}
		if !isListed {
			return c.has(element)
		}
		set := run()
		e.at = at
		return e.in(element, set)
	}
}

// A keptChoice is what a recorder would have learnt from computing a result that is kept.
type keptChoice struct {
	isKnown   bool
	ambiguous syntax.Span // a CHOOSE with several answers, if there was one
}

// recall tells the recorder, if there is one, of a CHOOSE with several answers in c.
func (e *Evaluator) recall(choice *keptChoice, c *code) {
	r := e.recorder
	if r == nil || !c.chooses {
		return
	}
	before := r.ambiguous
	if !choice.isKnown {
		r.ambiguous = syntax.Span{}
		e.try(func() { c.run() })
		*choice = keptChoice{true, r.ambiguous}
	}
	r.ambiguous = cmp.Or(choice.ambiguous, before)
}

// cachedIn keeps the result of c in a register, which entering clears.
func (e *Evaluator) cachedIn(cache *value.Value, c *code) *code {
	kept := &code{uses: c.uses, cached: c, cell: cache, equalities: c.equalities, premises: c.premises}
	kept.add(uses{registers: []*value.Value{cache}})
	e.isCache[cache] = true
	kept.run = func() value.Value {
		if e.table != nil && e.isSource(kept) {
			return e.readWhole(kept)
		}
		if !cache.IsDefined() {
			*cache = c.run()
		}
		return *cache
	}
	return kept
}

func clearAll(caches []*value.Value) {
	for _, cache := range caches {
		*cache = value.Value{}
	}
}

// clearing returns a test that clears some caches before it runs another.
//
//go:noinline
func clearing(caches []*value.Value, test func() bool) func() bool {
	if len(caches) == 0 {
		return test
	}
	return func() bool {
		clearAll(caches)
		return test()
	}
}

// entering returns the code of a LET or a call, whose definitions or arguments
// have some caches.
func entering(caches []*value.Value, body *code) *code {
	if !body.readsAny(caches) {
		return body
	}
	run := body.run
	c := &code{uses: body.without(caches), run: func() value.Value {
		clearAll(caches)
		return run()
	}}
	if body.test != nil {
		c.test = clearing(caches, body.test)
	}
	if entry := body.entry; entry != nil {
		c.entry = func(keys, place int) value.Value {
			clearAll(caches)
			return entry(keys, place)
		}
	}
	isStale := func(q equality) bool { return q.side.readsAny(caches) || q.other.readsAny(caches) }
	c.equalities = slices.DeleteFunc(slices.Clone(body.equalities), isStale)
	c.premises = slices.DeleteFunc(slices.Clone(body.premises), isStale)
	return c
}

// A memo has the last two results of a function of the state, which serve for the
// states before and after a step. Each is filed under the values that it was computed
// from, so the states may come in any order.
type memo [2]struct {
	variables []value.Value
	result    value.Value
	choice    keptChoice
}

// memoised looks up the result of a costly definition that depends on one state alone.
func (e *Evaluator) memoised(m *memo, c *code) *code {
	if e.plain || !c.loops || c.volatile || len(c.registers) > 0 || (c.current == 0) == (c.next == 0) {
		return c
	}
	var indexes []int
	for index := range e.spec.Variables {
		if (c.current | c.next).Has(index) {
			indexes = append(indexes, index)
		}
	}
	kept := &code{uses: c.uses, has: c.has}
	kept.run = func() value.Value {
		if e.table != nil {
			return e.readWhole(kept)
		}
		state := e.current
		if c.next != 0 {
			state = e.next
		}
		isUnchanged := func(index int, v value.Value) bool { return state[index] == v }
		for i := range m {
			if m[i].result.IsDefined() && slices.EqualFunc(indexes, m[i].variables, isUnchanged) {
				e.recall(&m[i].choice, c)
				return m[i].result
			}
		}
		result := c.run()
		m[0], m[1] = m[1], m[0]
		m[0].variables, m[0].result = m[0].variables[:0], result
		m[0].choice = keptChoice{}
		for _, index := range indexes {
			m[0].variables = append(m[0].variables, state[index])
		}
		return result
	}
	kept.entry = e.keptEntry(c, nil, kept.run)
	return kept
}

// detached returns a function that runs f with the registers and the states that
// u depends on as they are now. It serves a value that outlives its expression,
// such as a filter of an infinite set.
func (e *Evaluator) detached(u uses, f func(value.Value) value.Value) func(value.Value) value.Value {
	if u.readsState() {
		e.table.Spoil()
	}
	then := make([]value.Value, len(u.registers))
	for i, r := range u.registers {
		then[i] = *r
	}
	current, next := slices.Clone(e.current), slices.Clone(e.next)
	return func(argument value.Value) value.Value {
		const frames = 20
		e.descend(frames)
		mark, currentNow, nextNow := e.save(u.registers), e.current, e.next
		for i, r := range u.registers {
			*r = then[i]
		}
		e.current, e.next = current, next
		trackingNow := e.tracking
		e.tracking = tracking{isDetached: true}
		result := f(argument)
		e.tracking = trackingNow
		e.current, e.next = currentNow, nextNow
		e.restore(u.registers, mark)
		e.depth -= frames
		return result
	}
}
