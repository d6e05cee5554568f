package value

import (
	"slices"
	"sync/atomic"
)

const (
	smallestTree = 48 // fewer items are copied whole when one changes
	widestNode   = 24
)

// A node is a B-tree of items, which are found by their place. It holds the elements of
// a set or the values of a function. It never changes: an edit copies one path, and
// shares the rest. No leaf is empty, and all are at one depth but for a tail (root.go).
type node struct {
	items    []Value // of a leaf
	children []child
	first    Value
	size     int32
	height   int32
	hasRoom  atomic.Bool // after its items, which no other leaf has claimed; see root.go

	hash, shift atomic.Uint64    // see hash.go; 0 until they are computed
	within      [3]atomic.Uint64 // see within.go
}

type child struct {
	*node
	end int // the number of items up to its last, within the parent
}

func leafOf(items []Value) *node {
	return &node{items: items, first: items[0], size: int32(len(items))}
}

// parentOf keeps the slice, and fills in its ends.
func parentOf(children []child) *node {
	end := 0
	for i := range children {
		end += int(children[i].size)
		children[i].end = end
	}
	return &node{children: children, first: children[0].first, size: int32(end), height: children[0].height + 1}
}

// buildTree returns a tree of one item or more. Its leaves share the slice.
func buildTree(items []Value) *node {
	var level []child
	for part := range slices.Chunk(items, widestNode) {
		level = append(level, child{node: leafOf(part)})
	}
	for len(level) > 1 {
		var above []child
		for part := range slices.Chunk(level, widestNode) {
			above = append(above, child{node: parentOf(part)})
		}
		level = above
	}
	return level[0].node
}

// start returns the number of items before a child.
func (n *node) start(index int) int {
	if index == 0 {
		return 0
	}
	return n.children[index-1].end
}

// locate returns the child that has a place, and the place within that child.
// The place just past the end belongs to the last child.
func (n *node) locate(place int) (index, within int) {
	last := len(n.children) - 1
	index = int(float32(place) / float32(n.size) * float32(last)) // children are mostly of a size
	for index < last && n.children[index].end <= place {
		index++
	}
	for n.start(index) > place {
		index--
	}
	return index, place - n.start(index)
}

// stretch returns the items from a place to the end of its leaf.
func (n *node) stretch(place int) []Value {
	for n.children != nil {
		var index int
		index, place = n.locate(place)
		n = n.children[index].node
	}
	return n.items[place:]
}

// search returns the place that a value has, or would have, among items that are in order.
func (n *node) search(v Value) (place int, found bool) {
	for n.children != nil {
		index := 0
		for last := len(n.children) - 1; index < last; {
			if middle := (index + last + 1) / 2; Compare(n.children[middle].first, v) <= 0 {
				index = middle
			} else {
				last = middle - 1
			}
		}
		place += n.start(index)
		n = n.children[index].node
	}
	within, found := searchItems(n.items, v)
	return place + within, found
}

// splice removes at most one item at a place, and adds at most one there. It returns
// two halves if the result is too wide, and nil if it is empty.
func (n *node) splice(place, removed int, added ...Value) (left, right *node) {
	if n.children == nil {
		return divide(slices.Concat(n.items[:place], added, n.items[place+removed:]), leafOf)
	}
	index, within := n.locate(place)
	left, right = n.children[index].splice(within, removed, added...)
	if left != nil && right == nil {
		return n.withChild(index, left), nil
	}
	return rejoin(n.children[:index], left, right, n.children[index+1:])
}

// withChild replaces one child. Unlike parentOf, it does not look into the others.
func (n *node) withChild(index int, c *node) *node {
	old := n.children
	children := make([]child, len(old))
	copy(children, old)
	growth := c.size - old[index].size
	children[index].node = c
	for i := index; i < len(children); i++ {
		children[i].end += int(growth)
	}
	parent := &node{children: children, first: n.first, size: n.size + growth, height: n.height}
	if index == 0 {
		parent.first = c.first
	}
	return parent
}

