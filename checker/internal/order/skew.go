package order

import (
	"time"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/trace"
)

// A SkewWatch looks out for the promises or votes that the first failed step
// lacked. If they turn up later, the order of the log may be all that is wrong.
type SkewWatch struct {
	// Late is the step that was found, or nil.
	Late *LateStep

	failed *machine.Fault // nil unless one is being looked out for
	time   time.Time      // of the failed step; zero unless the order is by time
	left   int            // how many more records to look at
}

// A LateStep is the record that would have supplied what a failed step lacked.
type LateStep struct {
	At trace.Position
	By time.Duration // how much later its time is, if the order is by time
}

// skewWindow is how many records after the failed step are looked at.
const skewWindow = 1 << 20

// Watch starts to look out for what a step lacked, if anything could supply that.
func (w *SkewWatch) Watch(failed *machine.Fault, at time.Time) {
	if failed.Lacks != nil && failed.Lacks.SatisfiedBy != nil {
		*w = SkewWatch{failed: failed, time: at, left: skewWindow}
	}
}

// Watching reports whether later records are of interest.
func (w *SkewWatch) Watching() bool { return w.failed != nil }

// Offer looks at a later record.
func (w *SkewWatch) Offer(rec *trace.Record) {
	if w.failed == nil {
		return
	}
	if rec.Group == w.failed.Group && w.failed.Lacks.SatisfiedBy(rec) {
		w.Late = &LateStep{At: rec.Position}
		if !w.time.IsZero() {
			w.Late.By = rec.Time.Sub(w.time)
		}
	}
	w.left--
	if w.Late != nil || w.left == 0 {
		w.failed = nil
	}
}
