package value

import "slices"

// NewSequence returns <<a, b>>. It keeps the slice, though not its spare room.
func NewSequence(items []Value) Value {
	return Value{object: &object{kind: Function, listed: true, items: slices.Clip(items)}}
}

// BlankSequence returns a sequence of n items, which the caller must fill in at once.
func BlankSequence(n int) (Value, []Value) {
	o := newObject(Function, n)
	return Value{object: o}, o.items
}

// NewFunction returns the function that has some values, in the order of the
// elements of its domain. It keeps the slice.
func NewFunction(domain Value, values []Value) Value {
	f := NewSequence(values)
	keys := domain.Elements()
	if n := len(keys); n > 0 && (keys[0] != Int(1) || keys[n-1] != Int(int64(n))) {
		f.object.domain = domain.object
	}
	return f
}

// FunctionOf returns the function with the given keys, in any order, and values. Of
// two pairs with the same key, the first counts.
func FunctionOf(keys, values []Value) Value {
	order := make([]int, len(keys))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return Compare(keys[i], keys[j]) })
	order = slices.CompactFunc(order, func(i, j int) bool { return Same(keys[i], keys[j]) })
	sortedKeys, sortedValues := make([]Value, len(order)), make([]Value, len(order))
	for place, i := range order {
		sortedKeys[place], sortedValues[place] = keys[i], values[i]
	}
	return NewFunction(SortedSet(sortedKeys), sortedValues)
}

// LazyFunction returns a function over a domain that cannot be listed. It computes
// a value each time it is applied.
func LazyFunction(domain Value, apply func(Value) Value) Value {
	return Value{object: &object{kind: Function, domain: domain.object, rare: &rareParts{apply: apply}}}
}

// Like returns a function with the domain of v, whose values the caller must fill in at once.
func (v Value) Like() (Value, []Value) {
	o := newObject(Function, len(v.object.items))
	o.domain = v.object.domain
	return Value{object: o}, o.items
}

// Reuse is shape.Like in the memory of v, which came from Reuse with the same shape
// and which nothing refers to any more. If v is undefined, it takes new memory.
func (v Value) Reuse(shape Value) (Value, []Value) {
	if !v.IsDefined() {
		return shape.Like()
	}
	v.object.hash = 0
	return v, v.object.items
}

func (v Value) asFunction() *object {
	if v.object == nil || v.object.kind != Function {
		v.failAs("a function, a record or a sequence")
	}
	return v.object
}

// IsSequence reports whether v is a function on 1..n.
func (v Value) IsSequence() bool { return v.Kind() == Function && v.object.domain == nil }

// IsRecord reports whether v is a function on one or more strings.
func (v Value) IsRecord() bool {
	if v.Kind() != Function || v.object.domain == nil || !v.object.listed {
		return false
	}
	keys := v.object.domain.items
	return keys[0].object.kind == String && keys[len(keys)-1].object.kind == String
}

// IsLazy reports whether v is a function whose values cannot be listed.
func (v Value) IsLazy() bool { return v.Kind() == Function && !v.object.listed }

// Items returns those of the sequence that v must be. The slice must not be changed.
func (v Value) Items() []Value {
	if !v.IsSequence() {
		v.failAs("a sequence")
	}
	return slices.Clip(v.object.items)
}

// Domain is DOMAIN.
func (v Value) Domain() Value {
	o := v.asFunction()
	if o.domain == nil {
		return Range(1, int64(len(o.items)))
	}
	return Value{object: o.domain}
}

// Values returns those of a function, in the order of its domain. The slice must not be changed.
func (v Value) Values() []Value {
	if !v.asFunction().listed {
		Fail("a function on %s has too many values to list or compare", v.Domain())
	}
	return slices.Clip(v.object.items)
}

// place returns where a listed function has the value of a key, or -1.
func (o *object) place(key Value) int {
	if o.domain != nil {
		return find(o.domain.items, key)
	}
	if key.object == integers && uint64(key.number-1) < uint64(len(o.items)) {
		return int(key.number - 1)
	}
	return -1
}

// Lookup returns the value of a function at a key, if that is in its domain.
func (v Value) Lookup(key Value) (Value, bool) {
	o := v.asFunction()
	if !o.listed {
		if !v.Domain().Has(key) {
			return Value{}, false
		}
		return o.rare.apply(key), true
	}
	if place := o.place(key); place >= 0 {
		return o.items[place], true
	}
	return Value{}, false
}

// Apply is f[key].
func (v Value) Apply(key Value) Value {
	if o := v.object; o != nil && o.kind == Function && o.listed && o.domain != nil && len(o.items) <= 8 {
		for place, k := range o.domain.items {
			if k == key {
				return o.items[place]
			}
		}
	}
	result, found := v.Lookup(key)
	if !found {
		Fail("%s is not in the domain of %s", key, v)
	}
	return result
}

// Except is [f EXCEPT ![key] = result]. A key outside the domain changes nothing.
func (v Value) Except(key, result Value) Value {
	o := v.asFunction()
	if !o.listed {
		return LazyFunction(v.Domain(), func(k Value) Value {
			if Same(k, key) {
				return result
			}
			return o.rare.apply(k)
		})
	}
	place := o.place(key)
	if place < 0 || o.items[place] == result {
		return v
	}
	f, values := v.Like()
	copy(values, o.items)
	values[place] = result
	return f
}

// Append adds an item to a sequence. The first to extend a sequence takes over its
// spare room, so a log that only grows is not copied at each step.
func (v Value) Append(item Value) Value {
	items := v.Items()
	if !v.object.extended {
		items = v.object.items
		v.object.extended = true
	}
	return Value{object: &object{kind: Function, listed: true, items: append(items, item)}}
}

// Merge is f @@ g: the function on both domains, with the values of f where they overlap.
func Merge(f, g Value) Value {
	left, right := f.Domain().Elements(), g.Domain().Elements()
	fromLeft, fromRight := f.Values(), g.Values()
	keys := make([]Value, 0, len(left)+len(right))
	values := make([]Value, 0, cap(keys))
	for len(left) > 0 && len(right) > 0 {
		// Whole stretches are copied, since one side is often a single pair.
		n, found := slices.BinarySearchFunc(left, right[0], Compare)
		keys, values = append(keys, left[:n]...), append(values, fromLeft[:n]...)
		left, fromLeft = left[n:], fromLeft[n:]
		if found {
			right, fromRight = right[1:], fromRight[1:]
			continue
		}
		n = len(right)
		if len(left) > 0 {
			n, _ = slices.BinarySearchFunc(right, left[0], Compare)
		}
		keys, values = append(keys, right[:n]...), append(values, fromRight[:n]...)
		right, fromRight = right[n:], fromRight[n:]
	}
	keys = append(append(keys, left...), right...)
	values = append(append(values, fromLeft...), fromRight...)
	return NewFunction(SortedSet(keys), values)
}
