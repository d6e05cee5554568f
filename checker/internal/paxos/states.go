package paxos

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// This file works out the actions behind records that hold a state.

// acceptorState reads a changed (maxVBal, maxVal) as a vote, and a maxBal above
// that as a promise.
func (p *Machine) acceptorState(m *Move) error {
	maxBal, err := p.ballot(m.Record.Ballot)
	if err != nil {
		return err
	}
	m.action, m.Bal = trace.IncreaseMaxBal, maxBal
	if !p.TypeOK(m, m.Record.Ballot) {
		p.End(m)
		return nil
	}
	last := m.Stored(m.Member)
	if logged := m.Record.State.LastVote; logged != nil {
		stored := last
		m.restart(trace.VoteFor)
		if err := p.setOperands(m, logged.Ballot, logged.Value); err != nil {
			return err
		}
		last = (ledger.Vote{Ballot: m.Bal, Value: m.Value})
		if m.Bal == ledger.None {
			last.Value = ""
		}
		if last.Ballot != stored.Ballot || last.Value != stored.Value || logged.Ballot.IsNegative() {
			p.changedVote(m, logged.Ballot, stored, maxBal)
			p.End(m)
		}
	}

	m.restart(trace.IncreaseMaxBal)
	m.Bal = maxBal
	isPromise := m.Less(last.Ballot, maxBal)
	moved := maxBal != m.was
	p.Promise(m)
	if isPromise {
		p.PromiseAll(m)
	}
	if p.Partial && m.Record.State.LastVote != nil {
		m.Pin(m.Member, last.Ballot)
		p.recheckBeliefs(m)
		if m.Failures != nil && !isPromise && !moved {
			m.action = trace.AcceptorState
		}
	}
	if isPromise || moved || m.Failures != nil {
		p.End(m)
	}
	if v := p.Current(); v != nil && moved { // its diff ends with the record
		x := &v.State[len(m.Members)+m.Member]
		x.After = ballotTerm(m.Ballot(maxBal))
		x.Changed = x.Before.JSON != x.After.JSON
	}
	return nil
}

func (p *Machine) changedVote(m *Move, logged spec.Ballot, stored ledger.Vote, maxBal ledger.Bal) {
	voters, _ := m.Tally(m.Bal, m.Value)
	vote := ledger.Vote{Ballot: m.Bal, Value: m.Value, At: m.at}
	switch older := m.Bal == ledger.None || voters.Has(m.Member) || p.Partial; {
	case m.Less(m.Bal, stored.Ballot) && older && !logged.IsNegative():
		// The lost vote stays in votes: others may have counted it.
		m.action = trace.AcceptorState
		if p.Opts.Includes(result.Next) {
			m.fail(spec.NextNoAction, m.vanished(m.Member, stored))
		}
		if m.Bal == ledger.None {
			vote = ledger.Vote{}
		}
	case !p.TypeOK(m, logged):
		return
	case m.Less(maxBal, m.Bal) && !voters.Has(m.Member):
		m.action = trace.AcceptorState
		p.jump(m, []change{{a: m.Member, maxBal: maxBal, added: []ledger.Vote{vote}}}, true)
	default:
		p.Vote(m)
	}
	m.Store(m.Member, vote)
}

// A change is how a state differs for one member.
type change struct {
	a           int
	maxBal      ledger.Bal
	added, lost []ledger.Vote
}

func (p *Machine) wholeState(m *Move) error {
	m.Member = -1
	if p.Partial {
		if err := p.adopt(m); err != nil {
			return err
		}
	}
	changes, err := p.changes(m, p.votingState(m))
	if err != nil {
		return err
	}
	switch {
	case len(changes) == 0:
	case !m.becomeAction(changes):
		p.jump(m, changes, true)
	case m.action == trace.VoteFor:
		p.Vote(m)
	default:
		p.Promise(m)
		p.PromiseAll(m)
	}
	p.End(m)
	return nil
}

