package checker

import (
	"cmp"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A watcher is told what happens in one instance.
type watcher struct {
	group, instance string
	see             func(event)
	told            []ledger.Bal // the maxBal of each member as the watcher knows it
}

// An event is one action in the watched instance. Its pointers are valid only
// while it is being seen.
type event struct {
	at       trace.Position
	action   trace.Action
	acceptor string
	ballot   spec.Ballot
	value    spec.Value
	chose    bool // it made a value chosen
	record   *trace.Record

	// The machines with votes and maxBal set these.
	in       *ledger.Instance
	a        int  // the acceptor's place, or -1
	changed  bool // it changed maxBal[a] to its ballot, or added its vote, or both
	jumped   bool // it is no action, and in holds its outcome
	lifted   bool // it is a promise over many instances, logged some time ago
	illTyped bool // it breaks TypeOK

	// The others set these.
	text  string
	state []Variable
}

func (g *group) watches(instance string) bool {
	return g.watch != nil && g.watch.instance == instance && g.watch.group == g.name
}

// tellLifts tells of the promises over many instances that have reached an
// instance since its last step. Only each acceptor's latest matters.
func (p *paxos) tellLifts(in *ledger.Instance) {
	if !p.watches(in.Name) || in.Name == "" && in != p.unnamed {
		return
	}
	w := p.watch
	if w.told == nil {
		w.told = make([]ledger.Bal, len(in.Members))
	}
	var lifted []int
	for a, b := range in.MaxBal {
		if b != w.told[a] {
			lifted = append(lifted, a)
			w.told[a] = b
		}
	}
	slices.SortFunc(lifted, func(x, y int) int { return cmp.Compare(in.SetAt[x], in.SetAt[y]) })
	for _, a := range lifted {
		w.see(event{
			at: p.positions.unpack(in.SetAt[a]), action: trace.IncreaseMaxBal, acceptor: in.Members[a],
			ballot: in.Ballot(in.MaxBal[a]), in: in, a: a, changed: true, lifted: true,
		})
	}
}

// tell tells of a move that has been applied.
func (p *paxos) tell(m *move) {
	if !p.watches(m.Name) || m.Name == "" && m.Instance != p.unnamed {
		return
	}
	e := event{
		at: m.rec.Position, action: m.action, acceptor: m.rec.Acceptor, ballot: m.Ballot(m.b), value: m.v,
		record: m.rec, in: m.Instance, a: m.a, jumped: m.before != nil,
		illTyped: slices.ContainsFunc(m.faults, func(f fault) bool { return f.rule == spec.TypeOK }),
		chose:    len(m.Chosen) > 0 && m.Chosen[len(m.Chosen)-1].At == m.at && (m.added || m.before != nil),
	}
	if m.a >= 0 {
		e.acceptor, e.changed = m.Members[m.a], m.added || m.MaxBal[m.a] != m.was
	}
	copy(p.watch.told, m.MaxBal)
	p.watch.see(e)
}
