package paxos

import (
	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// nextMove returns the vote or Learn that a record would make next, or nil if it
// would make neither.
func (p *Machine) nextMove(rec *trace.Record) *Move {
	rec = p.AsAction(rec)
	action, b, v := rec.Action, rec.Ballot, rec.Value
	if action == trace.AcceptorState && rec.State.LastVote != nil {
		action = trace.VoteFor
		b = rec.State.LastVote.Ballot
		v = rec.State.LastVote.Value
	}
	if action != trace.VoteFor && action != trace.Learn {
		return nil
	}
	return p.DryRun(rec, action, rec.Instance, b, v)
}

// DryRun sets up a move without applying it. It is nil if the move is malformed,
// which no waiting will cure.
func (p *Machine) DryRun(rec *trace.Record, action trace.Action, instance string, b spec.Ballot, v spec.Value) *Move {
	in, err := p.instance(instance)
	if err != nil {
		return nil
	}
	m := &p.scratch
	m.Instance = in
	m.Record = rec
	m.action = action
	m.Member = in.Place(rec.Acceptor)
	if p.setOperands(m, b, v) != nil || action == trace.VoteFor && (m.Member < 0 || m.Less(m.Bal, m.First())) {
		return nil
	}
	return m
}

// Ready holds a vote back until it is safe, and a learn until its value is chosen.
func (p *Machine) Ready(rec *trace.Record) bool {
	return rec.Action == trace.IncreaseMaxBal || p.joinsSafeVote(rec) || p.IsReady(p.nextMove(rec))
}

// joinsSafeVote reports whether a record is a vote like the one last found safe in its
// instance. Most votes are, and this saves their dry run.
func (p *Machine) joinsSafeVote(rec *trace.Record) bool {
	if rec.Action != trace.VoteFor || rec.Instance == "" || rec.Ballot != p.lastBallot || p.RequireProposed || p.lens.Voting {
		return false
	}
	in := p.Ledger.Find(rec.Instance)
	return in != nil && in.IsKnownSafe(p.lastWord, rec.Value)
}

// IsReady waits only for what would otherwise be reported.
func (p *Machine) IsReady(m *Move) bool {
	switch {
	case m == nil:
		return true
	case m.action == trace.Learn:
		return p.mayLearn(m) || !p.Opts.Enforces(result.Refinement, spec.LearnChosen)
	}
	if voters, _ := m.Tally(m.Bal, m.Value); voters.Has(m.Member) {
		return true
	}
	return p.hasSafety(m) && (p.isProposed(m) || p.Partial || !p.Opts.Enforces(result.Next, spec.VoteForProposed))
}

func (p *Machine) hasSafety(m *Move) bool {
	if !p.lens.Voting {
		return m.SafeAt(p.bestCase(), m.Bal, m.Value) || !p.Opts.Enforces(result.Next, spec.VoteForSafeAt) && !p.Opts.Enforces(result.Invariants, spec.VInv2)
	}
	if p.Opts.Enforces(result.Next, spec.VoteForShowsSafeAt) {
		return m.ShowsSafeAt(m.Bal, m.Value)
	}
	return m.SafeAt(p.lens, m.Bal, m.Value) || !p.Opts.Enforces(result.Invariants, spec.VotesSafe)
}

// Lacks returns the promises, votes or proposal that a record waits for.
func (p *Machine) Lacks(rec *trace.Record) *machine.Dependency {
	return p.DependencyOf(p.nextMove(rec))
}

// DependencyOf returns what a move that is not ready lacks.
func (p *Machine) DependencyOf(m *Move) *machine.Dependency {
	if m.action == trace.Learn {
		return p.lacksVotes(m)
	}
	if _, against := m.Tally(m.Bal, m.Value); against != 0 || m.Less(m.Bal, m.MaxBal[m.Member]) && !p.Partial {
		return &machine.Dependency{}
	}
	if p.hasSafety(m) {
		return p.lacksProposal(m)
	}
	return p.lacksPromises(m)
}

func (p *Machine) lacksProposal(m *Move) *machine.Dependency {
	instance, v := m.Name, m.Value
	return &machine.Dependency{SatisfiedBy: func(rec *trace.Record) bool {
		return rec.Action == trace.Propose && (rec.Instance == "" || rec.Instance == instance) && p.NormalValue(rec.Value) == v
	}}
}

// lacksPromises is met once a quorum has reached the ballot of a vote, and
// has passed the lowest ballot that blocks it.
func (p *Machine) lacksPromises(m *Move) *machine.Dependency {
	lens := ledger.Lens{AssumeBest: p.Partial}
	config, instance, self, b, v := m.Config, m.Name, m.Member, m.Ballot(m.Bal), m.Value
	reached, cleared, barred := m.Reached(lens, m.Bal), config.Everyone(), ledger.Set(0)
	blocker := m.Blocker(lens, m.Bal, v)
	if blocker != ledger.None {
		_, barred = m.Tally(blocker, v)
		cleared = m.Clearing(lens, blocker, v)
	}
	if m.Bal == m.First() && !p.lens.Voting || !config.Phase1.In(config.Everyone()&^barred) {
		return &machine.Dependency{}
	}
	c := m.Ballot(blocker)
	return &machine.Dependency{SatisfiedBy: func(rec *trace.Record) bool {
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

// lacksVotes is met once a quorum has voted for what is learned.
func (p *Machine) lacksVotes(m *Move) *machine.Dependency {
	if m.Value != "" && len(m.Chosen) > 0 {
		return &machine.Dependency{}
	}
	config, instance, self, b, v := m.Config, m.Name, m.Member, m.Ballot(m.Bal), m.Value
	voters := map[spec.Ballot]ledger.Set{}
	if best, who := m.closestRound(); best != ledger.None {
		voters[m.Ballot(best)] = who
	}
	return &machine.Dependency{SatisfiedBy: func(rec *trace.Record) bool {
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
func (p *Machine) effect(rec *trace.Record, instance string) (maxBal spec.Ballot, vote spec.Vote) {
	same := rec.Instance == instance
	if !same && !p.covers(rec.Instance, instance) {
		return maxBal, vote
	}
	switch rec.Action {
	case trace.IncreaseMaxBal, trace.Term:
		maxBal = rec.Ballot
	case trace.VoteFor:
		if same {
			maxBal, vote = rec.Ballot, spec.Vote{Ballot: rec.Ballot, Value: p.NormalValue(rec.Value)}
		}
	case trace.AcceptorState:
		maxBal = rec.Ballot
		if same && rec.State.LastVote != nil {
			vote = spec.Vote{Ballot: rec.State.LastVote.Ballot, Value: p.NormalValue(rec.State.LastVote.Value)}
		}
	case trace.Append:
		maxBal = rec.Ballot
		if index, _ := ledger.Number(instance); rec.Index >= index {
			vote.Ballot = rec.Ballot
		}
	}
	return maxBal, vote
}

// covers reports whether a promise in one instance covers another.
func (p *Machine) covers(promised, other string) bool {
	if promised == "" || p.PromiseScope != trace.OnwardScope {
		return promised == ""
	}
	from, _ := ledger.Number(promised)
	n, numbered := ledger.Number(other)
	return numbered && from <= n
}
