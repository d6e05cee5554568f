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
	if !ok || low < 0 || low > high/2 || high-low < shortest || !v.IsListable() {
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
