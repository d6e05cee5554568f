package value

import "slices"

// A large set that gains or loses a few elements is kept as a B-tree, of which each
// version shares all but one path with the one before.
const (
	smallestTree = 48
	widestNode   = 24
)

// A node is a leaf with elements, or has children and a lower bound for each.
type node struct {
	keys     []Value
	children []*node
}

func buildTree(elements []Value) *node {
	var level []*node
	for keys := range slices.Chunk(elements, widestNode/2) {
		level = append(level, &node{keys: keys})
	}
	for len(level) > 1 {
		var above []*node
		for children := range slices.Chunk(level, widestNode/2) {
			above = append(above, parentOf(children...))
		}
		level = above
	}
	return level[0]
}

func parentOf(children ...*node) *node {
	n := &node{children: children}
	for _, child := range children {
		n.keys = append(n.keys, child.keys[0])
	}
	return n
}

// search returns the place of v in a leaf, or else that of the child which covers it.
func (n *node) search(v Value) (place int, found bool) {
	place, found = slices.BinarySearchFunc(n.keys, v, Compare)
	if n.children != nil && !found {
		place = max(place-1, 0)
	}
	return place, found
}

func (n *node) has(v Value) bool {
	for {
		place, found := n.search(v)
		if n.children == nil {
			return found
		}
		n = n.children[place]
	}
}

// insert returns a copy of n with an element that it lacks. If that is too wide,
// it returns two halves.
func (n *node) insert(v Value) (left, right *node) {
	place, _ := n.search(v)
	grown := &node{}
	if n.children == nil {
		grown.keys = slices.Concat(n.keys[:place], []Value{v}, n.keys[place:])
	} else {
		grown.keys, grown.children = slices.Clone(n.keys), slices.Clone(n.children)
		first, second := n.children[place].insert(v)
		grown.keys[place], grown.children[place] = first.keys[0], first
		if second != nil {
			grown.keys = slices.Insert(grown.keys, place+1, second.keys[0])
			grown.children = slices.Insert(grown.children, place+1, second)
		}
	}
	if len(grown.keys) <= widestNode {
		return grown, nil
	}
	half := len(grown.keys) / 2
	left, right = &node{keys: grown.keys[:half]}, &node{keys: grown.keys[half:]}
	if grown.children != nil {
		left.children, right.children = grown.children[:half], grown.children[half:]
	}
	return left, right
}

// remove returns a copy of n without an element that it has, or nil if nothing is left.
func (n *node) remove(v Value) *node {
	place, _ := n.search(v)
	if n.children != nil {
		if child := n.children[place].remove(v); child != nil {
			shrunk := &node{keys: n.keys, children: slices.Clone(n.children)}
			shrunk.children[place] = child
			return shrunk
		}
	}
	if len(n.keys) == 1 {
		return nil
	}
	shrunk := &node{keys: slices.Concat(n.keys[:place], n.keys[place+1:])}
	if n.children != nil {
		shrunk.children = slices.Concat(n.children[:place], n.children[place+1:])
	}
	return shrunk
}

func (n *node) appendTo(elements []Value) []Value {
	if n.children == nil {
		return append(elements, n.keys...)
	}
	for _, child := range n.children {
		elements = child.appendTo(elements)
	}
	return elements
}

// asTree gives an explicit set that is not empty its tree, and returns where that is kept.
func (v Value) asTree() *rareParts {
	o := v.object
	if o.rare == nil {
		o.rare = &rareParts{}
	}
	if o.rare.tree == nil {
		o.rare.tree = buildTree(o.items)
		o.rare.size = len(o.items)
	}
	if o.rare.family.isStale(o.rare.size) {
		o.rare.family = newFamily(v.Elements())
	}
	return o.rare
}

func treeSet(parts rareParts, hash uint64) Value {
	both := &struct {
		object
		rareParts
	}{object{kind: Set, hash: hash}, parts}
	both.rare = &both.rareParts
	return Value{object: &both.object}
}

func (v Value) with(element Value) Value {
	old := v.asTree()
	if v.Has(element) {
		return v
	}
	root, second := old.tree.insert(element)
	if second != nil {
		root = parentOf(root, second)
	}
	old.family.add(element)
	parts := rareParts{tree: root, size: old.size + 1, family: old.family, growth: old.grow(element)}
	return treeSet(parts, v.Hash()+mix(element.Hash()))
}

func (v Value) without(element Value) Value {
	old := v.asTree()
	if !v.Has(element) {
		return v
	}
	parts := rareParts{tree: old.tree.remove(element), size: old.size - 1, family: old.family, growth: old.grow(Value{})}
	return treeSet(parts, v.Hash()-mix(element.Hash()))
}

// A growth is the last few changes that led to a set.
type growth struct {
	from    *node
	added   Value // undefined if an element was removed
	earlier *growth
	length  int
}

func (r *rareParts) grow(added Value) *growth {
	const longest = 16
	g := &growth{from: r.tree, added: added, length: 1}
	if r.growth != nil && r.growth.length < longest {
		g.earlier = r.growth
		g.length += r.growth.length
	}
	return g
}

// AddedSince returns elements among which are all that v has and old lacks, if
// that is known without looking at the rest.
func (v Value) AddedSince(old Value) (added []Value, known bool) {
	if v == old {
		return nil, true
	}
	if v.object.rare == nil || old.object == nil || old.object.rare == nil {
		return nil, false
	}
	for g := v.object.rare.growth; g != nil; g = g.earlier {
		if g.added.IsDefined() && v.Has(g.added) {
			added = append(added, g.added)
		}
		if g.from == old.object.rare.tree {
			return added, true
		}
	}
	return nil, false
}
