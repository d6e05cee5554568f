package interpret

import (
	"hash/maphash"

	"github.com/tracecheck/tracecheck/spec"
)

// repeats has the steps of some short lines of the batch in hand. A log with no times
// says the same few things again and again, and each is then read and stored once.
type repeats struct {
	seed  maphash.Seed
	slots [256]repeat
}

type repeat struct {
	line string
	step *spec.Step
}

// slotFor returns where a line is kept if it is, or nil if it cannot be. The receiver may be nil.
func (r *repeats) slotFor(line string) *repeat {
	const longest = 80
	if r == nil || len(line) > longest {
		return nil
	}
	return &r.slots[maphash.String(r.seed, line)%uint64(len(r.slots))]
}
