package trace

import (
	"context"

	"github.com/tracecheck/tracecheck/trace/internal/input"
)

// A batch is the records of one part of a log, on their way from the goroutine
// that makes them to the Reader. Its memory is used again for the next part.
type batch struct {
	input.Chunk // empty unless the log is read line by line

	guess  boundary      // what the parser assumed of the text before the batch
	parser *parser       // holds the records
	parsed chan struct{} // signals that the records are ready
	used   chan struct{} // signals that the Reader is done with them
}

func newBatch(d *readOptions) *batch {
	c := emptyBatch()
	c.parser = newParser(d)
	return c
}

// emptyBatch returns a batch that has no parser yet.
func emptyBatch() *batch {
	return &batch{parsed: make(chan struct{}, 1), used: make(chan struct{}, 1)}
}

// handOver gives the records of c to the Reader, and reports whether it got
// through them and wants more.
func (c *batch) handOver(ctx context.Context) bool {
	last := c.End != nil
	c.parsed <- struct{}{}
	if last {
		return false
	}
	return c.waitUntilUsed(ctx)
}

// waitUntilUsed reports whether the Reader got through the records of c.
func (c *batch) waitUntilUsed(ctx context.Context) bool {
	select {
	case <-c.used:
		return true
	case <-ctx.Done():
		return false
	}
}
