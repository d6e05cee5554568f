package value

import "sync/atomic"

// This file tests whether all the items of a value are within a set, as a type invariant
// does. A node of a tree remembers the last few sets that it was found to be within, so
// every version that shares the node skips it, wherever an edit has moved it to.

// A mark stands for one set or family, and does not keep it alive.
type mark struct{ given atomic.Uint64 }

var marksGiven atomic.Uint64

// number returns one that no other mark has. It is never 0.
func (m *mark) number() uint64 {
	if m.given.Load() == 0 {
		m.given.CompareAndSwap(0, marksGiven.Add(1))
	}
	return m.given.Load()
}

// A bound is a set that items have to be within.
type bound struct {
	set Value
	own mark // for a set in flatForm, which has no room for one
}

// holds reports whether the set has every item of a set or a function.
func (b *bound) holds(o *object) bool {
	if o.form == ruleForm || o.length() < smallestTree {
		return b.set.hasEach(o)
	}
	m := &b.own
	if rest := b.set.object.indirect; rest != nil {
		m = &rest.mark
	}
	return o.asTree().isWithin(b.set, m.number())
}

func (n *node) isWithin(set Value, mark uint64) bool {
	for i := range n.within {
		if n.within[i].Load() == mark {
			return true
		}
	}
	for _, item := range n.items {
		if !set.Has(item) {
			return false
		}
	}
	for _, c := range n.children {
		if !c.isWithin(set, mark) {
			return false
		}
	}
	for i := 0; i < len(n.within) && mark != 0; i++ {
		mark = n.within[i].Swap(mark) // the oldest drops out
	}
	return true
}

// hasEach asks a set about every item of a set or a function.
func (v Value) hasEach(o *object) bool {
	for done, n := 0, o.length(); done < n; {
		items := o.stretch(done)
		for _, item := range items {
			if !v.Has(item) {
				return false
			}
		}
		done += len(items)
	}
	return true
}

// MapsInto reports whether a set has every value of a function.
func (v Value) MapsInto(set Value) bool {
	return (&bound{set: set}).holds(v.asListedFunction())
}

// IsSubset is \subseteq.
func IsSubset(a, b Value) bool { return (&bound{set: b}).hasSubset(a) }

func (b *bound) hasSubset(a Value) bool {
	set := b.set
	set.asSet()
	if a == set {
		return true
	}
	if few, ok := a.SubsetsOf(); ok {
		if many, ok := set.SubsetsOf(); ok {
			return IsSubset(few, many)
		}
	}
	if _, _, isInterval := a.Interval(); isInterval || a.asSet().form == treeForm {
		if set == Naturals || set == Integers || isRun(set) { // what lies between two integers is one
			first, last := a.Ends()
			return set.Has(first) && set.Has(last)
		}
	}
	a = a.Spelt().editable()
	if a.object.form != treeForm && set.object.form != treeForm {
		return b.holds(a.object)
	}
	switch set = set.editable(); {
	case areVersions(a, set):
		for range outside(a.object.asTree(), set.object.asTree()) {
			return false
		}
		return true
	case areBuiltApart(a.object, set.object):
		return isSubsetApart(a, set)
	}
	return b.holds(a.object)
}
