package eval

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/library"
	"github.com/tracecheck/tracecheck/spec/tla/internal/tables"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// This file makes sweeps of SelectSeq, and of the folds that add up a term for each item.

// A fold says which values and parameters of an operator in Go play which part.
type fold struct {
	over     int // the argument whose elements, or else whose keys, it goes through
	function int // the one that has its items, or -1 if those are the elements
	item     int // the parameter of its lambda that is given an item
	isSum    bool
}

// A sum starts from its first argument.
var folds = map[string]fold{
	"SelectSeq":         {over: 0, function: 0, item: 0},
	"FoldSet":           {over: 1, function: -1, item: 0, isSum: true},
	"FoldFunctionOnSet": {over: 2, function: 1, item: 0, isSum: true},
	"FoldLeft":          {over: 1, function: 1, item: 1, isSum: true},
}

// isModest reports whether v is an integer so small that no table's sum of such can overflow.
func isModest(v value.Value) bool {
	const most = 1 << 62 / tables.Largest
	return v.Kind() == value.Integer && -most < v.Int() && v.Int() < most
}

// term returns what a lambda adds to one of its parameters, or nil if it does something else.
func (l lambda) term(total int) *code {
	if l.body.operator != "+" {
		return nil
	}
	for i, operand := range l.body.operands {
		if term := l.body.operands[1-i]; operand.register == l.params[total] && !slices.Contains(term.registers, operand.register) {
			return term
		}
	}
	return nil
}

// foldSweep returns the short cut of a fold, given its arguments, or nil if it has none.
// The short cut gives no value unless there is a table.
func (e *Evaluator) foldSweep(f fold, l lambda, args []*code, u uses, place int, s scope) func([]value.Value) value.Value {
	body, gathering := l.body, tables.Entries
	if f.isSum {
		body, gathering = l.term(1-f.item), tables.Sum
	}
	if body == nil {
		return nil
	}
	each := &binder{register: e.newRegister(), place: place}
	gather := e.swept(&sweep{
		binder: each,
		Loop:   tables.Loop{Gathering: gathering},
		visit: func(t *tables.Table) bool {
			item := t.Element
			if f.function >= 0 {
				item = e.itemOf(args[f.function], each)
			}
			*l.params[f.item] = item
			switch v := body.run(); {
			case f.isSum && isModest(v):
				t.Give(v)
			case f.isSum || v.Kind() != value.Boolean:
				return false
			case v == value.True:
				t.Give(item)
			default:
				t.Exclude()
			}
			return true
		},
	}, u, s)
	return func(values []value.Value) value.Value {
		start, set := values[0], values[f.over]
		if f.over == f.function {
			if !set.IsSequence() || set.Len() < tables.Smallest {
				return value.Value{}
			}
			set = set.Domain()
		}
		if set.Kind() != value.Set || f.isSum && !isModest(start) {
			return value.Value{}
		}
		switch result := gather(set); result.Kind() {
		case value.Integer:
			return value.Int(start.Int() + result.Int())
		case value.Function:
			return result.InOrder()
		default:
			return value.Value{}
		}
	}
}

// withShortCut returns the code of an operator in Go that is called only where a short cut gives no value.
//
//go:noinline
func (e *Evaluator) withShortCut(operator *library.Operator, args []*code, callbacks []library.Callback, shortCut func([]value.Value) value.Value, u uses, place int) *code {
	return &code{uses: u, run: func() value.Value {
		mark := e.pushAll(args)
		result := shortCut(e.stack[mark:])
		if !result.IsDefined() {
			e.at = place
			result = operator.Call(&e.library, e.stack[mark:], callbacks)
		}
		e.stack = e.stack[:mark]
		return result
	}}
}
