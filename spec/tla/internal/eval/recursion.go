package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A recursion is a recursive operator or a function definition, compiled for one
// use from outside. It cannot be expanded without end, so its calls are real: they
// evaluate their arguments first, and save the registers of its body. An argument
// that has no value is an error only if the body reads it.
type recursion struct {
	symbol *names.Symbol
	module *instantiation
	primed bool
	outer  *recursion
	// operators has, for each argument that is an operator, where it was written.
	operators []*thunk

	params    []*value.Value // a function has one, for its key
	registers []*value.Value
	body      *code // nil while it is being compiled
	domain    *code // of a function
	frames    int   // how deep a call of it may nest Go's calls
	// unfinished is a register that the calls within the body claim to read, since what
	// they depend on is not known yet.
	unfinished *value.Value
}

// recursionOf returns the recursion that x is within, or else compiles one.
func (e *Evaluator) recursionOf(x *expansion) *recursion {
	s := x.scope
	const mostVariants = 8
	operators, variants := e.operatorsOf(x), 0
	for r := s.recursions; r != nil; r = r.outer {
		if r.symbol != x.symbol || r.module != s.module || r.primed != s.primed || r.body != nil {
			continue
		}
		if slices.EqualFunc(r.operators, operators, e.sameOperator) {
			return r
		}
		variants++
	}
	if variants > mostVariants {
		return &recursion{body: e.failing(x.apply, "%s passes itself a new operator more than %d times over; pass a function instead", x.apply.Name, mostVariants), frames: 1}
	}
	r := &recursion{symbol: x.symbol, module: s.module, primed: s.primed, outer: s.recursions, operators: operators}
	s.recursions = r
	first, deepest := len(e.registers), e.deepest
	e.deepest = e.nesting
	r.unfinished = e.newRegister()

	var body *code
	if d := x.symbol.Definition; d.IsFunction {
		body = e.compileFunctionBody(r, d.Body.(*syntax.Function), s)
	} else {
		for i, param := range d.Params {
			argument := x.args[i]
			if param.Arity == 0 {
				r.params = append(r.params, e.newRegister())
				argument = thunkOf(e.readArgument(r.params[len(r.params)-1]))
			}
			s = s.with(param, argument)
		}
		body = e.compile(d.Body, s)
	}
	r.registers = e.registers[first:len(e.registers):len(e.registers)]
	r.body = body
	r.frames = 4 + e.deepest - e.nesting
	e.deepest = max(e.deepest, deepest)
	return r
}

// operatorsOf returns the arguments of x that are operators. One that is only a
// parameter handed on is followed to its origin.
func (e *Evaluator) operatorsOf(x *expansion) (operators []*thunk) {
	for i, param := range x.symbol.Definition.Params {
		if param.Arity > 0 {
			operators = append(operators, e.originOf(x.args[i]))
		}
	}
	return operators
}

func (e *Evaluator) originOf(t *thunk) *thunk {
	if apply, ok := t.expr.(*syntax.Apply); ok {
		if symbol := e.spec.Program.Uses[apply]; symbol != nil && symbol.Kind == names.Parameter {
			return e.originOf(t.scope.find(symbol.Name))
		}
	}
	return t
}

// sameOperator reports whether two arguments surely mean the same: they are one, or
// one expression that uses no local name.
func (e *Evaluator) sameOperator(a, b *thunk) bool {
	if a == b {
		return true
	}
	apply, ok := a.expr.(*syntax.Apply)
	if !ok || a.expr != b.expr || len(apply.Prefix) > 0 {
		return false
	}
	symbol := e.spec.Program.Uses[apply]
	return symbol == nil || !symbol.InLet
}

// A failedArgument is why the latest argument of a recursive call had no value.
type failedArgument struct {
	at      int
	failure *value.Failure
}

// postponing returns code that gives no value where that of an argument would fail.
func (e *Evaluator) postponing(argument *code, s scope) *code {
	if s.recurses(argument) {
		return argument
	}
	return &code{uses: argument.uses, run: func() (v value.Value) {
		if failure := e.failureOf(func() { v = argument.run() }); failure != nil {
			e.failedArgument = failedArgument{e.at, failure}
		}
		return v
	}}
}

