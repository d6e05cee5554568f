package value

import (
	"cmp"
	"strings"
)

// Compare is the total order of values. As in TLC, smaller sets and shorter tuples
// come first, and strings go by their ranks.
func Compare(a, b Value) int {
	if a.object == b.object {
		return cmp.Compare(a.number, b.number)
	}
	if order, isPlain := plainOrder(a.object, b.object); isPlain {
		return order
	}
	var c comparison
	return c.compare(a, b)
}

// plainOrder is Compare for two records, tuples or small sets, if their sizes, the names
// of their fields or a simple item decide it.
func plainOrder(x, y *object) (order int, isPlain bool) {
	if x.form != flatForm || y.form != flatForm || x.kind != y.kind {
		return 0, false
	}
	if len(x.items) != len(y.items) {
		return cmp.Compare(len(x.items), len(y.items)), true
	}
	if x.domain != y.domain {
		if x.domain == nil || y.domain == nil {
			return 0, false
		}
		if order, isPlain = plainOrder(x.domain, y.domain); order != 0 || !isPlain {
			return order, isPlain
		}
	}
	for i, a := range x.items {
		if b := y.items[i]; a != b {
			return cmp.Compare(a.number, b.number), a.number != b.number && a.object.kind < Function && a.object.kind == b.object.kind
		}
	}
	return 0, true
}

// Same reports whether two values are equal. Those of different kinds are not.
func Same(a, b Value) bool {
	return a == b || a.object != b.object && new(comparison).same(a, b)
}

// Equal is the = of TLA+. As in TLC, values of different kinds cannot be compared,
// unless one is a model value.
func Equal(a, b Value) bool {
	if a.object == b.object {
		return a.number == b.number
	}
	var c comparison
	return c.equal(a, b)
}

// A comparison remembers the large parts that it has found equal. A value may have one
// part exponentially many times, as after x' = <<x, x>>, and each is then compared once.
type comparison struct {
	work  int // the items that it has come to
	alike map[[2]*object]bool
}

func (c *comparison) isKnownAlike(x, y *object) bool {
	return c.alike != nil && c.alike[[2]*object{x, y}]
}

// noteAlike is given the work that had been done before x and y were compared.
func (c *comparison) noteAlike(x, y *object, workBefore int) {
	const worthRemembering = 256
	if c.work-workBefore < worthRemembering || workBefore == 0 {
		return
	}
	if c.alike == nil {
		c.alike = map[[2]*object]bool{}
	}
	c.alike[[2]*object{x, y}] = true
}

func (c *comparison) compare(a, b Value) int {
	x, y := a.object, b.object
	switch {
	case x.kind != y.kind:
		return cmp.Compare(x.kind, y.kind)
	case x != y && a.number == b.number && a.isUnranked():
		return strings.Compare(x.indirect.text, y.indirect.text)
	case x == y || x.kind < Function:
		return cmp.Compare(a.number, b.number)
	case c.isKnownAlike(x, y):
		return 0
	}
	m, n := len(x.items), len(y.items)
	if x.form != flatForm || y.form != flatForm {
		switch {
		case x.kind == Function:
			m, n = a.DomainSize(), b.DomainSize()
		case eitherIsUnlistable(a, b):
			return compareUnlisted(a, b)
		default:
			m, n = a.Size(), b.Size()
			if m == n {
				x, y = a.editable().object, b.editable().object
			}
		}
	}
	if m != n {
		return cmp.Compare(m, n)
	}
	workBefore := c.work
	c.work += n
	if x.domain != y.domain {
		if order := c.compare(a.Domain(), b.Domain()); order != 0 {
			return order
		}
	}
	order := c.compareItems(x, y, n)
	if order == 0 {
		c.noteAlike(x, y, workBefore)
	}
	return order
}

func (c *comparison) compareItems(x, y *object, n int) int {
	if x.form != treeForm && y.form != treeForm {
		others := y.list()
		for i, item := range x.list() {
			if item == others[i] {
				continue
			}
			if order := c.compare(item, others[i]); order != 0 {
				return order
			}
		}
		return 0
	}
	known := knownPrefix(x, y)
	for i := nextDifference(x, y, known, n); i < n; i = nextDifference(x, y, i+1, n) {
		if order := c.compare(x.at(i), y.at(i)); order != 0 {
			notePrefix(x, y, known, i)
			return order
		}
	}
	notePrefix(x, y, known, n)
	return 0
}

// nextDifference returns the first place from one on at which two objects of n items
// have some that are not identical, or else n.
func nextDifference(x, y *object, from, n int) int {
	return from + x.identicalRun(from, y, from, n-from)
}

func (c *comparison) same(a, b Value) bool {
	x, y := a.object, b.object
	if x.kind != y.kind || x.kind < Function {
		return a == b || a.number == b.number && a.isUnranked() && x.kind == y.kind && x.indirect.text == y.indirect.text
	}
	if g, h := x.hash.Load(), y.hash.Load(); g != h && g != 0 && h != 0 {
		return false
	}
	if x.kind == Set && eitherIsUnlistable(a, b) {
		return sameUnlisted(a, b)
	}
	return c.compare(a, b) == 0
}

func (c *comparison) equal(a, b Value) bool {
	checkComparable(a, b)
	x, y := a.object, b.object
	if !a.IsSequence() || !b.IsSequence() || x.length() != y.length() {
		return c.same(a, b)
	}
	if c.isKnownAlike(x, y) {
		return true
	}
	n, workBefore := x.length(), c.work
	c.work += n
	known := knownPrefix(x, y)
	for i := nextDifference(x, y, known, n); i < n; i = nextDifference(x, y, i+1, n) {
		if !c.equal(x.at(i), y.at(i)) {
			notePrefix(x, y, known, i)
			return false
		}
	}
	notePrefix(x, y, known, n)
	c.noteAlike(x, y, workBefore)
	return true
}

func checkComparable(a, b Value) {
	if x, y := a.object.kind, b.object.kind; x != y && x != Model && y != Model {
		Fail("%s cannot be compared with %s, since they are of different kinds", a, b)
	}
}
