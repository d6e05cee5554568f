package value

import (
	"fmt"
	"sync/atomic"
)

// A Value is a value of TLA+. The zero Value is none at all, as of a variable that
// has not been assigned.
type Value struct {
	object *object
	number int64 // an integer, 0 or 1 for a boolean, what orders a string or a model value (names.go), or a function's source (source.go)
}

// A Kind is one of the sorts of value, in their order.
type Kind uint8

// The kinds.
const (
	Undefined Kind = iota
	Model
	Boolean
	Integer
	String
	Function
	Set
)

// An object is what a Value points to. All integers share one, as do the booleans.
type object struct {
	kind     Kind
	form     form
	items    []Value   // a set's elements in order, or a function's values in the order of its domain
	domain   *object   // of a function; nil for a sequence
	indirect *indirect // nil in flatForm

	hash atomic.Uint64        // 0 until it is computed
	tree atomic.Pointer[node] // the items in treeForm; in another form, nil until they are needed so
}

// A form is how a set or a function keeps its items.
type form uint8

const (
	flatForm form = iota + 1
	treeForm
	ruleForm // a set has a rule, and a function computes its values
)

// indirect is the rest of an object whose contents are not in its items.
type indirect struct {
	text   string            // of a string or a model value
	rule   rule              // of a set in ruleForm
	apply  func(Value) Value // of a function in ruleForm
	origin *object           // of an object in treeForm
	family *family           // likewise
	edit   edit              // likewise
	mark   mark              // of a set

	listing atomic.Pointer[[]Value] // the items, once they have been asked for in one slice
}

var integers, booleans = &object{kind: Integer}, &object{kind: Boolean}

// The booleans.
var (
	False = Value{booleans, 0}
	True  = Value{booleans, 1}
)

// Int returns an integer.
func Int(n int64) Value { return Value{integers, n} }

// Bool returns a boolean.
func Bool(b bool) Value {
	if b {
		return True
	}
	return False
}

// Kind returns the kind of v.
func (v Value) Kind() Kind {
	if v.object == nil {
		return Undefined
	}
	return v.object.kind
}

// IsDefined reports whether v is a value at all.
func (v Value) IsDefined() bool { return v.object != nil }

// Int returns the integer that v must be.
func (v Value) Int() int64 {
	if v.object != integers {
		panic(v.isNot("an integer"))
	}
	return v.number
}

// Bool returns the boolean that v must be.
func (v Value) Bool() bool {
	if v.object != booleans {
		panic(v.isNot("TRUE or FALSE"))
	}
	return v.number != 0
}

// Text returns the characters of a string, or the name of a model value.
func (v Value) Text() string {
	if k := v.Kind(); k != String && k != Model {
		panic(v.isNot("a string"))
	}
	return v.object.indirect.text
}

// isNot is kept out of line, so that its callers are small enough to be inlined. They
// panic themselves, so that Go saves no registers for a return.
//
//go:noinline
func (v Value) isNot(wanted string) any {
	return Failure{fmt.Sprintf("%s is needed here, but the value is %s", wanted, v)}
}

// A Failure is why an expression has no value.
type Failure struct{ Message string }

// Fail ends the evaluation in hand.
func Fail(format string, args ...any) { panic(Failure{fmt.Sprintf(format, args...)}) }

// Try calls f, and returns its Failure, or nil if it has none.
func Try(f func()) (failure *Failure) {
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case Failure:
			failure = &caught
		default:
			panic(caught)
		}
	}()
	f()
	return nil
}

// newObject returns an object with room for n items, in one allocation if they are few.
func newObject(kind Kind, n int) *object {
	var o *object
	switch {
	case n <= 1:
		both := new(withItems[[1]Value])
		o = &both.object
		o.items = both.room[:n:n]
	case n == 2:
		both := new(withItems[[2]Value])
		o = &both.object
		o.items = both.room[:]
	case n == 3:
		both := new(withItems[[3]Value])
		o = &both.object
		o.items = both.room[:]
	case n == 4:
		both := new(withItems[[4]Value])
		o = &both.object
		o.items = both.room[:]
	case n == 5:
		both := new(withItems[[5]Value])
		o = &both.object
		o.items = both.room[:]
	default:
		o = &object{items: make([]Value, n)}
	}
	o.kind = kind
	o.form = flatForm
	return o
}

type withItems[Array any] struct {
	object
	room Array
}
