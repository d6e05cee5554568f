package value

import "slices"

// This file reads the items of a set or a function, whatever their form. An object
// that is kept as a rule must be a set that can be listed.

// length returns the number of items.
func (o *object) length() int {
	switch o.form {
	case flatForm:
		return len(o.items)
	case treeForm:
		return int(o.tree.Load().size)
	default:
		return len(o.listing())
	}
}

// list returns all the items. Those that are not in one slice are put in one, once.
func (o *object) list() []Value {
	if o.form == flatForm {
		return o.items
	}
	return o.listing()
}

func (o *object) listing() []Value {
	if known := o.indirect.listing.Load(); known != nil {
		return *known
	}
	var items []Value
	if o.form == treeForm {
		items = o.tree.Load().appendTo(make([]Value, 0, o.length()))
	} else {
		items = Value{object: o}.listRule()
	}
	o.indirect.listing.Store(&items)
	return items
}

// stretch returns the items from a place on, as far as they lie in one slice.
func (o *object) stretch(place int) []Value {
	if o.form == treeForm {
		return o.tree.Load().stretch(place)
	}
	return o.list()[place:]
}

func (o *object) at(place int) Value {
	if o.form == flatForm {
		return o.items[place]
	}
	return o.stretch(place)[0]
}

// search returns the place that an element has, or would have, in a set.
func (o *object) search(element Value) (place int, found bool) {
	if o.form == treeForm {
		return o.tree.Load().search(element)
	}
	return searchItems(o.list(), element)
}

func searchItems(sorted []Value, v Value) (place int, found bool) {
	for end := len(sorted); place < end; {
		switch middle := (place + end) / 2; Compare(sorted[middle], v) {
		case 0:
			return middle, true
		case -1:
			place = middle + 1
		default:
			end = middle
		}
	}
	return place, false
}

// find returns the place of an element in a set, or -1.
func (o *object) find(element Value) int {
	const shortest = 8 // for a binary search
	if o.form == flatForm && len(o.items) < shortest && element.object.kind < Function && !element.isUnranked() {
		if place := placeInRow(o.items, element); place >= 0 {
			return place
		}
		return slices.Index(o.items, element)
	}
	if place, found := o.search(element); found {
		return place
	}
	return -1
}

// asTree returns the items as a tree. There must be some.
func (o *object) asTree() *node {
	if o.tree.Load() == nil {
		o.tree.CompareAndSwap(nil, buildTree(o.list()))
	}
	return o.tree.Load()
}

// edited returns another version of a set or a function, with the items of a tree.
func (o *object) edited(tree *node, domain *object) Value {
	kin := o.family()
	if kin == nil || kin == &counting.family {
		kin = &family{}
	}
	v := inTreeForm(o.kind, tree, domain, o.origin(), kin)
	v.object.indirect.edit.number = kin.edits.Add(1)
	return v
}

// editedBy is edited for a set that gains or loses one element. It numbers the edit.
func (o *object) editedBy(made edit, tree *node) Value {
	v := o.edited(tree, nil)
	if v.object.family() == o.family() {
		made.parent = o.indirect.edit.number
	}
	made.number = v.object.indirect.edit.number
	v.object.indirect.edit = made
	return v
}

func inTreeForm(kind Kind, tree *node, domain, origin *object, kin *family) Value {
	both := &struct {
		object object
		rest   indirect
	}{object{kind: kind, form: treeForm, domain: domain}, indirect{origin: origin, family: kin}}
	both.object.indirect = &both.rest
	both.object.tree.Store(tree)
	return Value{object: &both.object}
}

// origin returns the object from which a series of edits has led to o. Versions with
// one origin are likely to share most of their trees.
func (o *object) origin() *object {
	if o.form == treeForm {
		return o.indirect.origin
	}
	return o
}

// identicalRun counts the items that are identical in two objects, from a place in
// each, up to a limit that neither runs out before.
func (o *object) identicalRun(i int, other *object, j, limit int) int {
	switch {
	case limit == 0:
		return 0
	case o.form != treeForm && other.form != treeForm:
		return identicalItems(o.list()[i:i+limit], other.list()[j:])
	}
	return min(identicalRun(o.asTree(), i, other.asTree(), j, limit), limit)
}
