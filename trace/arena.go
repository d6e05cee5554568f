package trace

import (
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// An arena copies the strings of records out of a chunk, many to an allocation.
// Neighbouring records mostly repeat their names and values, and share a copy.
type arena struct {
	block  []byte
	recent [256]string
}

func (a *arena) keep(s string) string {
	const blockSize = 2 << 10 // what one string can keep alive
	if s == "" || len(s) > blockSize/8 {
		return strings.Clone(s)
	}
	recent := &a.recent[s[len(s)-1]+byte(len(s))*16+s[0]]
	if *recent == s {
		return *recent
	}
	if len(s) > cap(a.block)-len(a.block) {
		a.block = make([]byte, 0, blockSize)
	}
	start := len(a.block)
	a.block = append(a.block, s...)
	*recent = jsonv.View(a.block[start:])
	return *recent
}
