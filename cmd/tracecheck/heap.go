package main

import (
	"os"
	"runtime/debug"
)

// tuneHeap suits the heap to a long run. Nearly all that such a run allocates
// stays in use, so collecting less often costs little memory.
func tuneHeap() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(200)
	}
	useHugePages()
}
