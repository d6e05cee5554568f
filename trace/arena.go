package trace

import (
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// An arena copies the strings of records out of a chunk, many to an allocation.
type arena struct {
	block []byte
	names [256]string // by their last byte
}

// name is keep for the few strings that come up all the time.
func (a *arena) name(s string) string {
	if s == "" {
		return ""
	}
	known := &a.names[s[len(s)-1]]
	if *known != s {
		*known = a.keep(s)
	}
	return *known
}

func (a *arena) keep(s string) string {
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
