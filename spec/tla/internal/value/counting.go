package value

import "sync/atomic"

// counting is the tree of 0, 1, 2 and so on, as far as it has been needed. Long intervals,
// such as the domains of sequences, take their trees from it, and so are versions of one set.
var counting struct {
	tree   atomic.Pointer[node]
	origin object
	family family
}

// editable returns a set in treeForm for a long interval that starts near 0, and
// otherwise the set itself.
func (v Value) editable() Value {
	const shortest = 128
	if v.asSet().form != ruleForm {
		return v
	}
	low, high, ok := v.Interval()
	if !ok || high-low < shortest || !v.IsListable() {
		return v
	}
	return v.counted(low, high)
}

// Spelt lifts the limit on listing from an interval that may be the places of a sequence.
// It returns any other value as it is.
func (v Value) Spelt() Value {
	if low, high, ok := v.Interval(); ok && high <= MaxLength && !v.IsListable() {
		return v.counted(low, high)
	}
	return v
}

// counted returns an interval in treeForm, if it starts near 0.
func (v Value) counted(low, high int64) Value {
	if low < 0 || low > high/2 {
		return v
	}
	tree := v.object.tree.Load()
	if tree == nil {
		tree = countingTo(int(high)).cut(int(low), int(high)+1)
		v.object.tree.Store(tree)
	}
	return inTreeForm(Set, tree, nil, &counting.origin, &counting.family)
}

func countingTo(high int) *node {
	for {
		old := counting.tree.Load()
		from := 0
		if old != nil {
			from = int(old.size)
		}
		if high < from {
			return old
		}
		longer := buildTree((&interval{int64(from), int64(high + high/4)}).list())
		if old != nil {
			longer = old.followedBy(longer)
		}
		counting.tree.CompareAndSwap(old, longer)
	}
}

func isRun(set Value) bool {
	_, _, ok := set.asRun()
	return ok
}

// asRun returns the ends of an interval, or of a set whose elements are at hand and make one.
func (v Value) asRun() (low, high int64, ok bool) {
	if v.object.form == ruleForm || v.count() == 0 {
		return v.Interval()
	}
	first, last := v.Ends()
	ok = first.object == integers && last.object == integers && last.number-first.number == int64(v.count()-1)
	return first.number, last.number, ok
}
