package paxos

import (
	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/trace"
)

// activity is which acceptors of a group have taken steps, and of what kind.
type activity struct {
	seen    map[*ledger.Config]ledger.Set
	config  *ledger.Config // of the last move
	active  ledger.Set     // seen[config]
	actions uint32         // a bit for each
}

func (a *activity) note(m *Move) {
	a.actions |= 1 << (m.action & 31)
	if m.Config != a.config || !a.active.Has(m.Member) {
		a.add(m)
	}
}

func (a *activity) has(action trace.Action) bool { return a.actions&(1<<action) != 0 }

func (a *activity) add(m *Move) {
	if m.Member < 0 && a.config == m.Config {
		return
	}
	if a.seen == nil {
		a.seen = map[*ledger.Config]ledger.Set{}
	}
	a.config, a.active = m.Config, a.seen[m.Config]
	if m.Member >= 0 {
		a.active |= ledger.Only(m.Member)
	}
	a.seen[m.Config] = a.active
}

// report adds the activity to the coverage of the run.
func (a *activity) report(c *machine.Coverage) {
	c.Learns = c.Learns || a.has(trace.Learn)
	for config, members := range a.seen {
		for place, name := range config.Members {
			c.NoteAcceptor(name, members.Has(place) || a.has(trace.WholeState)) // a whole state speaks for all
		}
	}
}
