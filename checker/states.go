package checker

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// This file works out the actions behind records that hold a state.

// acceptorState reads a changed (maxVBal, maxVal) as a vote, and a maxBal above
// that as a promise.
func (p *paxos) acceptorState(m *move) error {
	maxBal, err := p.ballot(m.rec.Ballot)
	if err != nil {
		return err
	}
	m.action, m.b = trace.IncreaseMaxBal, maxBal
	if !p.typeOK(m, m.rec.Ballot) {
		p.end(m)
		return nil
	}
	last := m.Stored(m.a)
	if logged := m.rec.State.LastVote; logged != nil {
		stored := last
		m.restart(trace.VoteFor)
		if err := p.aim(m, logged.Ballot, logged.Value); err != nil {
			return err
		}
		last = (ledger.Vote{Ballot: m.b, Value: m.v})
		if m.b == ledger.None {
			last.Value = ""
		}
		if last.Ballot != stored.Ballot || last.Value != stored.Value || logged.Ballot.IsNegative() {
			p.changedVote(m, logged.Ballot, stored, maxBal)
			p.end(m)
		}
	}

	m.restart(trace.IncreaseMaxBal)
	m.b = maxBal
	isPromise := m.Less(last.Ballot, maxBal)
	moved := maxBal != m.was
	p.promise(m)
	if isPromise {
		p.lift(m)
	}
	if p.Partial && m.rec.State.LastVote != nil {
		m.Pin(m.a, last.Ballot)
		p.recheckBeliefs(m)
		if m.faults != nil && !isPromise && !moved {
			m.action = trace.AcceptorState
		}
	}
	if isPromise || moved || m.faults != nil {
		p.end(m)
	}
	if v := p.current(); v != nil && moved { // its diff ends with the record
		x := &v.State[len(m.Members)+m.a]
		x.After = ballotTerm(m.Ballot(maxBal))
		x.Changed = x.Before.JSON != x.After.JSON
	}
	return nil
}

func (p *paxos) changedVote(m *move, logged spec.Ballot, stored ledger.Vote, maxBal ledger.Bal) {
	voters, _ := m.Tally(m.b, m.v)
	vote := ledger.Vote{Ballot: m.b, Value: m.v, At: m.at}
	switch older := m.b == ledger.None || voters.Has(m.a) || p.Partial; {
	case m.Less(m.b, stored.Ballot) && older && !logged.IsNegative():
		// The lost vote stays in votes: others may have counted it.
		m.action = trace.AcceptorState
		if p.opts.checks(Next) {
			m.fail(spec.NextNoAction, m.vanished(m.a, stored))
		}
		if m.b == ledger.None {
			vote = ledger.Vote{}
		}
	case !p.typeOK(m, logged):
		return
	case m.Less(maxBal, m.b) && !voters.Has(m.a):
		m.action = trace.AcceptorState
		p.jump(m, []change{{a: m.a, maxBal: maxBal, added: []ledger.Vote{vote}}}, true)
	default:
		p.vote(m)
	}
	m.Store(m.a, vote)
}

// A change is how a state differs for one member.
type change struct {
	a           int
	maxBal      ledger.Bal
	added, lost []ledger.Vote
}

func (p *paxos) wholeState(m *move) error {
	m.a = -1
	if p.Partial {
		if err := p.adopt(m); err != nil {
			return err
		}
	}
	changes, err := p.changes(m, m.rec.State.State)
	if err != nil {
		return err
	}
	switch {
	case len(changes) == 0:
	case !m.becomeAction(changes):
		p.jump(m, changes, true)
	case m.action == trace.VoteFor:
		p.vote(m)
	default:
		p.promise(m)
		p.lift(m)
	}
	p.end(m)
	return nil
}

