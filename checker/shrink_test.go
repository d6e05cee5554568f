package checker_test

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/trace"
)

// A countdown is a context that ends once it has been asked a number of times.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestAnInterruptedShrinkReturnsTheSmallestLogSoFar(t *testing.T) {
	log := script("P a 1; P b 1; P c 1; P a 2; P b 2; P c 2; P a 3; P b 3; P c 3; V a 1 x")
	opts := checker.Options{Settings: trace.Settings{Acceptors: abc}}
	sizes := map[int]bool{}
	for patience := range int64(60) {
		ctx := &countdown{Context: t.Context()}
		ctx.left.Store(patience)
		records, err := checker.Shrink(ctx, opts, streams(log)...)
		if records == nil || !errors.Is(err, context.Canceled) {
			continue
		}
		sizes[len(records)] = true
		if r := check(t, checker.Options{}, ndjson(trace.Settings{}, records)); len(r.Violations) == 0 {
			t.Errorf("after %d checks of the context, the log passes: %v", patience, records)
		}
	}
	if len(sizes) < 2 {
		t.Errorf("the interrupted searches returned logs of the sizes %v, want several", sizes)
	}
}
