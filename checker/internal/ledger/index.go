package ledger

import (
	"hash/maphash"
	"iter"

	"github.com/tracecheck/tracecheck/checker/internal/spill"
)

// An index finds the id of an instance by its name. It holds no names and no
// pointers. Names that are numbers and lie close together, as slots do, index
// an array. Other names go in a hash table, which is slower because each use of
// it misses the processor's cache.
type index struct {
	count int

	dense []uint32 // the id of each number from base, plus one; 0 is free
	base  uint64

	slots []uint64 // 32 bits of hash, and an id plus one; 0 is free
	used  int

	budget *spill.Budget
}

var seed = maphash.MakeSeed()

func hashOf(name string) uint64 { return maphash.String(seed, name) >> 32 }

// home returns the slot at which the search for a hash starts. It comes from the
// top bits of the hash, so that growing walks the old and the new table in order.
func (x *index) home(hash uint64) int {
	return int(hash * uint64(len(x.slots)) >> 32)
}

// after returns the slot to try next.
func (x *index) after(i int) int {
	if i+1 == len(x.slots) {
		return 0
	}
	return i + 1
}

// candidates yields the ids that may have the name.
func (x *index) candidates(name string) iter.Seq[int] {
	return func(yield func(int) bool) {
		n, numbered := Number(name)
		offset := n - x.base
		if numbered && offset < uint64(len(x.dense)) && x.dense[offset] != 0 {
			yield(int(x.dense[offset]) - 1)
			return
		}
		if x.used == 0 {
			return
		}
		hash := hashOf(name)
		for i := x.home(hash); x.slots[i] != 0; i = x.after(i) {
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
	if numbered && x.dense == nil {
		x.base = n - min(n, slack)
	}
	if !numbered || n-x.base > uint64(2*x.count+slack) {
		x.addHashed(name)
		return
	}
	for uint64(len(x.dense)) <= n-x.base {
		x.dense = append(x.dense, 0)
	}
	x.dense[n-x.base] = uint32(x.count)
}

func (x *index) addHashed(name string) {
	x.used++
	most, grown := len(x.slots)*3/4, 2*len(x.slots)
	if x.budget.IsShort() { // a fuller table is slower, but smaller
		most, grown = len(x.slots)*7/8, len(x.slots)*5/4
	}
	if x.used > most {
		old := x.slots
		x.slots = make([]uint64, max(8, grown))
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
		i = x.after(i)
	}
	x.slots[i] = slot
}
