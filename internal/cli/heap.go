package cli

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector lets a small heap grow by a fixed room between collections. A check
// against a user's spec keeps little and makes much garbage, and at Go's usual pace
// would spend a fifth of its time collecting.
func paceCollector() {
	const room, usualPercent, mostPercent = 32 << 20, 100, 800
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(min(max(100*room/max(live[0].Value.Uint64(), 1), usualPercent), mostPercent)))
}
