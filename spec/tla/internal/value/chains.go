package value

import "slices"

// chains is a hash table of the places of an index. Those with one hash are linked, from
// the last to the first. It holds no pointers, so it costs the collector nothing.
type chains struct {
	slots   []chain // a power of two; a collision takes the next free one
	taken   int
	earlier []int32 // for each place, the one before it in its chain, or -1
}

// A chain is the places whose hashes have the same low half.
type chain struct {
	hash        uint32
	last, count int32
}

// find returns the last place that may have a hash, or else -1, and how many there are.
func (c *chains) find(hash uint64) (last, count int) {
	if c.taken > 0 {
		if found := c.slot(uint32(hash)); found.count > 0 {
			return int(found.last), int(found.count)
		}
	}
	return -1, 0
}

// before returns the place that precedes one in its chain, or else -1.
func (c *chains) before(place int) int { return int(c.earlier[place]) }

// add files a place, which must be above all that it has.
func (c *chains) add(hash uint64, place int) {
	if c.taken >= len(c.slots)*3/4 {
		c.grow()
	}
	for len(c.earlier) <= place {
		c.earlier = append(doubledIfFull(c.earlier), -1)
	}
	s := c.slot(uint32(hash))
	if s.count == 0 {
		c.taken++
	} else {
		c.earlier[place] = s.last
	}
	*s = chain{uint32(hash), int32(place), s.count + 1}
}

// slot returns the chain of a hash, or the free slot where it belongs.
func (c *chains) slot(hash uint32) *chain {
	for i := int(hash); ; i++ {
		if s := &c.slots[i&(len(c.slots)-1)]; s.hash == hash || s.count == 0 {
			return s
		}
	}
}

func (c *chains) grow() {
	const fewestSlots = 16
	old := c.slots
	c.slots = make([]chain, max(2*len(old), fewestSlots))
	for _, s := range old {
		if s.count > 0 {
			*c.slot(s.hash) = s
		}
	}
}

// doubledIfFull makes room in a slice that only grows. Left to itself, append would copy a
// long one five times over.
func doubledIfFull[Item any](items []Item) []Item {
	if len(items) < cap(items) {
		return items
	}
	return slices.Grow(items, len(items))
}