// votingState returns the whole state of m's record in the variables of Voting.
// Paxos.tla keeps only an acceptor's last vote. That stands for the votes known
// so far, up to its ballot, so that a higher one shows as lost.
func (p *Machine) votingState(m *Move) spec.State {
	logged := m.Record.State
	if logged.LastVotes == nil {
		return logged.State
	}
	state := spec.State{MaxBal: logged.MaxBal, Votes: map[string][]spec.Vote{}}
	for name, last := range logged.LastVotes {
		var votes []spec.Vote
		if !last.Ballot.IsNone() {
			votes = append(votes, last)
		}
		a := m.Place(name)
		b, err := p.ballot(last.Ballot)
		if a >= 0 && err == nil { // otherwise changes reports what is wrong
			for vote := range m.Votes(a) {
				if !m.Less(b, vote.Ballot) {
					votes = append(votes, spec.Vote{Ballot: m.Ballot(vote.Ballot), Value: vote.Value})
				}
			}
		}
		state.Votes[name] = votes
	}
	return state
}

// becomeAction makes m the one action that has these changes, if there is one.
func (m *Move) becomeAction(changes []change) bool {
	if len(changes) != 1 {
		return false
	}
	switch c := changes[0]; {
	case len(c.lost) == 0 && len(c.added) == 0:
		m.action = trace.IncreaseMaxBal
	case len(c.lost) == 0 && len(c.added) == 1 && c.added[0].Ballot == c.maxBal:
		m.action, m.Value = trace.VoteFor, c.added[0].Value
	default:
		return false
	}
	m.Member, m.Bal = changes[0].a, changes[0].maxBal
	m.was = m.MaxBal[m.Member]
	return true
}

