package trace

import (
	"time"

	"github.com/tracecheck/tracecheck/trace/internal/timestamp"
)

// A Clock makes the times in the logs of one run comparable. Some things cannot
// be told from one record: the unit of a number that counts from the start of
// the run, or whether it matters which zone "CST" is. So Readers that share a
// Clock tell it what they meet, and [Clock.Settle] draws the conclusion.
//
// The zero Clock is ready for use. With a nil Clock each time is read by itself.
type Clock struct {
	clock timestamp.Clock
}

// Settle reports whether times have been misread, so that the logs must be
// read again. The error is for times that cannot be compared.
func (c *Clock) Settle() (again bool, err error) { return c.clock.Settle() }

// Unit returns the unit that [Clock.Settle] has given to every number, or 0.
func (c *Clock) Unit() time.Duration { return c.clock.Unit() }
