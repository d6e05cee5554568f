package value

import "slices"

// NewFunction returns the function that has some values, in the order of the
// elements of its domain. It keeps the slice.
func NewFunction(domain Value, values []Value) Value {
	f := NewSequence(values)
	f.object.domain = domain.asDomain()
	return f
}

// asDomain returns the object of a listable set, or nil if the set is 1..n.
func (v Value) asDomain() *object {
	o := v.asSet()
	if low, _, ok := v.Interval(); ok && low == 1 {
		return nil
	}
	if n := o.length(); n == 0 || o.at(0) == Int(1) && o.at(n-1) == Int(int64(n)) {
		return nil
	}
	return o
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
	return Value{object: &object{kind: Function, form: ruleForm, domain: domain.object, indirect: &indirect{apply: apply}}}
}

// Like returns a function with the domain of v, whose values the caller must fill in at once.
func (v Value) Like() (Value, []Value) {
	o := newObject(Function, v.object.length())
	o.domain = v.object.domain
	return Value{object: o}, o.items
}

func (v Value) asFunction() *object {
	if v.object == nil || v.object.kind != Function {
		panic(v.isNot("a function, a record or a sequence"))
	}
	return v.object
}

// IsRecord reports whether v is a function on one or more strings.
func (v Value) IsRecord() bool {
	if v.Kind() != Function || v.object.domain == nil || v.IsLazy() {
		return false
	}
	keys := v.object.domain
	return keys.at(0).object.kind == String && keys.at(keys.length()-1).object.kind == String
}

// IsLazy reports whether v is a function whose values cannot be listed.
func (v Value) IsLazy() bool { return v.Kind() == Function && v.object.form == ruleForm }

// Domain is DOMAIN.
func (v Value) Domain() Value {
	o := v.asFunction()
	if o.domain == nil {
		return Range(1, int64(o.length())).Spelt()
	}
	return Value{object: o.domain}
}

// Values returns those of a function, in the order of its domain. The slice must not be changed.
func (v Value) Values() []Value { return v.asListedFunction().list() }

// DomainSize returns the number of the keys of a function that is not lazy.
func (v Value) DomainSize() int { return v.asListedFunction().length() }

func (v Value) asListedFunction() *object {
	if v.asFunction().form == ruleForm {
		Fail("a function on %s has too many values to list or compare", v.Domain())
	}
	return v.object
}

// place returns where a listed function has the value of a key, or -1.
func (o *object) place(key Value) int {
	if o.domain != nil {
		return o.domain.find(key)
	}
	if key.object == integers && uint64(key.number-1) < uint64(o.length()) {
		return int(key.number - 1)
	}
	return -1
}

// Lookup returns the value of a function at a key, if that is in its domain.
func (v Value) Lookup(key Value) (Value, bool) {
	o := v.asFunction()
	if o.form == treeForm && o.domain == nil {
		if tree := o.tree.Load(); key.object == integers && uint64(key.number-1) < uint64(tree.size) {
			return tree.stretch(int(key.number - 1))[0], true
		}
	}
	if o.form == ruleForm {
		if !v.Domain().Has(key) {
			return Value{}, false
		}
		return o.indirect.apply(key), true
	}
	if place := o.place(key); place >= 0 {
		return o.at(place), true
	}
	return Value{}, false
}

// Apply is f[key].
func (v Value) Apply(key Value) Value {
	if place := v.asFunction().peek(key); place >= 0 {
		return v.object.items[place]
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
	if o.form == ruleForm {
		return LazyFunction(v.Domain(), func(k Value) Value {
			if Same(k, key) {
				return result
			}
			return o.indirect.apply(k)
		})
	}
	place := o.place(key)
	if place < 0 || o.at(place) == result {
		return v
	}
	if o.length() >= smallestTree {
		return o.edited(o.asTree().replace(place, result), o.domain)
	}
	f, values := v.Like()
	copy(values, o.list())
	values[place] = result
	return f
}

// Merge is f @@ g: the function on both domains, with the values of f where they overlap.
func Merge(f, g Value) Value {
	if f.IsLazy() || g.IsLazy() {
		return mergeLists(f, g) // which says what cannot be listed
	}
	switch m, n := f.DomainSize(), g.DomainSize(); {
	case isSlightEdit(m, n):
		for i, key := range g.Domain().Elements() {
			f = f.withPair(key, g.object.at(i))
		}
		return f
	case isSlightEdit(n, m):
		for i, key := range f.Domain().Elements() {
			result := f.object.at(i)
			g = g.Except(key, result).withPair(key, result)
		}
		return g
	}
	return mergeLists(f, g)
}

// WithEntry is (key :> result) @@ v.
func (v Value) WithEntry(key, result Value) Value {
	switch {
	case v.asListedFunction().place(key) >= 0:
		return v.Except(key, result)
	case v.DomainSize() >= smallestTree:
		return v.withPair(key, result)
	}
	return mergeLists(NewFunction(Singleton(key), []Value{result}), v)
}

// withPair adds a key to a large function, unless it has that key.
func (v Value) withPair(key, result Value) Value {
	o := v.object
	if o.domain == nil && key == Int(int64(o.length()+1)) {
		return v.Append(result)
	}
	if o.place(key) >= 0 {
		return v
	}
	keys := v.Domain().editable().object
	place, _ := keys.search(key)
	domain := keys.edited(keys.asTree().insert(place, key), nil)
	return o.edited(o.asTree().insert(place, result), domain.asDomain())
}

// Without takes a key out of the domain of a function.
func (v Value) Without(key Value) Value {
	o := v.asListedFunction()
	place := o.place(key)
	if place < 0 {
		return v
	}
	keys := v.Domain().editable()
	if o.length() >= smallestTree {
		return o.edited(o.asTree().remove(place), keys.without(key).asDomain())
	}
	others := func(all []Value) []Value { return slices.Concat(all[:place], all[place+1:]) }
	return NewFunction(SortedSet(others(keys.Elements())), others(o.list()))
}

func mergeLists(f, g Value) Value {
	left, right := f.Domain().Elements(), g.Domain().Elements()
	fromLeft, fromRight := f.Values(), g.Values()
	keys := make([]Value, 0, len(left)+len(right))
	values := make([]Value, 0, cap(keys))
	for len(left) > 0 && len(right) > 0 {
		// Whole stretches are copied, since one side is often a single pair.
		n, found := searchItems(left, right[0])
		keys, values = append(keys, left[:n]...), append(values, fromLeft[:n]...)
		left, fromLeft = left[n:], fromLeft[n:]
		if found {
			right, fromRight = right[1:], fromRight[1:]
			continue
		}
		n = len(right)
		if len(left) > 0 {
			n, _ = searchItems(right, left[0])
		}
		keys, values = append(keys, right[:n]...), append(values, fromRight[:n]...)
		right, fromRight = right[n:], fromRight[n:]
	}
	keys = append(append(keys, left...), right...)
	values = append(append(values, fromLeft...), fromRight...)
	return NewFunction(SortedSet(keys), values)
}
