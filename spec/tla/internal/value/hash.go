package value

import "math/bits"

// Hash returns a number that is equal for values that are the Same. That of a large
// value is put together from those of its subtrees, so an edit costs one path.
func (v Value) Hash() uint64 {
	switch v.object {
	case integers:
		return mix(uint64(v.number) + 0x9e3779b97f4a7c15)
	case booleans:
		return mix(uint64(v.number) ^ 0x5851f42d4c957f2d)
	}
	h := v.object.hash.Load()
	if h == 0 {
		h = v.computeHash()
		v.object.hash.Store(h)
	}
	return h
}

func (v Value) computeHash() uint64 {
	const ofNoElements, ofASequence = 0xd1342543de82ef95, 0x2545f4914f6cdd1d
	if v.object.kind == Set {
		v = v.editable()
	}
	o := v.object
	switch {
	case o.kind == Function:
	case v.count() > MaxListed && isRun(v):
		low, high, _ := v.asRun()
		return Combine(Int(low).Hash(), Int(high).Hash())
	case !v.IsListable():
		return unlistedHash
	case o.form == treeForm:
		return ofNoElements + o.asTree().setHash()
	default:
		return ofNoElements + sumOfHashes(o.list())
	}
	var h uint64 = ofASequence
	if o.domain != nil {
		h = v.Domain().Hash()
	}
	if v.DomainSize() >= smallestTree {
		values, _ := o.asTree().sequenceHash()
		return Combine(h, values)
	}
	return combineAll(h, o.list())
}

// HashWith returns the hash of the record with the fields of v and some other values.
func (v Value) HashWith(values []Value) uint64 {
	if len(values) < smallestTree {
		return combineAll(v.Domain().Hash(), values)
	}
	record, fields := v.Like()
	copy(fields, values)
	return record.Hash()
}

// combineAll returns the hash of a small function, given that of its domain.
func combineAll(h uint64, values []Value) uint64 {
	for _, v := range values {
		h = Combine(h, v.Hash())
	}
	return h
}

func sumOfHashes(elements []Value) (sum uint64) {
	for _, element := range elements {
		sum += mix(element.Hash())
	}
	return sum
}

// setHash is a sum, so it does not depend on the shape of the tree.
func (n *node) setHash() uint64 {
	sum := n.hash.Load()
	if sum == 0 {
		sum = sumOfHashes(n.items)
		for _, c := range n.children {
			sum += c.setHash()
		}
		n.hash.Store(sum)
	}
	return sum
}

// sequenceHash reads the hashes of the items as the digits of a number, modulo a prime.
// So it depends on their order, and not on the shape of the tree. shift is the base to
// the power of their count.
func (n *node) sequenceHash() (hash, shift uint64) {
	const base = 0x0545f4914f6cdd1d
	if shift = n.shift.Load(); shift != 0 {
		return n.hash.Load(), shift
	}
	shift = 1
	for _, item := range n.items {
		hash, shift = multiplyAdd(hash, base, mix(item.Hash())), multiplyAdd(shift, base, 0)
	}
	for _, c := range n.children {
		digits, factor := c.sequenceHash()
		hash, shift = multiplyAdd(hash, factor, digits), multiplyAdd(shift, factor, 0)
	}
	n.hash.Store(hash)
	n.shift.Store(shift)
	return hash, shift
}

// multiplyAdd returns a*b + c modulo 2^61 - 1, which a and b are below.
func multiplyAdd(a, b, c uint64) uint64 {
	const prime = 1<<61 - 1
	high, low := bits.Mul64(a, b)
	return (high<<3 + low>>61 + low&prime + c%prime) % prime
}

// Combine extends the hash of a sequence by that of one more item.
func Combine(sequence, item uint64) uint64 { return mix(sequence*0x100000001b3 + item) }

func mix(h uint64) uint64 {
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}
