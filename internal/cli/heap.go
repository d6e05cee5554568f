package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector lets a small heap grow by a fixed room between collections. A check
// against a user's spec keeps little and makes much garbage, and at Go's usual pace
// would spend a fifth of its time collecting. Other checks keep nearly all that they
// allocate, and gain nothing from an early collection.
//
// Go takes the room as a share of the live heap, so it is set anew after each collection.
func paceCollector() {
	const room, usualPercent, mostPercent = 64 << 20, 100, 1600
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(min(max(100*room/max(live[0].Value.Uint64(), 1), usualPercent), mostPercent)))
	garbage := new([64]byte) // a smaller one could share its memory with live data
	runtime.AddCleanup(garbage, func(struct{}) { paceCollector() }, struct{}{})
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
