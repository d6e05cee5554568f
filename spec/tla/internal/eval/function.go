package eval

import (
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tables"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file compiles tuples, records and the other functions.

func (e *Evaluator) tupleOf(items []*code) *code {
	return &code{uses: usesOf(items...), run: func() value.Value {
		tuple, values := value.BlankSequence(len(items))
		for i, item := range items {
			values[i] = item.run()
		}
		return tuple
	}}
}

func (e *Evaluator) compileRecord(expr *syntax.Record, s scope) *code {
	keys := make([]value.Value, len(expr.Fields))
	texts := make([]string, len(expr.Fields))
	for i, field := range expr.Fields {
		keys[i], texts[i] = e.Names.String(field.Value), field.Value
	}
	slices.Sort(texts)
	fieldNames := strings.Join(texts, " ")
	if !e.shapes[fieldNames].IsDefined() {
		e.shapes[fieldNames] = value.FunctionOf(keys, keys)
	}
	shape := e.shapes[fieldNames]
	if len(shape.Values()) < len(keys) {
		refuse(expr, "this record has a field twice")
	}
	fields := make([]*code, len(keys))
	for i, key := range keys {
		place := slices.IndexFunc(shape.Values(), func(field value.Value) bool { return value.Same(field, key) })
		fields[place] = e.compile(expr.Values[i], s)
	}
	c := &code{uses: usesOf(fields...), run: func() value.Value {
		record, values := shape.Like()
		for i, field := range fields {
			values[i] = field.run()
		}
		return record
	}}
	if expr.IsSet {
		return e.unary(expr, c, value.Product).as("record set", append([]*code{literal(shape)}, fields...)...)
	}
	place := e.place(expr)
	c.isIn = func(of *code) bool {
		mark := e.pushAll(fields)
		var set value.Value
		if e.table == nil {
			set = of.run()
		} else {
			set = e.trackRecord(of, shape, e.stack[mark:], place)
		}
		e.at = place
		found := e.indexes.HasRecord(set, shape, e.stack[mark:])
		e.stack = e.stack[:mark]
		return found
	}
	return c
}

// domainOf returns the domain of a function with some bounds.
func (e *Evaluator) domainOf(at syntax.Node, all binders) *code {
	if len(all) == 1 {
		return all[0].set
	}
	sets := make([]*code, len(all))
	for i, b := range all {
		sets[i] = b.set
	}
	return e.folded(e.unary(at, e.tupleOf(sets), value.Product))
}

// assignKey gives the bound variables of a function an element of its domain.
func (e *Evaluator) assignKey(all binders, key value.Value) {
	if len(all) == 1 {
		e.assign(all[0], key)
		return
	}
	for i, item := range key.Items() {
		e.assign(all[i], item)
	}
}

// tabulate returns the function that has the values of apply. It leaves them to be
// computed on demand if the domain cannot be listed, or if lazy is set. For a large domain
// it first tries the short cut, unless that is nil.
func (e *Evaluator) tabulate(at syntax.Node, domain *code, u uses, lazy bool, apply, shortCut func(value.Value) value.Value) *code {
	place, keysOf := e.place(at), e.spelt(domain, domain.run)
	return &code{uses: u, run: func() value.Value {
		set := keysOf()
		e.at = place
		if lazy || !set.IsListable() {
			return value.LazyFunction(set, e.detached(u, apply))
		}
		if shortCut != nil && !set.IsSmall(tables.Smallest-1) {
			if f := shortCut(set); f.IsDefined() {
				return f
			}
			e.at = place
		}
		return e.listFunction(set, apply)
	}}
}

func (e *Evaluator) listFunction(domain value.Value, apply func(value.Value) value.Value) value.Value {
	keys := domain.Elements()
	e.spend(len(keys))
	values := make([]value.Value, len(keys))
	for i, key := range keys {
		values[i] = apply(key)
	}
	return value.NewFunction(domain, values)
}

func (e *Evaluator) compileIndex(expr *syntax.Index, s scope) *code {
	key := e.compile(expr.Key, s)
	if _, _, x := e.seeThrough(expr.Function, s); x.isFunctionDefinition() {
		return entering(x.caches, e.callRecursive(x, []*code{key}))
	}
	f, place := e.compile(expr.Function, s), e.place(expr)
	if f.entry != nil {
		return e.indexLazily(f, key, place)
	}
	c := &code{uses: usesOf(f, key)}
	c.key = key
	e.noteLookup(c, f, key)
	c.path = e.pathTo(f, key, place)
	function, argument := e.operandOf(f), e.operandOf(key)
	switch field := key.literal; {
	case isEnvironment(expr.Function):
		c.run = func() value.Value {
			environment, name := function.get(), argument.get()
			e.at = place
			return e.library.Variable(environment, name)
		}
	case c.path != nil:
		c.run = c.path.reader()
	case field.IsDefined():
		c.run = e.fieldReader(function, field, place)
		if f.register != nil {
			c.field = &fieldUse{f.register, field}
		}
	default:
		c.run = func() value.Value {
			v, k := function.get(), argument.get()
			e.at = place
			return v.Apply(k)
		}
	}
	if !isEnvironment(expr.Function) {
		e.trackIndex(c, f, key, place)
		if c.path != nil {
			c.run = c.path.shortCut(c.run)
		}
	}
	return c
}

// fieldReader returns the function that looks up a literal key.
//
//go:noinline
func (e *Evaluator) fieldReader(function operand, field value.Value, place int) func() value.Value {
	var bookmark value.Bookmark
	return func() value.Value {
		record := function.get()
		e.at = place
		if item, found := record.Peek(&bookmark); found && !e.plain {
			return item
		}
		return record.ApplyAndMark(field, &bookmark)
	}
}

func isEnvironment(expr syntax.Expr) bool {
	apply, isApply := expr.(*syntax.Apply)
	return isApply && apply.Name == "IOEnv" && len(apply.Args) == 0
}