// becomeAction makes m the one action that has these changes, if there is one.
func (m *move) becomeAction(changes []change) bool {
	if len(changes) != 1 {
		return false
	}
	switch c := changes[0]; {
	case len(c.lost) == 0 && len(c.added) == 0:
		m.action = trace.IncreaseMaxBal
	case len(c.lost) == 0 && len(c.added) == 1 && c.added[0].Ballot == c.maxBal:
		m.action, m.v = trace.VoteFor, c.added[0].Value
	default:
		return false
	}
	m.a, m.b = changes[0].a, changes[0].maxBal
	m.was = m.MaxBal[m.a]
	return true
}

// mentioned returns the acceptors that a state gives a variable of.
func mentioned(s spec.State) []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(s.Votes)), maps.Keys(s.MaxBal))
	slices.Sort(names)
	return slices.Compact(names)
}

// changes compares a state with the instance's. What breaks TypeOK and cannot
// be applied is left out.
func (p *paxos) changes(m *move, s spec.State) (changes []change, err error) {
	for _, name := range mentioned(s) {
		c := change{a: m.Place(name)}
		if c.a < 0 {
			m.fail(spec.TypeOK, finding{cause: undeclaredAcceptor, node: name})
			continue
		}
		c.maxBal = m.MaxBal[c.a]
		if logged, ok := s.MaxBal[name]; ok && logged.IsNegative() {
			m.fail(spec.TypeOK, finding{cause: badBallot, node: name, logged: logged})
		} else if ok {
			c.maxBal, err = p.ballot(logged)
			if err != nil {
				return nil, err
			}
		}
		if votes, ok := s.Votes[name]; ok {
			if err := p.compareVotes(m, &c, votes); err != nil {
				return nil, err
			}
		}
		if c.maxBal != m.MaxBal[c.a] || c.added != nil || c.lost != nil {
			changes = append(changes, c)
		}
	}
	return changes, nil
}

func (p *paxos) compareVotes(m *move, c *change, votes []spec.Vote) error {
	listed := make(map[ledger.Vote]bool, len(votes))
	for _, logged := range votes {
		b, err := p.ballot(logged.Ballot)
		if err != nil {
			return err
		}
		vote := ledger.Vote{Ballot: b, Value: p.value(logged.Value)}
		if m.Less(b, m.First()) {
			m.fail(spec.TypeOK, finding{cause: badBallot, node: m.Members[c.a], logged: logged.Ballot})
			continue
		}
		if voters, _ := m.Tally(b, vote.Value); !voters.Has(c.a) && !listed[vote] {
			c.added = append(c.added, vote)
			if !p.allows(vote.Value) {
				m.fail(spec.TypeOK, finding{cause: undeclaredValue, node: m.Members[c.a], value: vote.Value})
			}
		}
		listed[vote] = true
	}
	if len(listed)-len(c.added) < m.VoteCount(c.a) {
		for vote := range m.Votes(c.a) {
			if !listed[ledger.Vote{Ballot: vote.Ballot, Value: vote.Value}] {
				c.lost = append(c.lost, vote)
			}
		}
	}
	return nil
}

// jump applies changes that are no single action.
func (p *paxos) jump(m *move, changes []change, illegal bool) {
	if illegal && p.opts.checks(Next) {
		m.fail(spec.NextNoAction, m.whyNoAction(changes))
	}
	lost := map[ledger.Vote]ledger.Set{}
	for _, c := range changes {
		for _, vote := range c.lost {
			lost[vote] |= ledger.Only(c.a)
		}
		for _, vote := range slices.Concat(c.lost[:min(2, len(c.lost))], c.added[:min(2, len(c.added))]) {
			m.focus = append(m.focus, spec.Vote{Ballot: m.Ballot(vote.Ballot), Value: vote.Value})
		}
	}
	m.before = m.picture(m.focus)
	held, chosen := p.invariants(m, illegal || !p.reordered), slices.Clone(m.Chosen)

	if len(lost) > 0 {
		m.Retain(func(a int, vote ledger.Vote) bool { return !lost[vote].Has(a) })
		if len(chosen) > 0 && len(m.Chosen) == 0 {
			p.result.Chosen--
		}
	}
	for _, c := range changes {
		for _, vote := range c.added {
			p.addVote(m, c.a, vote.Ballot, vote.Value)
		}
		m.SetMaxBal(c.a, c.maxBal, m.at)
	}

	p.keptInvariants(m, held)
	if !valuesOf(chosen).Step(valuesOf(m.Chosen)) && p.opts.checks(Refinement) {
		m.fail(spec.ConsensusNext, m.whyChosenChanged(chosen))
	}
}

