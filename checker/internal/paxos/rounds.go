package paxos

import (
	"cmp"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// settle notes the ballots that an event has chosen or killed. After a gap
// there is no telling which step did it.
func (p *Machine) settle(e observation) {
	o := &p.observer
	_, known := o.fates[e.Ballot]
	if e.Ballot.Valid() && e.Action != trace.Learn && (!known || e.Chose) && !slices.Contains(o.open, e.Ballot) {
		o.fates[e.Ballot], o.open = "", append(o.open, e.Ballot)
	}
	o.open = slices.DeleteFunc(o.open, func(b spec.Ballot) bool {
		fate := p.fate(e.in, e.in.Of(b))
		if fate != "" && (!o.afterGap && !e.lifted || e.Chose && b == e.Ballot) {
			fate += " at " + p.Place(e.At)
		}
		o.fates[b] = fate
		return fate != ""
	})
}

func (p *Machine) fate(in *ledger.Instance, b ledger.Bal) string {
	if v := in.ChosenIn(b); v != "" {
		return p.show(v) + " " + p.chosenWord()
	}
	if in.Dead(b) {
		return "died"
	}
	return ""
}

// tabulate sorts the moments into rounds.
func (p *Machine) tabulate(s *result.Story) {
	rounds := map[spec.Ballot]*result.Round{}
	for i := range s.Moments {
		m := &s.Moments[i]
		changed := slices.ContainsFunc(m.State, func(v result.Variable) bool { return v.Changed })
		if !changed || !m.Ballot.Valid() || m.Action == trace.Learn {
			continue
		}
		if rounds[m.Ballot] == nil {
			in := p.find(s.Instance)
			if in == nil { // it could not be read back from disk
				return
			}
			rounds[m.Ballot] = &result.Round{Ballot: m.Ballot, Fate: cmp.Or(p.observer.fates[m.Ballot], p.fate(in, in.Of(m.Ballot)), "open")}
		}
		rounds[m.Ballot].Steps = append(rounds[m.Ballot].Steps, m)
	}
	for _, r := range rounds {
		s.Rounds = append(s.Rounds, *r)
	}
	slices.SortFunc(s.Rounds, func(x, y result.Round) int { return x.Ballot.Compare(y.Ballot) })
}