// changes compares a state with the instance's. What breaks TypeOK and cannot
// be applied is left out.
func (p *Machine) changes(m *Move, s spec.State) (changes []change, err error) {
	for _, name := range machine.AcceptorsIn(s) {
		c := change{a: m.Place(name)}
		if c.a < 0 {
			m.fail(spec.TypeOK, Finding{Cause: UndeclaredAcceptor, node: name})
			continue
		}
		c.maxBal = m.MaxBal[c.a]
		if logged, ok := s.MaxBal[name]; ok && logged.IsNegative() {
			m.fail(spec.TypeOK, Finding{Cause: badBallot, node: name, logged: logged})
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

func (p *Machine) compareVotes(m *Move, c *change, votes []spec.Vote) error {
	listed := make(map[ledger.Vote]bool, len(votes))
	for _, logged := range votes {
		b, err := p.ballot(logged.Ballot)
		if err != nil {
			return err
		}
		vote := ledger.Vote{Ballot: b, Value: p.NormalValue(logged.Value)}
		if m.Less(b, m.First()) {
			m.fail(spec.TypeOK, Finding{Cause: badBallot, node: m.Members[c.a], logged: logged.Ballot})
			continue
		}
		if voters, _ := m.Tally(b, vote.Value); !voters.Has(c.a) && !listed[vote] {
			c.added = append(c.added, vote)
			if !p.Allows(vote.Value) {
				m.fail(spec.TypeOK, Finding{Cause: undeclaredValue, node: m.Members[c.a], Value: vote.Value})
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
func (p *Machine) jump(m *Move, changes []change, illegal bool) {
	if illegal && p.Opts.Includes(result.Next) {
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
	m.before = m.snapshot(m.focus)
	held, chosen := p.invariants(m, illegal || !p.Reordered), slices.Clone(m.Chosen)

	if len(lost) > 0 {
		m.Retain(func(a int, vote ledger.Vote) bool { return !lost[vote].Has(a) })
		if len(chosen) > 0 && len(m.Chosen) == 0 {
			p.Result.Chosen--
			p.chosen--
		}
	}
	for _, c := range changes {
		for _, vote := range c.added {
			p.addVote(m, c.a, vote.Ballot, vote.Value)
		}
		m.SetMaxBal(c.a, c.maxBal, m.at)
	}

	p.keptInvariants(m, held)
	if !valuesOf(chosen).Step(valuesOf(m.Chosen)) && p.Opts.Includes(result.Refinement) {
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
func (p *Machine) adopt(m *Move) error {
	start := spec.State{Votes: maps.Clone(p.votingState(m).Votes), MaxBal: maps.Clone(m.Record.State.MaxBal)}
	listsAllVotes := m.Record.State.LastVotes == nil
	maps.DeleteFunc(start.Votes, func(name string, _ []spec.Vote) bool {
		a := m.Place(name)
		return a < 0 || m.Listed.Has(a) || !listsAllVotes && m.Known.Has(a)
	})
	maps.DeleteFunc(start.MaxBal, func(name string, _ spec.Ballot) bool { a := m.Place(name); return a < 0 || m.Known.Has(a) })
	changes, err := p.changes(m, start)
	if err != nil {
		return err
	}
	m.Failures = nil // the whole state is typed again after this
	for i := range changes {
		c := &changes[i]
		_, given := start.MaxBal[m.Members[c.a]]
		c.lost, c.maxBal = nil, m.Max(c.maxBal, m.MaxBal[c.a])             // those are steps, and are judged after this
		c.added = slices.DeleteFunc(c.added, func(vote ledger.Vote) bool { // and so is a vote that can be neither old nor new
			return m.Less(vote.Ballot, m.MaxBal[c.a]) && !m.MayHaveVoted(vote.Ballot).Has(c.a)
		})
		for _, vote := range c.added {
			if later, _ := p.ballot(m.Record.State.MaxBal[m.Members[c.a]]); !given && (!m.Known.Has(c.a) || !m.Less(later, vote.Ballot)) {
				c.maxBal = m.Max(c.maxBal, vote.Ballot)
			}
		}
	}
	if len(changes) > 0 {
		p.assumes(m)
		p.jump(m, changes, false)
	}
	held := p.invariants(m, len(start.MaxBal) > 0 && !p.Reordered)
	for name, logged := range start.MaxBal {
		b, _ := p.ballot(logged) // changes has seen it
		a := m.Place(name)
		p.pin(m, a, b)
		if p.isWide(m.Name) && !slices.ContainsFunc(start.Votes[name], func(v spec.Vote) bool { return v.Ballot == logged }) && m.Less(m.HighestVote(a).Ballot, b) {
			from, _ := ledger.Number(m.Name)
			p.Ledger.Lift(m.Instance, a, from, b, m.at) // no vote set it, so a promise did
		}
	}
	for name := range start.Votes {
		if listsAllVotes {
			m.List(m.Place(name))
		} else {
			last, _ := p.ballot(m.Record.State.LastVotes[name].Ballot) // changes has seen it
			m.Pin(m.Place(name), last)
		}
	}
	p.keptInvariants(m, held)
	if len(changes) > 0 || m.Failures != nil {
		p.End(m)
		m.restart(trace.WholeState)
	}
	return nil
}

// AsAction returns the action record that does what a whole state does, if
// there is one, and otherwise the record itself.
func (p *Machine) AsAction(rec *trace.Record) *trace.Record {
	if rec.Action != trace.WholeState {
		return rec
	}
	in, err := p.instance(rec.Instance)
	if err != nil {
		return rec
	}
	m := &Move{Instance: in, Record: rec, Member: -1}
	state := p.votingState(m)
	changes, err := p.changes(m, state)
	if err != nil || m.Failures != nil || !m.becomeAction(changes) || p.Partial && !m.Known.Has(m.Member) {
		return rec
	}
	if p.Partial && rec.State.LastVotes == nil && !m.Listed.Has(m.Member) {
		return rec
	}
	action := *rec
	action.Action = m.action
	action.Acceptor = m.Members[m.Member]
	action.Ballot = m.Ballot(m.Bal)
	action.State = nil
	for _, vote := range state.Votes[action.Acceptor] {
		if m.action == trace.VoteFor && p.NormalValue(vote.Value) == m.Value {
			action.Value = cmp.Or(action.Value, vote.Value)
		}
	}
	return &action
}