func valuesOf(votes []ledger.Vote) (values spec.Consensus) {
	for _, vote := range votes {
		values = append(values, vote.Value)
	}
	return values
}

// adopt takes the variables that a partial log gives for the first time as its
// start, which only has to satisfy the invariants.
func (p *paxos) adopt(m *move) error {
	start := spec.State{Votes: maps.Clone(m.rec.State.Votes), MaxBal: maps.Clone(m.rec.State.MaxBal)}
	maps.DeleteFunc(start.Votes, func(name string, _ []spec.Vote) bool { a := m.Place(name); return a < 0 || m.Listed.Has(a) })
	maps.DeleteFunc(start.MaxBal, func(name string, _ spec.Ballot) bool { a := m.Place(name); return a < 0 || m.Known.Has(a) })
	changes, err := p.changes(m, start)
	if err != nil {
		return err
	}
	m.faults = nil // the whole state is typed again after this
	for i := range changes {
		c := &changes[i]
		_, given := start.MaxBal[m.Members[c.a]]
		c.lost, c.maxBal = nil, m.Max(c.maxBal, m.MaxBal[c.a])             // those are steps, and are judged after this
		c.added = slices.DeleteFunc(c.added, func(vote ledger.Vote) bool { // and so is a vote that can be neither old nor new
			return m.Less(vote.Ballot, m.MaxBal[c.a]) && !m.MayHaveVoted(vote.Ballot).Has(c.a)
		})
		for _, vote := range c.added {
			if later, _ := p.ballot(m.rec.State.MaxBal[m.Members[c.a]]); !given && (!m.Known.Has(c.a) || !m.Less(later, vote.Ballot)) {
				c.maxBal = m.Max(c.maxBal, vote.Ballot)
			}
		}
	}
	if len(changes) > 0 {
		p.assumes(m)
		p.jump(m, changes, false)
	}
	held := p.invariants(m, len(start.MaxBal) > 0 && !p.reordered)
	for name, logged := range start.MaxBal {
		b, _ := p.ballot(logged) // changes has seen it
		a := m.Place(name)
		p.pin(m, a, b)
		if p.isWide(m.Name) && !slices.ContainsFunc(start.Votes[name], func(v spec.Vote) bool { return v.Ballot == logged }) && m.Less(m.HighestVote(a).Ballot, b) {
			from, _ := ledger.Number(m.Name)
			p.ledger.Lift(m.Instance, a, from, b, m.at) // no vote set it, so a promise did
		}
	}
	for name := range start.Votes {
		m.List(m.Place(name))
	}
	p.keptInvariants(m, held)
	if len(changes) > 0 || m.faults != nil {
		p.end(m)
		m.restart(trace.WholeState)
	}
	return nil
}

// asAction returns the action record that does what a whole state does, if
// there is one, and otherwise the record itself.
func (p *paxos) asAction(rec *trace.Record) *trace.Record {
	if rec.Action != trace.WholeState {
		return rec
	}
	in, err := p.instance(rec.Instance)
	if err != nil {
		return rec
	}
	m := &move{Instance: in, rec: rec, a: -1}
	changes, err := p.changes(m, rec.State.State)
	if err != nil || m.faults != nil || !m.becomeAction(changes) || p.Partial && !(m.Known&m.Listed).Has(m.a) {
		return rec
	}
	action := *rec
	action.Action = m.action
	action.Acceptor = m.Members[m.a]
	action.Ballot = m.Ballot(m.b)
	action.State = nil
	for _, vote := range rec.State.Votes[action.Acceptor] {
		if m.action == trace.VoteFor && p.value(vote.Value) == m.v {
			action.Value = cmp.Or(action.Value, vote.Value)
		}
	}
	return &action
}
