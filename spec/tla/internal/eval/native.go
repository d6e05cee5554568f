package eval

import (
	"github.com/tracecheck/tracecheck/spec/tla/internal/library"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// compileNative compiles the use of an operator that is written in Go.
func (e *Evaluator) compileNative(x *expansion) *code {
	operator, place := x.symbol.Operator, e.place(x.apply)
	if len(x.args) != len(operator.Params) {
		return e.failing(x.apply, "%s needs %d arguments", operator.Name, len(operator.Params))
	}
	var args []*code
	var callbacks []library.Callback
	var passed lambda // the last argument that is an operator
	u := uses{volatile: operator.Volatile, picks: operator.Picks, readsFile: operator.ReadsFile}
	for i, arity := range operator.Params {
		if arity == 0 {
			args = append(args, e.force(x.args[i], x.scope))
			continue
		}
		passed = e.compileLambda(x, x.args[i], arity)
		callbacks = append(callbacks, e.callback(passed, place))
		u.add(passed.body.without(passed.params))
		u.loops = true
	}
	u.add(usesOf(args...))
	e.hasPicks = e.hasPicks || operator.Picks
	if operator.Name == "TLCEval" && e.samples && u.picks && u.current|u.next == 0 && len(u.registers) == 0 {
		return e.sampledOnce(args[0])
	}
	if operator.Name == "Cardinality" && args[0].size != nil && !e.plain {
		size := args[0].size
		return &code{uses: u, run: func() value.Value { return value.Int(int64(size())) }}
	}
	if f, isFold := folds[operator.Name]; isFold && !e.plain {
		if shortCut := e.foldSweep(f, passed, args, u, place, x.scope); shortCut != nil {
			return e.withShortCut(operator, args, callbacks, shortCut, u, place)
		}
	}
	general := &code{uses: u, run: func() value.Value {
		mark := e.pushAll(args)
		e.at = place
		result := operator.Call(&e.library, e.stack[mark:], callbacks)
		e.stack = e.stack[:mark]
		return result
	}}
	if operator.ReadsFile {
		e.readers = append(e.readers, general)
	}
	if operator.Name == "SubSeq" && args[1].literal == value.Int(1) {
		general.prefixOf = args[0]
	}
	c := general
	if len(args) == 2 && len(callbacks) == 0 && !e.plain {
		c = withFastArithmetic(general, operator.Name, e.pairOf(args[0], args[1], place))
	}
	return e.trackOperator(c, operator.Name, args, place, func(values ...value.Value) value.Value {
		e.at = place
		return operator.Call(&e.library, values, nil)
	}).as(operator.Name, args...)
}

// withFastArithmetic does the commonest operators on integers without a call of the
// library, which is left with the rare case of an overflow.
//
//go:noinline
func withFastArithmetic(general *code, name string, p *pair) *code {
	switch name {
	case "<", ">=":
		wanted := name == "<"
		return p.comparing(general.uses, func() bool {
			if p.isTracked() {
				return p.tracked()
			}
			x, y := p.left.get(), p.right.get()
			p.e.at = p.place
			return x.Int() < y.Int() == wanted
		})
	case ">", "<=":
		wanted := name == ">"
		return p.comparing(general.uses, func() bool {
			if p.isTracked() {
				return p.tracked()
			}
			x, y := p.left.get(), p.right.get()
			p.e.at = p.place
			return x.Int() > y.Int() == wanted
		})
	case "+":
		return &code{uses: general.uses, run: func() value.Value {
			x, y := p.left.get(), p.right.get()
			p.e.at = p.place
			if a, b := x.Int(), y.Int(); (a+b > a) == (b > 0) {
				return value.Int(a + b)
			}
			return general.run()
		}}
	case "-":
		return &code{uses: general.uses, run: func() value.Value {
			x, y := p.left.get(), p.right.get()
			p.e.at = p.place
			if a, b := x.Int(), y.Int(); (a-b < a) == (b > 0) {
				return value.Int(a - b)
			}
			return general.run()
		}}
	}
	return general
}

// orders says when each comparison of integers holds.
var orders = map[string]struct{ ifLess, ifEqual, ifGreater bool }{
	"<":  {ifLess: true},
	"<=": {ifLess: true, ifEqual: true},
	">":  {ifGreater: true},
	">=": {ifGreater: true, ifEqual: true},
}

// A lambda is an operator that is passed to one written in Go.
type lambda struct {
	params []*value.Value
	body   *code
}

func (e *Evaluator) compileLambda(caller *expansion, operator *thunk, arity int) lambda {
	e.sweepsInHand++
	defer func() { e.sweepsInHand-- }()
	x := &expansion{apply: caller.apply, scope: caller.scope}
	params := make([]*value.Value, arity)
	for i := range params {
		params[i] = e.newRegister()
		x.args = append(x.args, thunkOf(readRegister(params[i])))
	}
	e.expandThunk(x, operator)
	return lambda{params, e.compileExpansion(x)}
}

//go:noinline
func (e *Evaluator) callback(l lambda, place int) library.Callback {
	return func(args ...value.Value) value.Value {
		for i, r := range l.params {
			*r = args[i]
		}
		e.spend(1)
		result := l.body.run()
		e.at = place
		return result
	}
}
