package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file applies a function without building it. As in TLC, [x \in S |-> e][k] needs
// e only at k, so another entry may have no value, or may refer to this one.

// An entry gives f[a][b]… for the function f of some code. It pops that many keys from
// the stack, a first. A key that is not in the domain is blamed on the place.
type entry func(keys, place int) value.Value

// entryOf returns the entry of any code, for any number of keys.
func (e *Evaluator) entryOf(c *code) entry {
	return func(keys, place int) value.Value {
		if keys > 0 && c.entry != nil {
			return c.entry(keys, place)
		}
		return e.applyKeys(c.run(), keys, place)
	}
}

func (e *Evaluator) pop() value.Value {
	top := e.stack[len(e.stack)-1]
	e.stack = e.stack[:len(e.stack)-1]
	return top
}

func (e *Evaluator) applyKeys(f value.Value, keys, place int) value.Value {
	for range keys {
		e.at = place
		f = f.Apply(e.pop())
	}
	return f
}

// indexLazily compiles f[key] for a function that has an entry.
func (e *Evaluator) indexLazily(f, key *code, place int) *code {
	c := &code{uses: usesOf(f, key)}
	c.entry = func(keys, _ int) value.Value {
		k := key.run()
		e.stack = append(e.stack, k)
		return f.entry(keys+1, place)
	}
	c.run = func() value.Value { return c.entry(0, place) }
	return c
}

// entryOfBody returns the entry of [x \in domain |-> body].
func (e *Evaluator) entryOfBody(all binders, domain, body *code, name string) entry {
	inner := e.entryOf(body)
	return func(keys, place int) value.Value {
		key, set := e.pop(), domain.run()
		e.at = place
		if !set.Has(key) {
			value.Fail("%s is not in the domain of %s, which is %s", key, name, set)
		}
		e.assignKey(all, key)
		return inner(keys-1, place)
	}
}

// keptEntry returns the entry of code that keeps the result of c. That builds the whole
// function once, and falls back on the entry of c if the whole has no value. The result
// is kept in known, unless that is nil.
func (e *Evaluator) keptEntry(c *code, known *value.Value, run func() value.Value) entry {
	if c.entry == nil {
		return nil
	}
	return func(keys, place int) value.Value {
		if known != nil && known.IsDefined() && e.recorder == nil && e.table == nil {
			return e.applyKeys(*known, keys, place)
		}
		var whole value.Value
		if !e.try(func() { whole = run() }) {
			return c.entry(keys, place)
		}
		return e.applyKeys(whole, keys, place)
	}
}

// recurses reports whether code calls a recursion that it stands in. If such a call
// fails, the caller's registers are not restored, so the failure cannot be passed over.
func (s scope) recurses(c *code) bool {
	for r := s.recursions; r != nil; r = r.outer {
		if slices.Contains(c.registers, r.unfinished) {
			return true
		}
	}
	return false
}
