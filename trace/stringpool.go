package trace

import (
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A stringPool copies the strings of records out of a chunk, whose memory is
// used again. It puts many strings in each allocation.
type stringPool struct {
	block []byte
	names [256]string // by their last byte
}

// intern is like clone, for the few strings that come up all the time, such as
// the names of acceptors. It returns the earlier copy if it still has one.
func (a *stringPool) intern(s string) string {
	if s == "" {
		return ""
	}
	known := &a.names[s[len(s)-1]]
	if *known != s {
		*known = a.clone(s)
	}
	return *known
}

// clone returns a copy of s.
func (a *stringPool) clone(s string) string {
	const blockSize = 2 << 10 // what one string can keep alive
	if len(s) > blockSize/8 {
		return strings.Clone(s)
	}
	if len(s) > cap(a.block)-len(a.block) {
		a.block = make([]byte, 0, blockSize)
	}
	start := len(a.block)
	a.block = append(a.block, s...)
	return jsonv.View(a.block[start:])
}
