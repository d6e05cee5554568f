package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector gives the heap room to grow between collections by what they cost,
// which Go's usual pace gets wrong at both ends. A check against a user's spec keeps
// little and makes much garbage, and would spend a fifth of its time collecting. Other
// checks keep mostly packed instances, which hold no pointers and cost nothing to keep,
// so to let that heap double would only waste memory.
//
// Go takes the room as a share of the live heap, so it is set anew after each collection.
func paceCollector() {
	if os.Getenv("GOGC") == "" {
		paceAfter(heapSizes{})
	}
}

func paceAfter(before heapSizes) {
	const leastPercent, mostPercent = 25, 800
	now := readHeapSizes()
	debug.SetGCPercent(int(min(max(100*now.room(before)/now.live, leastPercent), mostPercent)))
	garbage := new([64]byte) // a smaller one could share its memory with live data
	runtime.AddCleanup(garbage, paceAfter, now)
}

// heapSizes are in bytes, as of a collection.
type heapSizes struct {
	live      uint64
	scanned   uint64 // the part of that which has pointers
	allocated uint64 // since the start
}

func readHeapSizes() heapSizes {
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}, {Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(samples)
	return heapSizes{live: max(samples[0].Value.Uint64(), 1), scanned: samples[1].Value.Uint64(), allocated: samples[2].Value.Uint64()}
}

// room returns how far the heap may grow before the next collection. If most of what was
// allocated since the last is garbage, the same data would be scanned again and again, as
// with a large state of a user's spec. More room then saves most of that.
func (h heapSizes) room(before heapSizes) uint64 {
	const leastRoom, mostForGarbage = 32 << 20, 192 << 20
	room := max(leastRoom, min(h.live, 2*h.scanned))
	if h.live < before.live+(h.allocated-before.allocated)/4 {
		room = max(room, min(3*min(h.scanned, h.live), mostForGarbage))
	}
	return room
}

// defaultBudget leaves a tenth of the container's memory for what is not Go's to
// count, such as the program's code. It is 0 if there is no limit.
func defaultBudget() uint64 { return containerLimit() / 10 * 9 }

// limitHeap makes the collector keep within a budget, unless that is 0 or
// GOMEMLIMIT is lower.
func limitHeap(budget uint64) {
	const workingRoom = 32 << 20 // the checker allows this much under any budget
	if budget > 0 {
		debug.SetMemoryLimit(min(int64(max(budget, workingRoom)), debug.SetMemoryLimit(-1)))
	}
}
