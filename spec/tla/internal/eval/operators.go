package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file compiles the operators that are part of the language.

var setOperators = map[string]func(a, b value.Value) value.Value{`\cup`: value.Union, `\cap`: value.Intersection, `\`: value.Difference}

var prefixOperators = map[string]func(value.Value) value.Value{"SUBSET": value.PowerSet, "UNION": value.UnionOfAll, "DOMAIN": value.Value.Domain}

func (e *Evaluator) compileOperator(x *expansion) *code {
	at, s := x.apply, x.scope
	switch at.Name {
	case "TRUE", "FALSE":
		return literal(value.Bool(at.Name == "TRUE"))
	case "BOOLEAN":
		return literal(value.Booleans())
	case "STRING":
		return literal(value.Strings)
	case "[]", "<>", "~>", "-+->":
		return e.temporal(at)
	}
	if len(x.args) == 0 {
		return e.failing(at, "%s stands where a value is needed", at.Name)
	}
	switch at.Name {
	case "'":
		return e.forcePrimed(at, x.args[0], s)
	case "UNCHANGED":
		return e.compileUnchanged(at, x.args[0], s)
	case "ENABLED":
		return e.compileEnabled(x.args[0], s)
	case `\cdot`:
		s.caching = cacheUnprimed
		return e.holds(e.buildComposition(x))
	}
	args := e.forceAll(x.args, s)
	if at.Name == "=" && e.comparesPrefixes(args[0], args[1], s) {
		return e.prefixSweep(at, args[0], args[1], s)
	}
	c := e.trackOperator(e.compileStrict(x, args), at.Name, args, e.place(at), nil).as(at.Name, args...)
	if image := args[0]; at.Name == "UNION" && image.operator == "image" {
		return e.unionSweep(image.binder, image.operands[0].run, c, s)
	}
	return c
}

// compileStrict compiles an operator whose arguments are plain values.
func (e *Evaluator) compileStrict(x *expansion, args []*code) *code {
	at := x.apply
	switch at.Name {
	case `/\`, `\/`, "~", "=>", "<=>":
		return e.compileLogic(x, args)
	case "=":
		c := e.comparison(at, args[0], args[1], true)
		c.equalities = equalitiesIn(args[0], args[1])
		return c
	case "#":
		c := e.comparison(at, args[0], args[1], false)
		c.premises = equalitiesIn(args[0], args[1])
		return c
	case `\in`:
		if has := args[1].has; has != nil && !e.plain {
			return e.testOfValue(at, args[0], args[1].uses, has)
		}
		if isIn, set := args[0].isIn, args[1]; isIn != nil && !e.plain {
			return boolean(usesOf(args...), func() bool { return isIn(set) })
		}
		return e.compileMembership(at, args[0], args[1], x.scope)
	case `\notin`:
		if has := args[1].has; has != nil && !e.plain {
			return e.testOfValue(at, args[0], args[1].uses, func(v value.Value) bool { return !has(v) })
		}
		return e.relation(at, args[0], args[1], func(a, b value.Value) bool { return !e.in(a, b) })
	case `\subseteq`:
		if args[1].readsState() && !e.plain {
			return e.subsetSweep(at, args[0], args[1], x.scope)
		}
		return e.compileSubset(at, args[0], args[1])
	case `\cup`:
		if element := args[1].only; element != nil && !e.plain {
			return e.binary(at, args[0], element, value.Value.With)
		}
	case `\X`:
		return e.unary(at, e.tupleOf(args), value.Product)
	}
	if operation := setOperators[at.Name]; operation != nil {
		if args[0].readsState() && args[1].readsState() && !e.plain {
			return e.combining(at, args[0], args[1], x.scope)
		}
		return e.binary(at, args[0], args[1], operation)
	}
	if operation := prefixOperators[at.Name]; operation != nil {
		return e.unary(at, args[0], operation)
	}
	return e.failing(at, "%s cannot be evaluated", at.Name)
}

// testOfValue returns the test of the value of c, given what the test itself depends on.
func (e *Evaluator) testOfValue(at syntax.Node, c *code, u uses, holds func(value.Value) bool) *code {
	place, run := e.place(at), c.run
	u.add(c.uses)
	return boolean(u, func() bool {
		v := run()
		e.at = place
		return holds(v)
	})
}

func (e *Evaluator) temporal(at syntax.Node) *code {
	c := e.failing(at, "a temporal formula has no value in a single step")
	c.temporal = true
	return c
}

func (e *Evaluator) compileLogic(x *expansion, args []*code) *code {
	tests := make([]func() bool, len(args))
	for i, arg := range args {
		var at syntax.Node = x.apply
		if x.args[i].expr != nil {
			at = x.args[i].expr
		}
		tests[i] = e.predicate(at, arg)
	}
	u, first, last := usesOf(args...), tests[0], tests[len(tests)-1]
	switch x.apply.Name {
	case "~":
		c := boolean(u, func() bool { return !first() })
		c.equalities, c.premises = args[0].premises, args[0].equalities
		return c
	case "=>":
		c := boolean(u, func() bool { return !first() || last() })
		c.premises = slices.Concat(args[0].equalities, args[1].premises)
		return c
	case "<=>":
		return boolean(u, func() bool { return first() == last() })
	case `\/`:
		c := boolean(u, anyOf(tests))
		for _, arg := range args {
			c.premises = append(c.premises, arg.premises...)
		}
		return c
	}
	c := boolean(u, allOf(tests))
	for _, arg := range args {
		c.equalities = append(c.equalities, arg.equalities...)
	}
	return c
}

//go:noinline
func allOf(tests []func() bool) func() bool {
	switch len(tests) {
	case 1:
		return tests[0]
	case 2:
		first, second := tests[0], tests[1]
		return func() bool { return first() && second() }
	}
	return func() bool {
		for _, test := range tests {
			if !test() {
				return false
			}
		}
		return true
	}
}

//go:noinline
func ifThenElse(condition, then, otherwise func() bool) func() bool {
	return func() bool {
		if condition() {
			return then()
		}
		return otherwise()
	}
}

func anyOf(tests []func() bool) func() bool {
	return func() bool {
		for _, test := range tests {
			if test() {
				return true
			}
		}
		return false
	}
}

// comparison compiles a = b, or a # b unless wantsEqual is set.
//
//go:noinline
func (e *Evaluator) comparison(at syntax.Node, a, b *code, wantsEqual bool) *code {
	p := e.pairOf(a, b, e.place(at))
	return p.comparing(usesOf(a, b), func() bool {
		if p.isTracked() {
			return p.tracked()
		}
		x, y := p.left.get(), p.right.get()
		if equal, isPlain := value.PlainlyEqual(x, y); isPlain {
			return equal == wantsEqual
		}
		p.e.at = p.place
		return value.Equal(x, y) == wantsEqual
	})
}

// equalitiesIn returns what an index can make of a = b.
func equalitiesIn(a, b *code) (equalities []equality) {
	if len(a.registers) > 0 {
		equalities = append(equalities, equality{a, b})
	}
	if len(b.registers) > 0 {
		equalities = append(equalities, equality{b, a})
	}
	return equalities
}

// compileMembership looks only at what has changed in a function that stays within a
// constant set of functions, as in a type invariant.
//
//go:noinline
func (e *Evaluator) compileMembership(at syntax.Node, a, b *code, s scope) *code {
	place := e.place(at)
	if fits := e.memberTest(a, b, place, s); fits != nil && !s.recurses(a) && !s.recurses(b) {
		return e.relation(at, a, b, func(element, set value.Value) (isIn bool) {
			if e.table == nil && holdsMuch(element) {
				e.attempt(func() { isIn = fits() })
			}
			e.at = place
			return isIn || e.in(element, set)
		})
	}
	if e.plain || !b.isConstant() {
		return e.relation(at, a, b, e.in)
	}
	m := &membership{pair: *e.pairOf(a, b, e.place(at))}
	return boolean(usesOf(a, b), func() bool {
		element, set := m.left.get(), m.right.get()
		if set == m.set && m.members.PlainlyHas(element) {
			return true
		}
		return m.holds(element, set)
	})
}

// A membership is a test of whether values are in a constant set.
type membership struct {
	pair
	set      value.Value // undefined until the first test
	members  *value.Type // of that set
	lastTrue value.Value // an element, whichever state it came from
}

func (m *membership) holds(element, set value.Value) bool {
	m.e.at = m.place
	if set != m.set {
		m.set, m.members, m.lastTrue = set, value.TypeOf(set), value.Value{}
	}
	if element == m.lastTrue {
		return true
	}
	if !m.members.IsProduct() || !m.members.HasSince(element, m.lastTrue) {
		return m.e.in(element, set) // which may refuse to compare them
	}
	m.lastTrue = element
	return true
}

// compileSubset tests a set within a constant one as an element of one SUBSET of it, so
// that the parts of the set that have passed are not looked at again.
func (e *Evaluator) compileSubset(at syntax.Node, a, b *code) *code {
	if e.plain || !b.isConstant() {
		return e.relation(at, a, b, value.IsSubset)
	}
	var subsets value.Value
	return e.relation(at, a, b, func(subset, set value.Value) bool {
		if subset.Kind() != value.Set {
			return value.IsSubset(subset, set) // which says what is wrong
		}
		if !subsets.IsDefined() {
			subsets = value.PowerSet(set)
		}
		return subsets.Has(subset)
	})
}

func (e *Evaluator) forcePrimed(at syntax.Node, t *thunk, s scope) *code {
	if s.primed {
		return e.failing(at, "a prime cannot be used here, in an initial predicate or within another prime")
	}
	s.primed = true
	return e.force(t, s)
}

func (e *Evaluator) compileUnchanged(at syntax.Node, t *thunk, s scope) *code {
	return e.relation(at, e.forcePrimed(at, t, s), e.force(t, s), value.Same)
}

func (e *Evaluator) compileSubscripted(expr *syntax.Subscripted, s scope) *code {
	if expr.Form == syntax.WeakFairness || expr.Form == syntax.StrongFairness {
		return e.temporal(expr)
	}
	action := e.compile(expr.Action, s)
	same := e.compileUnchanged(expr, &thunk{expr: expr.Subscript, scope: s}, s)
	holds, stutters := e.predicate(expr.Action, action), same.test
	if expr.Form == syntax.OrStutter {
		return boolean(usesOf(action, same), func() bool { return stutters() || holds() })
	}
	return boolean(usesOf(action, same), func() bool { return !stutters() && holds() })
}

// holds returns the test of whether an action has any way through.
func (e *Evaluator) holds(action *node) *code {
	search := (&linker{Evaluator: e, isInner: true}).link(action, false, func() bool { return false })
	u := action.uses
	u.loops = true
	return boolean(u, func() bool {
		e.table.Spoil() // an action reads and sets the states in its own ways
		table := e.table
		e.table = nil
		isBlocked := search()
		e.table = table
		return !isBlocked
	})
}
