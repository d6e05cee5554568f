//go:build !linux

package boltfile

// releasePages leaves it to the system to take back the pages of a mapped file.
func releasePages(uintptr, int64) {}

// readAhead leaves it to the system to read ahead in a mapped file.
func readAhead(uintptr, int64) {}
