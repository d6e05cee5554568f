package paxos

import (
	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/trace"
)

// activity is which acceptors of a group have taken steps, and of what kind.
type activity struct {
	config  *ledger.Config                // of the last move
	active  ledger.Set                    // its members that have taken steps
	earlier map[*ledger.Config]ledger.Set // the same for other configs, which most groups never have
	actions uint32                        // a bit for each
}

func (a *activity) note(m *Move) {
	a.actions |= 1 << (m.action & 31)
	if m.Config != a.config {
		a.switchTo(m.Config)
	}
	if m.Member >= 0 {
		a.active |= ledger.Only(m.Member)
	}
}

func (a *activity) has(action trace.Action) bool { return a.actions&(1<<action) != 0 }

func (a *activity) switchTo(config *ledger.Config) {
	if a.config != nil {
		if a.earlier == nil {
			a.earlier = map[*ledger.Config]ledger.Set{}
		}
		a.earlier[a.config] = a.active
	}
	a.config = config
	a.active = a.earlier[config]
}

// report adds the activity to the coverage of the run.
func (a *activity) report(c *machine.Coverage) {
	c.Learns = c.Learns || a.has(trace.Learn)
	note := func(config *ledger.Config, active ledger.Set) {
		for place, name := range config.Members {
			c.NoteAcceptor(name, active.Has(place) || a.has(trace.WholeState)) // a whole state speaks for all
		}
	}
	for config, active := range a.earlier {
		note(config, active)
	}
	if a.config != nil {
		note(a.config, a.active)
	}
}
