package value

import "slices"

// This file edits whole trees. States mostly grow at their ends, so a root may have two
// children of unlike heights: a body, whose leaves are at one depth, and a last leaf, the
// tail. To add an item at the end then copies the tail alone, however large the body is.

// parts returns the body of a root, and its tail or nil.
func (n *node) parts() (body, tail *node) {
	if len(n.children) == 2 && n.children[1].height == 0 {
		return n.children[0].node, n.children[1].node
	}
	return n, nil
}

// withTail returns the root of a body and a tail, either of which may be nil.
func withTail(body, tail *node) *node {
	switch {
	case body == nil:
		return tail
	case tail == nil:
		return body
	}
	size := body.size + tail.size
	root := &struct {
		node
		room [2]child
	}{
		node{first: body.first, size: size, height: body.height + 1},
		[2]child{{body, int(body.size)}, {tail, int(size)}},
	}
	root.children = root.room[:]
	return &root.node
}

// asBody returns the items of a root in a tree whose leaves are at one depth.
func (n *node) asBody() *node {
	body, tail := n.parts()
	if tail == nil {
		return body
	}
	return rootOf(join(body, tail))
}

// rootOf returns the lowest node that covers two others, or one, or none.
func rootOf(left, right *node) *node {
	if right != nil {
		return parentOf([]child{{node: left}, {node: right}})
	}
	for left != nil && len(left.children) == 1 {
		left = left.children[0].node
	}
	return left
}

func (n *node) insert(place int, item Value) *node  { return n.edit(place, 0, item) }
func (n *node) replace(place int, item Value) *node { return n.edit(place, 1, item) }
func (n *node) remove(place int) *node              { return n.edit(place, 1) }

// edit is splice for a root.
func (n *node) edit(place, removed int, added ...Value) *node {
	body, tail := n.parts()
	switch {
	case place < int(body.size):
		return withTail(rootOf(body.splice(place, removed, added...)), tail)
	case tail == nil || place == int(n.size) && tail.size == widestNode:
		return withTail(n.asBody(), growingLeaf(nil, added[0]))
	case place == int(n.size):
		return withTail(body, tail.extended(added[0]))
	}
	left, right := tail.splice(place-int(body.size), removed, added...)
	if right == nil {
		return withTail(body, left)
	}
	return withTail(rootOf(join(body, left)), right)
}

// growingLeaf returns a leaf with a copy of some items, one more, and room for all that fit.
func growingLeaf(items []Value, last Value) *node {
	room := append(make([]Value, 0, widestNode), items...)
	leaf := leafOf(append(room, last))
	leaf.hasRoom.Store(true)
	return leaf
}

// extended adds an item to a leaf that is not full. The first version to do so takes over
// the room of the leaf, into which the leaf itself never looks. Any other makes a copy.
func (n *node) extended(item Value) *node {
	if !n.hasRoom.CompareAndSwap(true, false) {
		return growingLeaf(n.items, item)
	}
	leaf := leafOf(append(n.items, item))
	leaf.hasRoom.Store(true)
	return leaf
}

// cut is slice for a root.
func (n *node) cut(from, to int) *node {
	body, tail := n.parts()
	switch seam := int(body.size); {
	case to <= seam:
		return rootOf(body.slice(from, to), nil)
	case from >= seam:
		return tail.slice(from-seam, to-seam)
	default:
		return withTail(rootOf(body.slice(from, seam), nil), tail.slice(0, to-seam))
	}
}

// followedBy is join for two roots.
func (n *node) followedBy(other *node) *node {
	if other.height > 0 {
		body, tail := other.parts()
		return withTail(rootOf(join(n.asBody(), body)), tail)
	}
	if other.size == 1 {
		return n.insert(int(n.size), other.first)
	}
	if body, tail := n.parts(); tail != nil && tail.size+other.size <= widestNode {
		return withTail(body, leafOf(slices.Concat(tail.items, other.items)))
	}
	return withTail(n.asBody(), other)
}
