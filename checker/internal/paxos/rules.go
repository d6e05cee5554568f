package paxos

import (
	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// This file has the rules of VoteProof and Voting. Each function judges a move
// and applies it, legal or not.

// A Failure is a rule that a move breaks, and why.
type Failure struct {
	rule spec.Rule
	Finding
}

func (m *Move) fail(rule spec.Rule, why Finding) { m.Failures = append(m.Failures, Failure{rule, why}) }

// TypeOK reports whether the move can be applied. A move with an undeclared
// value breaks TypeOK and yet can.
func (p *Machine) TypeOK(m *Move, logged spec.Ballot) bool {
	switch {
	case m.Member < 0:
		m.fail(spec.TypeOK, Finding{Cause: UndeclaredAcceptor})
		return false
	case m.Bal == ledger.None && logged.IsNegative(), m.action == trace.VoteFor && m.Less(m.Bal, m.First()):
		m.fail(spec.TypeOK, Finding{Cause: badBallot, logged: logged})
		return false
	case m.action == trace.VoteFor && !p.Allows(m.Value):
		m.fail(spec.TypeOK, Finding{Cause: undeclaredValue})
	}
	return true
}

// Promise is IncreaseMaxBal, or a stuttering step if maxBal is b already.
func (p *Machine) Promise(m *Move) {
	lowers := m.Less(m.Bal, m.MaxBal[m.Member])
	if lowers && p.Opts.Includes(result.Next) {
		m.fail(spec.IncreaseMaxBalHigher, m.wentBack(PromiseLowered))
	}
	held := p.invariants(m, lowers || p.doubts(m) && !m.Known.Has(m.Member))
	m.SetMaxBal(m.Member, m.Bal, m.at)
	if p.Partial {
		p.pin(m, m.Member, m.Bal)
	}
	p.keptInvariants(m, held)
}

// Vote is VoteFor, or a stuttering step if the vote has been cast before.
func (p *Machine) Vote(m *Move) {
	votersFor, against := m.Tally(m.Bal, m.Value)
	if votersFor.Has(m.Member) {
		return
	}
	lowers := m.Less(m.Bal, m.MaxBal[m.Member])
	repeats := lowers && p.assumesRepeat(m)
	safe := m.SafeAt(p.lens, m.Bal, m.Value) || p.assumesSafe(m)

	if p.Opts.Includes(result.Next) {
		if lowers && !repeats {
			m.fail(spec.VoteForMaxBal, m.wentBack(BelowPromise))
		}
		if against.Has(m.Member) {
			m.fail(spec.VoteForDidNotVoteIn, m.contradicts(ChangedVote, ledger.Only(m.Member)))
		}
		if others := against &^ ledger.Only(m.Member); others != 0 {
			m.fail(spec.VoteForOneValue, m.contradicts(TwoValues, others))
		}
		if !p.lens.Voting && !safe {
			m.fail(spec.VoteForSafeAt, p.whyUnsafe(m, m.Bal, m.Value))
		}
		if p.lens.Voting && !m.ShowsSafeAt(m.Bal, m.Value) {
			m.fail(spec.VoteForShowsSafeAt, p.whyNotShown(m))
		}
		if !p.isProposed(m) && !p.assumes(m) {
			m.fail(spec.VoteForProposed, Finding{Cause: notProposed})
		}
	}

	held := p.invariants(m, !safe || lowers && !repeats || p.doubts(m))
	chose := p.addVote(m, m.Member, m.Bal, m.Value)
	m.added = true
	if !repeats {
		m.SetMaxBal(m.Member, m.Bal, m.at)
	}
	p.keptInvariants(m, held)

	if chose && len(m.Chosen) > 1 && p.Opts.Includes(result.Refinement) {
		m.fail(spec.ConsensusNext, m.secondChoice())
	}
}

func (p *Machine) addVote(m *Move, a int, b ledger.Bal, v spec.Value) (chose bool) {
	p.Result.Votes++
	if p.Partial {
		p.rememberVote(m, a, ledger.Vote{Ballot: b, Value: v, At: m.at})
	}
	if m.Less(b, p.lowestVoted) {
		p.lowestVoted = b
	}
	chose = m.AddVote(a, ledger.Vote{Ballot: b, Value: v, At: m.at})
	if chose && len(m.Chosen) == 1 {
		p.Result.Chosen++
		p.chosen++
	}
	return chose
}

func (p *Machine) isProposed(m *Move) bool {
	return !p.RequireProposed || p.proposed[proposal{instance: m.Name, value: m.Value}] || p.proposed[proposal{value: m.Value}]
}

// Learn changes no variable. Its value, or else its ballot, must be chosen.
func (p *Machine) Learn(m *Move, logged spec.Ballot) {
	switch {
	case m.Value == "" && m.Bal == ledger.None:
		m.fail(spec.TypeOK, Finding{Cause: badBallot, logged: logged})
	case m.Value != "" && !p.Allows(m.Value):
		m.fail(spec.TypeOK, Finding{Cause: undeclaredValue})
	}
	if !p.mayLearn(m) && p.Opts.Includes(result.Refinement) {
		m.fail(spec.LearnChosen, m.whyNotLearned())
	} else if p.Partial {
		p.believe(m)
	}
	if v := m.learned(); v != "" {
		m.Learn(ledger.Learning{Node: m.Record.Acceptor, Value: v, At: m.at})
	}
}

func (p *Machine) mayLearn(m *Move) bool {
	return m.isChosen() || p.Partial && m.MayBeLearned(m.Bal, m.Value)
}

func (m *Move) isChosen() bool {
	if m.Value == "" {
		return m.ChosenIn(m.Bal) != ""
	}
	return m.IsChosen(m.Value)
}

// learned returns the value of a Learn, if the log tells it.
func (m *Move) learned() spec.Value {
	if values := m.ValuesIn(m.Bal); m.Value == "" && len(values) == 1 {
		return values[0]
	}
	return m.Value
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
func (p *Machine) invariants(m *Move, risky bool) held {
	return held{m.Flaws(), risky && p.allSafe(m)}
}

func (p *Machine) allSafe(m *Move) bool {
	_, _, unsafe := m.UnsafeVote(p.bestCase())
	return !unsafe
}

// keptInvariants fails those that held before a move and do not after it.
func (p *Machine) keptInvariants(m *Move, before held) {
	if flaws := m.Flaws() &^ before.flaws; flaws != 0 || before.safe {
		p.failInvariants(m, flaws, before.safe)
	}
}

func (p *Machine) failInvariants(m *Move, flaws ledger.Flaws, wasSafe bool) {
	if !p.Opts.Includes(result.Invariants) {
		return
	}
	inv2, inv3 := spec.VInv2, spec.VInv3
	if p.lens.Voting {
		inv2 = spec.VotesSafe
		inv3 = spec.OneValuePerBallot
		flaws = flaws & ledger.TwoValues
	}
	if flaws&ledger.TwoVotes != 0 {
		m.fail(spec.VInv1, m.split(ChangedVote))
	}
	if b, v, unsafe := m.UnsafeVote(p.bestCase()); unsafe && wasSafe {
		m.fail(inv2, p.whyNowUnsafe(m, b, v))
	}
	if flaws&ledger.TwoValues != 0 {
		m.fail(inv3, m.split(TwoValues))
	}
	if flaws&ledger.VoteTooHigh != 0 {
		m.fail(spec.VInv4, m.leftBehind(m.Behind.First()))
	}
}
