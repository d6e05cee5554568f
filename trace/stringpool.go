package trace

import (
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A stringPool copies the strings of records out of a chunk, whose memory is
// used again. It puts many strings in each allocation.
type stringPool struct {
	block []byte
	used  int         // of block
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
func (a *stringPool) clone(s string) string { return jsonv.View(append(a.take(len(s)), s...)) }

// quote returns a copy of s between quotation marks.
func (a *stringPool) quote(s string) string {
	text := append(a.take(len(s)+len(`""`)), '"')
	text = append(text, s...)
	return jsonv.View(append(text, '"'))
}

// take returns an empty slice with room for size bytes.
func (a *stringPool) take(size int) []byte {
	const blockSize = 2 << 10 // what one string can keep alive
	if size > blockSize/8 {
		return make([]byte, 0, size)
	}
	if size > blockSize-a.used || a.block == nil {
		a.block = make([]byte, blockSize)
		a.used = 0
	}
	start := a.used
	a.used += size
	return a.block[start:start:a.used]
}