// rejoin returns the parents of some children, with up to two nodes between them.
func rejoin(before []child, first, second *node, after []child) (left, right *node) {
	between := []child{{node: first}, {node: second}}
	switch {
	case first == nil:
		between = nil
	case second == nil:
		between = between[:1]
	}
	return divide(slices.Concat(before, between, after), parentOf)
}

// join returns the items of one tree and then of another, in one or two nodes that are
// as high as the higher. It copies only the seam.
func join(a, b *node) (left, right *node) {
	height := max(a.height, b.height)
	switch {
	case height > 0:
	case a.size+b.size > widestNode:
		return a, b
	default:
		return leafOf(slices.Concat(a.items, b.items)), nil
	}
	var before, after []child
	if a.height == height {
		last := len(a.children) - 1
		before, a = a.children[:last], a.children[last].node
	}
	if b.height == height {
		after, b = b.children[1:], b.children[0].node
	}
	left, right = join(a, b)
	return rejoin(before, left, right, after)
}

func divide[Part any](parts []Part, nodeOf func([]Part) *node) (left, right *node) {
	switch {
	case len(parts) == 0:
		return nil, nil
	case len(parts) <= widestNode:
		return nodeOf(parts), nil
	}
	half := len(parts) / 2
	return nodeOf(parts[:half]), nodeOf(parts[half:])
}

// slice returns a node of the same height with items[from:to], which is not empty.
func (n *node) slice(from, to int) *node {
	switch {
	case to-from == int(n.size):
		return n
	case n.children == nil:
		return leafOf(n.items[from:to])
	}
	first, _ := n.locate(from)
	last, _ := n.locate(to - 1)
	kept := make([]child, 0, last-first+1)
	for index := first; index <= last; index++ {
		c, start := n.children[index], n.start(index)
		kept = append(kept, child{node: c.slice(max(from, start)-start, min(to, c.end)-start)})
	}
	return parentOf(kept)
}

func (n *node) appendTo(items []Value) []Value {
	for _, c := range n.children {
		items = c.appendTo(items)
	}
	return append(items, n.items...)
}

// identicalRun counts the items that are identical in two trees, from a place in each.
// It skips the subtrees that they share, and may stop once the count is enough.
func identicalRun(a *node, i int, b *node, j int, enough int) (run int) {
	switch {
	case a == b && i == j:
		return int(a.size) - i
	case a.height < b.height:
		return identicalRun(b, j, a, i, enough)
	case a.children == nil:
		return identicalItems(a.items[i:], b.items[j:])
	}
	index, i := a.locate(i)
	left, right := a.children[index:], []child{{node: b}}
	if a.height == b.height {
		index, j = b.locate(j)
		right = b.children[index:]
	}
	for len(left) > 0 && len(right) > 0 && run < enough {
		x, y := left[0].node, right[0].node
		if x == y && i == 0 && j == 0 {
			count, items := sharedChildren(left, right)
			left, right, run = left[count:], right[count:], run+items
			continue
		}
		n := identicalRun(x, i, y, j, enough-run)
		run, i, j = run+n, i+n, j+n
		if i < int(x.size) && j < int(y.size) {
			break
		}
		if i == int(x.size) {
			left, i = left[1:], 0
		}
		if j == int(y.size) {
			right, j = right[1:], 0
		}
	}
	return run
}

// sharedChildren counts the children that two lists begin with, and their items. There
// must be one at least.
func sharedChildren(x, y []child) (count, items int) {
	for count < len(x) && count < len(y) && x[count].node == y[count].node {
		count++
	}
	return count, int(x[0].size) + x[count-1].end - x[0].end
}

func identicalItems(x, y []Value) (run int) {
	for run < len(x) && run < len(y) && x[run] == y[run] {
		run++
	}
	return run
}