// readArgument returns the code of a parameter, which fails as its argument did.
func (e *Evaluator) readArgument(register *value.Value) *code {
	return &code{uses: uses{registers: []*value.Value{register}}, run: func() value.Value {
		if !register.IsDefined() {
			e.at = e.failedArgument.at
			panic(*e.failedArgument.failure)
		}
		return *register
	}}
}

func (e *Evaluator) compileFunctionBody(r *recursion, f *syntax.Function, s scope) *code {
	key, place := e.newRegister(), e.place(r.symbol.Name)
	r.params = []*value.Value{key}
	all, inner := e.bindAll(f, f.Bounds, s)
	r.domain = e.domainOf(f, all)
	body := e.compile(f.Body, inner)
	atKey := e.entryOfBody(all, r.domain, body, r.symbol.Name.Text)
	c := &code{uses: all.around(body.uses)}
	c.entry = func(keys, _ int) value.Value {
		e.stack = append(e.stack, *key)
		return atKey(keys+1, place)
	}
	c.run = func() value.Value { return c.entry(0, place) }
	return c
}

// uses returns what a call depends on, beside its arguments.
func (r *recursion) uses() uses {
	if r.body == nil {
		return uses{registers: []*value.Value{r.unfinished}, loops: true}
	}
	u := r.body.without(r.registers)
	u.loops = true
	return u
}

// call runs the body on the arguments that are on the stack from mark up. It applies the
// result to some keys, which lie below mark, and pops them all.
func (e *Evaluator) call(r *recursion, mark, keys, place int) value.Value {
	if keys > 0 && r.body.entry == nil {
		return e.applyKeys(e.call(r, mark, 0, place), keys, place)
	}
	e.descend(r.frames)
	saved := e.save(r.registers)
	for i, param := range r.params {
		*param = e.stack[mark+i]
	}
	var result value.Value
	if keys == 0 {
		result = r.body.run()
	} else {
		e.stack = append(e.stack, e.stack[mark-keys:mark]...)
		result = r.body.entry(keys, place)
	}
	e.restore(r.registers, saved)
	e.stack = e.stack[:mark-keys]
	e.depth -= r.frames
	return result
}

// forceValues returns the arguments of a definition that are no operators.
func (e *Evaluator) forceValues(x *expansion) (args []*code) {
	params := x.symbol.Definition.Params
	if len(x.args) != len(params) {
		refuse(x.apply, "%s needs %d arguments", x.apply.Name, len(params))
	}
	for i, param := range params {
		if param.Arity == 0 {
			args = append(args, e.postponing(e.force(x.args[i], x.scope), x.scope))
		}
	}
	return args
}

func (e *Evaluator) callRecursive(x *expansion, args []*code) *code {
	r, place := e.recursionOf(x), e.place(x.apply)
	u := r.uses()
	u.add(usesOf(args...))
	atKeys := func(keys, placeOfKeys int) value.Value {
		mark := e.pushAll(args)
		e.at = place
		return e.call(r, mark, keys, placeOfKeys)
	}
	return &code{uses: u, entry: atKeys, run: func() value.Value { return atKeys(0, place) }}
}

// compileDefinedFunction gives a function definition as a whole. Within its own
// body, it can only be computed on demand.
func (e *Evaluator) compileDefinedFunction(x *expansion) *code {
	r := e.recursionOf(x)
	if r.domain == nil {
		refuse(x.apply, "the domain of %s is defined by %[1]s itself", x.apply.Name)
	}
	c := e.tabulate(x.apply, r.domain, r.uses(), r.body == nil, func(key value.Value) value.Value {
		e.stack = append(e.stack, key)
		return e.call(r, len(e.stack)-1, 0, 0)
	}, nil)
	c.entry = func(keys, place int) value.Value { return e.call(r, len(e.stack)-1, keys-1, place) }
	return c
}
