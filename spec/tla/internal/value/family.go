package value

import "slices"

// A family is all the elements that the versions of one large set have had. So one
// index serves every version: what it finds need only be tested for membership.
type family struct {
	members []Value
	byHash  map[uint64]int
	indexes map[Value]fieldIndex // by the name of a field
}

// A fieldIndex finds records by the hash of one field.
type fieldIndex map[uint64][]Value

func newFamily(elements []Value) *family {
	f := &family{byHash: make(map[uint64]int, len(elements))}
	for _, element := range elements {
		f.add(element)
	}
	return f
}

// isStale reports whether a set of some size needs a new family.
func (f *family) isStale(size int) bool { return f == nil || len(f.members) > 4*size+4096 }

func (f *family) add(element Value) {
	if place, found := f.byHash[element.Hash()]; found && Same(f.members[place], element) {
		return
	}
	f.byHash[element.Hash()] = len(f.members)
	f.members = append(f.members, element)
	for field, index := range f.indexes {
		index.add(element, field)
	}
}

func (f *family) mayHave(element Value) bool {
	_, found := f.byHash[element.Hash()]
	return found
}

func (index fieldIndex) add(element, field Value) {
	if element.object.kind != Function {
		return
	}
	if v, found := element.Lookup(field); found {
		index[v.Hash()] = append(index[v.Hash()], element)
	}
}

// IsIndexable reports whether a set is large enough for WithFields to pay.
func (v Value) IsIndexable() bool {
	return v.Kind() == Set && v.isExplicit() && v.count() >= smallestTree
}

// WithFields narrows down an indexable set. It returns some of its elements, in
// order, among which are all that have the given values at the given keys.
func (v Value) WithFields(keys, values []Value) []Value {
	f := v.asTree().family
	var fewest []Value
	for i, key := range keys {
		index := f.indexes[key]
		if index == nil {
			index = fieldIndex{}
			for _, member := range f.members {
				index.add(member, key)
			}
			if f.indexes == nil {
				f.indexes = map[Value]fieldIndex{}
			}
			f.indexes[key] = index
		}
		if found := index[values[i].Hash()]; i == 0 || len(found) < len(fewest) {
			fewest = found
		}
	}
	if len(fewest) > v.count()/16 {
		return v.Elements()
	}
	return NewSet(slices.DeleteFunc(slices.Clone(fewest), func(member Value) bool { return !v.Has(member) })).Elements()
}
