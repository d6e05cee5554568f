package checker

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/trace"
)

// activity is which acceptors of a group have taken steps, and of what kind.
type activity struct {
	seen    map[*ledger.Config]ledger.Set
	config  *ledger.Config // of the last move
	active  ledger.Set     // seen[config]
	actions uint32         // a bit for each
}

func (a *activity) note(m *move) {
	a.actions |= 1 << (m.action & 31)
	if m.Config != a.config || !a.active.Has(m.a) {
		a.add(m)
	}
}

func (a *activity) has(action trace.Action) bool { return a.actions&(1<<action) != 0 }

func (a *activity) add(m *move) {
	if m.a < 0 && a.config == m.Config {
		return
	}
	if a.seen == nil {
		a.seen = map[*ledger.Config]ledger.Set{}
	}
	a.config, a.active = m.Config, a.seen[m.Config]
	if m.a >= 0 {
		a.active |= ledger.Only(m.a)
	}
	a.seen[m.Config] = a.active
}

// caveats says what a valid run gave no chance to check.
func (c *Checker) caveats() (caveats []string) {
	r := &c.result
	if len(c.order) == 0 {
		return nil
	}
	if p := paxosOf(c.order[0]); p != nil {
		learns := slices.ContainsFunc(c.order, func(g *group) bool { return paxosOf(g).activity.has(trace.Learn) })
		switch {
		case r.Votes == 0:
			caveats = append(caveats, p.words.noVotes)
		case !learns:
			caveats = append(caveats, p.words.noLearns)
		}
		if silent := c.silentAcceptors(); silent != nil {
			caveats = append(caveats, "the log has no step of "+p.nodeNames(silent))
		}
	}
	switch unchosen := r.Instances - r.Chosen; {
	case r.Chosen == 0 && r.Votes > 0:
		caveats = append(caveats, "no quorum chose a value in the log, so there was none to contradict")
	case r.Chosen > 0 && unchosen > r.Chosen:
		caveats = append(caveats, fmt.Sprintf("most instances (%d of %d) chose no value in the log", unchosen, r.Instances))
	}
	return caveats
}

// silentAcceptors returns those that have no step in any group.
func (c *Checker) silentAcceptors() []string {
	active := map[string]bool{}
	for _, g := range c.order {
		activity := &paxosOf(g).activity
		for config, members := range activity.seen {
			for a, name := range config.Members {
				active[name] = active[name] || members.Has(a) || activity.has(trace.WholeState)
			}
		}
	}
	maps.DeleteFunc(active, func(_ string, hasStep bool) bool { return hasStep })
	return slices.Sorted(maps.Keys(active))
}
