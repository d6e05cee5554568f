package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tables"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file compiles [x \in S |-> body]. Over a large S, one that mostly copies a function
// is an edit of that function, and any other is a sweep.

func (e *Evaluator) compileFunction(expr *syntax.Function, s scope) *code {
	all, inner := e.bindAll(expr, expr.Bounds, s)
	body := e.compileBody(expr.Body, inner)
	domain, u := e.domainOf(expr, all), all.around(body.uses)
	apply := func(key value.Value) value.Value {
		e.assignKey(all, key)
		return body.run()
	}
	shortCut := e.swept(&sweep{
		binder: &binder{register: e.newRegister(), place: e.place(expr)},
		Loop:   tables.Loop{Gathering: tables.Entries},
		visit: func(t *tables.Table) bool {
			t.Give(apply(t.Element))
			return true
		},
	}, u, s)
	if len(all) == 1 && all[0].parts == nil && e.mayCutShort(u, s) {
		if original := copiedBy(body, all[0]); original != nil {
			shortCut = e.copying(original, apply, shortCut)
		}
	}
	c := e.tabulate(expr, domain, u, false, apply, shortCut)
	c.entry = e.entryOfBody(all, domain, body, "the function")
	return c
}

// An original is a function whose values a constructor copies, at all but some keys.
type original struct {
	function   *code
	exceptions []exception
}

// An exception gives the set of the keys, within a domain or not, that may take another arm of an IF.
type exception func(domain value.Value) value.Value

// copiedBy returns the f of a body such as f[x] or IF x = key THEN v ELSE f[x], or else nil.
func copiedBy(body *code, b *binder) *original {
	if body.isEntryAt(b) {
		return &original{function: body.function}
	}
	if body.operator != "IF" {
		return nil
	}
	for _, isThen := range []bool{false, true} {
		arm := body.operands[2]
		if isThen {
			arm = body.operands[1]
		}
		if others := keysWhere(body.operands[0], !isThen, b); others != nil {
			if o := copiedBy(arm, b); o != nil {
				o.exceptions = append(o.exceptions, others)
				return o
			}
		}
	}
	return nil
}

// keysWhere returns a bound on the keys for which a condition has some outcome, or nil.
func keysWhere(condition *code, outcome bool, b *binder) exception {
	isAboutKey := func(side, other *code) bool {
		return side.register == b.register && !other.readsAny(binders{b}.registers())
	}
	implied := condition.premises
	if outcome {
		implied = condition.equalities
	}
	for _, q := range implied {
		if isAboutKey(q.side, q.other) {
			return func(value.Value) value.Value { return value.Singleton(q.other.run()) }
		}
	}
	if condition.operator != `\in` && condition.operator != `\notin` || !isAboutKey(condition.operands[0], condition.operands[1]) {
		return nil
	}
	set := condition.operands[1]
	if outcome == (condition.operator == `\in`) {
		return func(value.Value) value.Value { return set.run() }
	}
	return func(domain value.Value) value.Value {
		_, outside := fewDifferences(set.run(), domain)
		return outside
	}
}

// fewDifferences returns the elements that only the first of two sets has, and those that
// only the second has. They have no value if they are many beside the second.
func fewDifferences(a, b value.Value) (onlyInA, onlyInB value.Value) {
	if !a.IsListable() {
		return value.Value{}, value.Value{}
	}
	var lost, gained []value.Value
	for change := range value.Diff(a, b) {
		if change.New.IsDefined() {
			gained = append(gained, change.Key)
		} else {
			lost = append(lost, change.Key)
		}
		if b.IsSmall(4 * (len(lost) + len(gained))) {
			return value.Value{}, value.Value{}
		}
	}
	return value.SortedSet(lost), value.SortedSet(gained)
}

// over returns the original without the keys that a domain lacks, and in order the keys at
// which the body has to be evaluated. It returns no keys if there would be many.
func (o *original) over(domain value.Value) (f value.Value, keys []value.Value) {
	f = o.function.run()
	if f.Kind() != value.Function || f.IsLazy() {
		return f, nil
	}
	lost, gained := fewDifferences(f.Domain(), domain)
	if !lost.IsDefined() {
		return f, nil
	}
	first, last := domain.Ends() // where a comparison of two kinds would fail
	keys = append([]value.Value{first, last}, gained.Elements()...)
	for _, exception := range o.exceptions {
		set := exception(domain)
		if set.Kind() != value.Set || !set.IsSmall(domain.Size()/4) {
			return f, nil
		}
		keys = append(keys, set.Elements()...)
	}
	for _, key := range slices.Backward(lost.Elements()) {
		f = f.Without(key)
	}
	return f, value.NewSet(slices.DeleteFunc(keys, func(key value.Value) bool { return !domain.Has(key) })).Elements()
}

// copying returns the short cut of a constructor that has an original, given another to fall back on.
func (e *Evaluator) copying(o *original, apply, otherwise func(value.Value) value.Value) func(value.Value) value.Value {
	return func(domain value.Value) value.Value {
		var f value.Value
		var keys []value.Value
		if e.recorder == nil {
			e.attempt(func() { f, keys = o.over(domain) })
		}
		if len(keys) == 0 {
			return otherwise(domain)
		}
		e.spend(len(keys))
		for _, key := range keys {
			f = f.WithEntry(key, apply(key))
		}
		return f
	}
}
