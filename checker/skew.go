package checker

import (
	"context"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/trace"
)

// A skewWatch looks out for the promises and votes that a failed step lacked.
// If they turn up later, the order of the log may be all that is wrong.
type skewWatch struct {
	waiting []suspect
}

type suspect struct {
	*Violation
	metBy func(*trace.Record) bool
	time  time.Time
	order trace.Order
	left  int // how many more records to look at
}

const (
	mostSuspects = 1
	skewWindow   = 1 << 20
	// streamGrace is how long a report waits for more of a stream.
	streamGrace = 100 * time.Millisecond
)

func (w *skewWatch) watch(v *Violation, rec *trace.Record, order trace.Order) {
	if v.need != nil && v.need.metBy != nil && len(w.waiting) < mostSuspects {
		w.waiting = append(w.waiting, suspect{v, v.need.metBy, rec.Time, order, skewWindow})
	}
}

func (w *skewWatch) offer(rec *trace.Record) {
	for i := len(w.waiting) - 1; i >= 0; i-- {
		s := &w.waiting[i]
		met := rec.Group == s.Group && s.metBy(rec)
		if met {
			s.late = s.lateStep(rec)
		}
		s.left--
		if met || s.left == 0 {
			w.waiting = slices.Delete(w.waiting, i, i+1)
		}
	}
}

func (s *suspect) lateStep(later *trace.Record) *lateStep {
	late := &lateStep{at: later.Position}
	if s.order == trace.TimeOrder {
		late.by = later.Time.Sub(s.time)
	}
	return late
}

// readOn reads ahead after a pass has stopped. Errors there are of no interest.
func (w *skewWatch) readOn(ctx context.Context, p *pass) {
	if len(w.waiting) == 0 {
		return
	}
	if p.live {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, streamGrace)
		defer cancel()
	}
	stale := p.stale
	for _, c := range p.chains {
		for len(w.waiting) > 0 {
			if rec, _ := p.next(ctx, c); rec == nil {
				break
			}
		}
	}
	p.stale = stale
}
