package tla

import (
	"time"

	"github.com/tracecheck/tracecheck/spec/tla/internal/profile"
)

// A Conjunct is a part of an action, an invariant or a property.
type Conjunct struct {
	Place
	Definition string // the name of the one that it stands in
}

// A Cost is what one conjunct has taken, without the conjuncts that ran within it.
type Cost struct {
	Conjunct
	Runs int
	Time time.Duration
}

// Profile returns the cost of each conjunct that r's runs have evaluated, in no order.
// It needs [ReplayOptions.Profile].
func (r *Replayer) Profile() (costs []Cost) {
	if !r.isProfiled {
		return nil
	}
	for _, site := range r.system.Evaluator.Meter().Sites {
		if site.Runs > 0 {
			costs = append(costs, Cost{Conjunct: r.model.conjunctOf(site), Runs: site.Runs, Time: site.Time})
		}
	}
	return costs
}

func (m *Model) conjunctOf(site *profile.Site) Conjunct {
	return Conjunct{Place: placeOf(site.Span), Definition: m.spec.DefinitionAt(site.Span)}
}

// keepPace notes the work of a line, given all that the replayer had done before it.
func (r *Run) keepPace(workBefore int) {
	sys := r.replayer.system
	site := sys.KeepPace(&r.pace, sys.Evaluator.TotalWork()-workBefore)
	if site != nil && r.replayer.onSlowing != nil {
		r.replayer.onSlowing(r.replayer.model.conjunctOf(site))
	}
}
