package checker

import (
	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A need is what a step lacks that other nodes' steps could supply. It serves
// to tell the cause of a standstill from what merely waits for it, and to spot
// clock skew. No verdict rests on it.
type need struct {
	// metBy is offered later records of the group one after another, and
	// reports whether those so far would meet the need. It is nil if none could.
	metBy func(*trace.Record) bool
}

// aimed returns the vote or Learn that a record would make next, or nil if it
// would make neither.
func (p *paxos) aimed(rec *trace.Record) *move {
	rec = p.asAction(rec)
	action, b, v := rec.Action, rec.Ballot, rec.Value
	if action == trace.AcceptorState && rec.State.LastVote != nil {
		action = trace.VoteFor
		b = rec.State.LastVote.Ballot
		v = rec.State.LastVote.Value
	}
	if action != trace.VoteFor && action != trace.Learn {
		return nil
	}
	return p.try(rec, action, rec.Instance, b, v)
}

// try sets up a move without applying it. It is nil if the move is malformed,
// which no waiting will cure.
func (p *paxos) try(rec *trace.Record, action trace.Action, instance string, b spec.Ballot, v spec.Value) *move {
	in, err := p.instance(instance)
	if err != nil {
		return nil
	}
	m := &p.scratch
	m.Instance = in
	m.rec = rec
	m.action = action
	m.a = in.Place(rec.Acceptor)
	if p.aim(m, b, v) != nil || action == trace.VoteFor && (m.a < 0 || m.Less(m.b, m.First())) {
		return nil
	}
	return m
}

func (p *paxos) ready(rec *trace.Record) bool {
	if rec.Action == trace.IncreaseMaxBal {
		return true
	}
	return p.isReady(p.aimed(rec))
}

// isReady waits only for what would otherwise be reported.
func (p *paxos) isReady(m *move) bool {
	switch {
	case m == nil:
		return true
	case m.action == trace.Learn:
		return p.mayLearn(m) || !p.opts.enforces(Refinement, spec.LearnChosen)
	}
	if voters, _ := m.Tally(m.b, m.v); voters.Has(m.a) {
		return true
	}
	return p.hasSafety(m) && (p.isProposed(m) || p.Partial || !p.opts.enforces(Next, spec.VoteForProposed))
}

func (p *paxos) hasSafety(m *move) bool {
	if !p.lens.Voting {
		return m.SafeAt(p.bestCase(), m.b, m.v) || !p.opts.enforces(Next, spec.VoteForSafeAt) && !p.opts.enforces(Invariants, spec.VInv2)
	}
	if p.opts.enforces(Next, spec.VoteForShowsSafeAt) {
		return m.ShowsSafeAt(m.b, m.v)
	}
	return m.SafeAt(p.lens, m.b, m.v) || !p.opts.enforces(Invariants, spec.VotesSafe)
}

func (p *paxos) need(rec *trace.Record) *need { return p.needOf(p.aimed(rec)) }

// needOf returns what a move that is not ready lacks.
func (p *paxos) needOf(m *move) *need {
	if m.action == trace.Learn {
		return p.needOfVotes(m)
	}
	if _, against := m.Tally(m.b, m.v); against != 0 || m.Less(m.b, m.MaxBal[m.a]) && !p.Partial {
		return &need{}
	}
	if p.hasSafety(m) {
		return p.needOfProposal(m)
	}
	return p.needOfPromises(m)
}

func (p *paxos) needOfProposal(m *move) *need {
	instance, v := m.Name, m.v
	return &need{func(rec *trace.Record) bool {
		return rec.Action == trace.Propose && (rec.Instance == "" || rec.Instance == instance) && p.value(rec.Value) == v
	}}
}

// needOfPromises is met once a quorum has reached the ballot of a vote, and
// has passed the lowest ballot that blocks it.
func (p *paxos) needOfPromises(m *move) *need {
	lens := ledger.Lens{Hopeful: p.Partial}
	config, instance, self, b, v := m.Config, m.Name, m.a, m.Ballot(m.b), m.v
	reached, cleared, barred := m.Reached(lens, m.b), config.Everyone(), ledger.Set(0)
	blocker := m.Blocker(lens, m.b, v)
	if blocker != ledger.None {
		_, barred = m.Tally(blocker, v)
		cleared = m.Clearing(lens, blocker, v)
	}
	if m.b == m.First() && !p.lens.Voting || !config.Phase1.In(config.Everyone()&^barred) {
		return &need{}
	}
	c := m.Ballot(blocker)
	return &need{func(rec *trace.Record) bool {
		a := config.Place(rec.Acceptor)
		promised, vote := p.effect(rec, instance)
		if a < 0 || a == self || promised.IsNone() {
			return false
		}
		if vote.Ballot == c && vote.Value != v && !c.IsNone() {
			barred |= ledger.Only(a)
		}
		grew := !promised.Less(b) && !reached.Has(a) || c.Less(promised) && !(cleared|barred).Has(a)
		if !promised.Less(b) {
			reached |= ledger.Only(a)
		}
		if c.Less(promised) {
			cleared |= ledger.Only(a) &^ barred
		}
		return grew && config.Phase1.In(reached) && config.Phase1.In(cleared)
	}}
}

// needOfVotes is met once a quorum has voted for what is learned.
func (p *paxos) needOfVotes(m *move) *need {
	if m.v != "" && len(m.Chosen) > 0 {
		return &need{}
	}
	config, instance, self, b, v := m.Config, m.Name, m.a, m.Ballot(m.b), m.v
	voters := map[spec.Ballot]ledger.Set{}
	if best, who := m.closestRound(); best != ledger.None {
		voters[m.Ballot(best)] = who
	}
	return &need{func(rec *trace.Record) bool {
		_, vote := p.effect(rec, instance)
		if vote.Ballot.IsNone() || v == "" && vote.Ballot != b || v != "" && vote.Value != v && vote.Value != "" {
			return false
		}
		if a := config.Place(rec.Acceptor); a >= 0 && a != self {
			voters[vote.Ballot] |= ledger.Only(a)
		}
		return config.Phase2.In(voters[vote.Ballot])
	}}
}

// effect returns the maxBal and the vote that a record would give its acceptor
// in an instance. A vote whose value is not known has "".
func (p *paxos) effect(rec *trace.Record, instance string) (maxBal spec.Ballot, vote spec.Vote) {
	same := rec.Instance == instance
	if !same && !p.covers(rec.Instance, instance) {
		return maxBal, vote
	}
	switch rec.Action {
	case trace.IncreaseMaxBal, trace.Term:
		maxBal = rec.Ballot
	case trace.VoteFor:
		if same {
			maxBal, vote = rec.Ballot, spec.Vote{Ballot: rec.Ballot, Value: p.value(rec.Value)}
		}
	case trace.AcceptorState:
		maxBal = rec.Ballot
		if same && rec.State.LastVote != nil {
			vote = spec.Vote{Ballot: rec.State.LastVote.Ballot, Value: p.value(rec.State.LastVote.Value)}
		}
	case trace.Append:
		maxBal = rec.Ballot
		if index, _ := ledger.Number(instance); rec.Index >= index {
			vote.Ballot = rec.Ballot
		}
	}
	return maxBal, vote
}

// covers reports whether a promise in one instance lifts another.
func (p *paxos) covers(promised, other string) bool {
	if promised == "" || p.PromiseScope != trace.OnwardScope {
		return promised == ""
	}
	from, _ := ledger.Number(promised)
	n, numbered := ledger.Number(other)
	return numbered && from <= n
}
