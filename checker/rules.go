package checker

import (
	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// This file has the rules of VoteProof and Voting. Each function judges a move
// and applies it, legal or not.

// A fault is a rule that a move breaks, and why.
type fault struct {
	rule spec.Rule
	finding
}

func (m *move) fail(rule spec.Rule, why finding) { m.faults = append(m.faults, fault{rule, why}) }

// typeOK reports whether the move can be applied. A move with an undeclared
// value breaks TypeOK and yet can.
func (p *paxos) typeOK(m *move, logged spec.Ballot) bool {
	switch {
	case m.a < 0:
		m.fail(spec.TypeOK, finding{cause: undeclaredAcceptor})
		return false
	case m.b == ledger.None && logged.IsNegative(), m.action == trace.VoteFor && m.Less(m.b, m.First()):
		m.fail(spec.TypeOK, finding{cause: badBallot, logged: logged})
		return false
	case m.action == trace.VoteFor && !p.allows(m.v):
		m.fail(spec.TypeOK, finding{cause: undeclaredValue})
	}
	return true
}

// promise is IncreaseMaxBal, or a stuttering step if maxBal is b already.
func (p *paxos) promise(m *move) {
	lowers := m.Less(m.b, m.MaxBal[m.a])
	if lowers && p.opts.checks(Next) {
		m.fail(spec.IncreaseMaxBalHigher, m.wentBack(promiseLowered))
	}
	held := p.invariants(m, lowers || p.doubts(m) && !m.Known.Has(m.a))
	m.SetMaxBal(m.a, m.b, m.at)
	if p.Partial {
		p.pin(m, m.a, m.b)
	}
	p.keptInvariants(m, held)
}

// vote is VoteFor, or a stuttering step if the vote has been cast before.
func (p *paxos) vote(m *move) {
	votersFor, against := m.Tally(m.b, m.v)
	if votersFor.Has(m.a) {
		return
	}
	lowers := m.Less(m.b, m.MaxBal[m.a])
	repeats := lowers && p.assumesRepeat(m)
	safe := m.SafeAt(p.lens, m.b, m.v) || p.assumesSafe(m)

	if p.opts.checks(Next) {
		if lowers && !repeats {
			m.fail(spec.VoteForMaxBal, m.wentBack(belowPromise))
		}
		if against.Has(m.a) {
			m.fail(spec.VoteForDidNotVoteIn, m.contradicts(changedVote, ledger.Only(m.a)))
		}
		if others := against &^ ledger.Only(m.a); others != 0 {
			m.fail(spec.VoteForOneValue, m.contradicts(twoValues, others))
		}
		if !p.lens.Voting && !safe {
			m.fail(spec.VoteForSafeAt, p.whyUnsafe(m, m.b, m.v))
		}
		if p.lens.Voting && !m.ShowsSafeAt(m.b, m.v) {
			m.fail(spec.VoteForShowsSafeAt, p.whyNotShown(m))
		}
		if !p.isProposed(m) && !p.assumes(m) {
			m.fail(spec.VoteForProposed, finding{cause: notProposed})
		}
	}

	held := p.invariants(m, !safe || lowers && !repeats || p.doubts(m))
	chose := p.addVote(m, m.a, m.b, m.v)
	m.added = true
	if !repeats {
		m.SetMaxBal(m.a, m.b, m.at)
	}
	p.keptInvariants(m, held)

	if chose && len(m.Chosen) > 1 && p.opts.checks(Refinement) {
		m.fail(spec.ConsensusNext, m.secondChoice())
	}
}

func (p *paxos) addVote(m *move, a int, b ledger.Bal, v spec.Value) (chose bool) {
	p.result.Votes++
	if p.Partial {
		p.rememberVote(m, a, ledger.Vote{Ballot: b, Value: v, At: m.at})
	}
	if m.Less(b, p.lowestVoted) {
		p.lowestVoted = b
	}
	chose = m.AddVote(a, ledger.Vote{Ballot: b, Value: v, At: m.at})
	if chose && len(m.Chosen) == 1 {
		p.result.Chosen++
	}
	return chose
}

func (p *paxos) isProposed(m *move) bool {
	return !p.RequireProposed || p.proposed[proposal{instance: m.Name, value: m.v}] || p.proposed[proposal{value: m.v}]
}

// learn changes no variable. Its value, or else its ballot, must be chosen.
func (p *paxos) learn(m *move, logged spec.Ballot) {
	switch {
	case m.v == "" && m.b == ledger.None:
		m.fail(spec.TypeOK, finding{cause: badBallot, logged: logged})
	case m.v != "" && !p.allows(m.v):
		m.fail(spec.TypeOK, finding{cause: undeclaredValue})
	}
	if !p.mayLearn(m) && p.opts.checks(Refinement) {
		m.fail(spec.LearnChosen, m.whyNotLearned())
	} else if p.Partial {
		p.believe(m)
	}
	if v := m.learned(); v != "" {
		m.Learn(ledger.Learning{Node: m.rec.Acceptor, Value: v, At: m.at})
	}
}

func (p *paxos) mayLearn(m *move) bool {
	return m.isChosen() || p.Partial && m.MayBeLearned(m.b, m.v)
}

func (m *move) isChosen() bool {
	if m.v == "" {
		return m.ChosenIn(m.b) != ""
	}
	return m.IsChosen(m.v)
}

// learned returns the value of a Learn, if the log tells it.
func (m *move) learned() spec.Value {
	if values := m.ValuesIn(m.b); m.v == "" && len(values) == 1 {
		return values[0]
	}
	return m.v
}

// held is what was true of an instance before a move.
type held struct {
	flaws ledger.Flaws
	safe  bool // VInv2 held, and the move could break it
}

// invariants evaluates them before a move.
//
// SafeAt stays true, in any state, for as long as no maxBal goes down. So a
// move can make VInv2 false only if it is risky: it lowers a maxBal or adds a
// vote that is not safe. After any other move there is nothing to look at.
func (p *paxos) invariants(m *move, risky bool) held {
	return held{m.Flaws(), risky && p.allSafe(m)}
}

func (p *paxos) allSafe(m *move) bool {
	_, _, unsafe := m.UnsafeVote(p.bestCase())
	return !unsafe
}

// keptInvariants fails those that held before a move and do not after it.
func (p *paxos) keptInvariants(m *move, before held) {
	if flaws := m.Flaws() &^ before.flaws; flaws != 0 || before.safe {
		p.failInvariants(m, flaws, before.safe)
	}
}

func (p *paxos) failInvariants(m *move, flaws ledger.Flaws, wasSafe bool) {
	if !p.opts.checks(Invariants) {
		return
	}
	inv2, inv3 := spec.VInv2, spec.VInv3
	if p.lens.Voting {
		inv2 = spec.VotesSafe
		inv3 = spec.OneValuePerBallot
		flaws = flaws & ledger.TwoValues
	}
	if flaws&ledger.TwoVotes != 0 {
		m.fail(spec.VInv1, m.split(changedVote))
	}
	if b, v, unsafe := m.UnsafeVote(p.bestCase()); unsafe && wasSafe {
		m.fail(inv2, p.whyNowUnsafe(m, b, v))
	}
	if flaws&ledger.TwoValues != 0 {
		m.fail(inv3, m.split(twoValues))
	}
	if flaws&ledger.VoteTooHigh != 0 {
		m.fail(spec.VInv4, m.leftBehind(m.Behind.First()))
	}
}
