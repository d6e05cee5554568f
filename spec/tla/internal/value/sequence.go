package value

import "slices"

// MaxLength is the limit on the length of a sequence that is made by joining others.
const MaxLength = 1 << 26

// NewSequence returns <<a, b>>. It keeps the slice.
func NewSequence(items []Value) Value {
	return Value{object: &object{kind: Function, form: flatForm, items: items[:len(items):len(items)]}}
}

// BlankSequence returns a sequence of n items, which the caller must fill in at once.
func BlankSequence(n int) (Value, []Value) {
	o := newObject(Function, n)
	return Value{object: o}, o.items
}

// IsSequence reports whether v is a function on 1..n.
func (v Value) IsSequence() bool { return v.Kind() == Function && v.object.domain == nil }

func (v Value) asSequence() *object {
	if !v.IsSequence() {
		panic(v.isNot("a sequence"))
	}
	return v.object
}

// Items returns those of the sequence that v must be. The slice must not be changed.
func (v Value) Items() []Value { return v.asSequence().list() }

// Len returns the length of the sequence that v must be.
func (v Value) Len() int { return v.asSequence().length() }

// Append adds an item to a sequence.
func (v Value) Append(item Value) Value {
	o, n := v.object, v.Len()
	if n >= smallestTree {
		return o.edited(o.asTree().insert(n, item), nil)
	}
	longer, items := BlankSequence(n + 1)
	copy(items, o.list())
	items[n] = item
	return longer
}

// Slice returns the sequence of v.Items()[from:to].
func (v Value) Slice(from, to int) Value {
	switch o := v.asSequence(); {
	case from == to:
		return NewSequence(nil)
	case o.form == flatForm && to-from < smallestTree:
		return NewSequence(o.items[from:to])
	case to-from < smallestTree:
		return NewSequence(o.asTree().cut(from, to).appendTo(nil))
	default:
		return o.edited(o.asTree().cut(from, to), nil)
	}
}

// InOrder returns the sequence of the values of a function.
func (v Value) InOrder() Value {
	if o := v.asListedFunction(); o.form == treeForm {
		return o.edited(o.asTree(), nil)
	}
	return NewSequence(v.Values())
}

// Concatenate is \o.
func Concatenate(s, t Value) Value {
	switch m, n := s.Len(), t.Len(); {
	case m == 0:
		return t
	case n == 0:
		return s
	case m+n <= smallestTree:
		return NewSequence(slices.Concat(s.Items(), t.Items()))
	}
	longer := s.object
	if t.Len() > s.Len() {
		longer = t.object
	}
	return longer.edited(s.object.asTree().followedBy(t.object.asTree()), nil)
}
