package ledger

import (
	"hash/maphash"
	"iter"
	"math/bits"
)

// An index finds the id of an instance by its name. It holds no names and no
// pointers. Numbers that lie close together, as slots do, are places in a row.
// Other names go in a hash table, whose every use misses the cache.
type index struct {
	count int

	row  []uint32 // the id of each number from base, plus one; 0 is free
	base uint64

	slots []uint64 // 32 bits of hash, and an id plus one; 0 is free
	used  int
}

var seed = maphash.MakeSeed()

func hashOf(name string) uint64 { return maphash.String(seed, name) >> 32 }

// home is taken from the top of the hash, so that growing walks both tables in order.
func (x *index) home(hash uint64) int {
	return int(hash >> (32 - bits.TrailingZeros(uint(len(x.slots)))))
}

// candidates yields the ids that may have the name.
func (x *index) candidates(name string) iter.Seq[int] {
	return func(yield func(int) bool) {
		if n, ok := Number(name); ok && n-x.base < uint64(len(x.row)) && x.row[n-x.base] != 0 {
			yield(int(x.row[n-x.base]) - 1)
			return
		}
		if x.used == 0 {
			return
		}
		hash := hashOf(name)
		for i := x.home(hash); x.slots[i] != 0; i = (i + 1) & (len(x.slots) - 1) {
			if x.slots[i]>>32 == hash && !yield(int(uint32(x.slots[i]))-1) {
				return
			}
		}
	}
}

// add gives a name the next id.
func (x *index) add(name string) {
	const slack = 64
	x.count++
	n, numbered := Number(name)
	if numbered && x.row == nil {
		x.base = n - min(n, slack)
	}
	if !numbered || n-x.base > uint64(2*x.count+slack) {
		x.addHashed(name)
		return
	}
	for uint64(len(x.row)) <= n-x.base {
		x.row = append(x.row, 0)
	}
	x.row[n-x.base] = uint32(x.count)
}

func (x *index) addHashed(name string) {
	x.used++
	if 4*x.used > 3*len(x.slots) {
		old := x.slots
		x.slots = make([]uint64, max(8, 2*len(old)))
		for _, slot := range old {
			if slot != 0 {
				x.put(slot)
			}
		}
	}
	x.put(hashOf(name)<<32 | uint64(x.count))
}

func (x *index) put(slot uint64) {
	i := x.home(slot >> 32)
	for x.slots[i] != 0 {
		i = (i + 1) & (len(x.slots) - 1)
	}
	x.slots[i] = slot
}

// A place is where an instance is: an offset in the archive, or else seated
// plus a seat.
type place uint64

const seated place = 1 << 63

// places has the place of each id, in pages so that growing leaves no garbage.
type places struct {
	pages [][]place
	count int
}

const pageSize = 1 << 10

func (p *places) at(id int) *place { return &p.pages[id/pageSize][id%pageSize] }

// grow adds an id and returns it.
func (p *places) grow() int {
	if p.count%pageSize == 0 {
		p.pages = append(p.pages, make([]place, 0, min(p.count, pageSize)))
	}
	last := &p.pages[len(p.pages)-1]
	*last = append(*last, 0)
	p.count++
	return p.count - 1
}
