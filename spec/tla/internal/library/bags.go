package library

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A bag is a function from its elements to how many copies it has of each.

var bags = []*Operator{
	unary("IsABag", func(v value.Value) value.Value { return value.Bool(isABag(v)) }),
	unary("BagToSet", value.Value.Domain),
	unary("SetToBag", setToBag),
	unary("BagCardinality", bagCardinality),
	unary("BagUnion", bagUnion),
	binary("CopiesIn", copiesIn),
	binary("(+)", addBags),
	binary("(-)", subtractBags),
	operator("BagOfAll", bagOfAll, 1, 0),
}

var bagsExt = []*Operator{
	binary("BagAdd", func(bag, element value.Value) value.Value { return addCopies(bag, element, value.Int(1)) }),
	binary("BagRemove", func(bag, element value.Value) value.Value {
		return subtractBags(bag, setToBag(value.Singleton(element)))
	}),
	operator("FoldBag", foldBag, 2, 0, 0),
}

var counts = value.InfiniteSet(
	func(v value.Value) bool { return v.Kind() == value.Integer && v.Int() > 0 },
	func() string { return `Nat \ {0}` },
)

// isABag is false, as in TLC, of a value that is no function.
func isABag(v value.Value) bool { return v.Kind() == value.Function && v.MapsInto(counts) }

func setToBag(set value.Value) value.Value {
	return value.NewFunction(set, slices.Repeat([]value.Value{value.Int(1)}, len(set.Elements())))
}

func copiesIn(element, bag value.Value) value.Value {
	if copies, found := bag.Lookup(element); found {
		return copies
	}
	return value.Int(0)
}

func bagCardinality(bag value.Value) value.Value {
	total := value.Int(0)
	if bag.IsEdited() && isABag(bag) {
		tally := bag.Tally()
		for i, copies := range tally.Domain().Elements() {
			total = add(total, multiply(copies, tally.Values()[i]))
		}
		return total
	}
	for _, copies := range bag.Values() {
		total = add(total, copies)
	}
	return total
}

func addCopies(bag, element, copies value.Value) value.Value {
	if old, found := bag.Lookup(element); found {
		return bag.Except(element, add(old, copies))
	}
	return value.Merge(bag, maplet(element, copies))
}

func addBags(a, b value.Value) value.Value {
	if b.DomainSize() > a.DomainSize() && isABag(a) && isABag(b) {
		a, b = b, a
	}
	sums := make([]value.Value, len(b.Values()))
	for i, element := range b.Domain().Elements() {
		sums[i] = add(copiesIn(element, a), b.Values()[i])
	}
	return value.Merge(value.NewFunction(b.Domain(), sums), a)
}

func subtractBags(a, b value.Value) value.Value {
	n := a.DomainSize()
	if !b.IsLazy() && isABag(a) && isABag(b) && b.DomainSize() <= n/4 {
		return removeCopies(a, b)
	}
	elements, kept := make([]value.Value, 0, n), make([]value.Value, 0, n)
	for i, element := range a.Domain().Elements() {
		if left := subtract(a.Values()[i], copiesIn(element, b)); left.Int() > 0 {
			elements, kept = append(elements, element), append(kept, left)
		}
	}
	return value.NewFunction(value.SortedSet(elements), kept)
}

// removeCopies is (-) for two proper bags. It edits the first, element by element.
func removeCopies(bag, removed value.Value) value.Value {
	for i, element := range removed.Domain().Elements() {
		if left := subtract(copiesIn(element, bag), removed.Values()[i]); left.Int() > 0 {
			bag = bag.Except(element, left)
		} else {
			bag = bag.Without(element)
		}
	}
	return bag
}

func bagUnion(set value.Value) value.Value {
	union := value.NewSequence(nil)
	for _, bag := range set.Elements() {
		union = addBags(union, bag)
	}
	return union
}

func bagOfAll(c *Context, v []value.Value, transform []Callback) value.Value {
	bag, image := v[0], value.NewSequence(nil)
	for i, element := range bag.Domain().Elements() {
		c.Spend(image.DomainSize())
		image = addCopies(image, transform[0](element), bag.Values()[i])
	}
	return image
}

func foldBag(c *Context, v []value.Value, combine []Callback) value.Value {
	result, bag := v[0], v[1]
	for i, element := range bag.Domain().Elements() {
		for range bag.Values()[i].Int() {
			c.Spend(1)
			result = combine[0](result, element)
		}
	}
	return result
}
