package paxos

import (
	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// This file assumes the best of what a partial log leaves out.
//
// Until an acceptor logs a promise or its state in an instance, its maxBal
// there is only a lower bound, and it may have cast any vote before the log
// began. From then on its maxBal is exact, and bounds those votes.

func (p *Machine) bestCase() ledger.Lens {
	return ledger.Lens{Voting: p.lens.Voting, AssumeBest: p.Partial}
}

// assumes lets a move rest on an assumption, if the log is partial.
func (p *Machine) assumes(m *Move) bool {
	if p.Partial {
		p.Assume()
		m.Assumed = true
	}
	return p.Partial
}

// assumesSafe takes the unknown maxBals to be as high as a vote needs them.
func (p *Machine) assumesSafe(m *Move) bool {
	return p.Partial && m.SafeAt(p.bestCase(), m.Bal, m.Value) && p.assumes(m)
}

// assumesRepeat takes a vote below maxBal to repeat one from before the log.
func (p *Machine) assumesRepeat(m *Move) bool {
	return p.Partial && m.MayHaveVoted(m.Bal).Has(m.Member) && p.assumes(m)
}

// assumesChosen takes an instance to have been decided by unlogged votes.
func (p *Machine) assumesChosen(in *ledger.Instance) bool {
	values := append([]spec.Value{"null"}, in.ValuesIn(in.TopBallot())...)
	assumed := p.Partial && (in.Believed.Value != "" || len(in.BelievedBallots) > 0 || in.MayBeChosen(values[len(values)-1]))
	if assumed {
		p.Result.Assumed++
	}
	return assumed
}

// doubts reports whether a move may disprove what a higher vote assumed. If the
// steps are reordered that may be for the moment only, and is left to audit.
func (p *Machine) doubts(m *Move) bool {
	return p.Partial && !p.Reordered && m.Less(m.Bal, m.TopBallot())
}

// pin notes that a member's maxBal is exact from now on.
func (p *Machine) pin(m *Move, a int, maxBal ledger.Bal) {
	if !m.Known.Has(a) {
		p.rememberStart(m, a, maxBal)
	}
	m.Pin(a, maxBal)
}

// believe remembers a learn that rests on an assumption.
func (p *Machine) believe(m *Move) {
	p.rememberLearn(m)
	if m.Value == "" {
		m.Learn(ledger.Learning{Node: m.Record.Acceptor, Ballot: m.Bal, At: m.at})
	}
	if !m.isChosen() && p.assumes(m) {
		m.Believe(ledger.Vote{Ballot: m.Bal, Value: m.Value, At: m.at})
	}
}

// recheckBeliefs fails the move after which an earlier learn cannot have been
// right. If the steps are reordered, that is left to audit.
func (p *Machine) recheckBeliefs(m *Move) {
	if p.Reordered || !p.Opts.Includes(result.Refinement) {
		return
	}
	learn, disproved := m.DisprovedBelief()
	if !disproved {
		return
	}
	if learn.Value != "" {
		m.fail(spec.LearnChosen, m.disprovesBelief())
	} else {
		m.fail(spec.LearnChosen, Finding{Cause: ballotDisproved, Ballot: learn.Ballot, Facts: m.factsAbout(learn)})
	}
	m.ForgetBeliefs()
}

// factsAbout returns a learn by ballot, and the steps that bear on its value.
func (m *Move) factsAbout(learn ledger.Vote) []Fact {
	facts := []Fact{{trace.Learn, m.learner(learn.At), learn}}
	if m.Believed.Value != "" {
		facts = append(facts, Fact{trace.Learn, m.learner(m.Believed.At), m.Believed})
	}
	for _, v := range m.ValuesIn(learn.Ballot) {
		facts = append(facts, m.votesFor(learn.Ballot, v)...)
	}
	return facts
}

// whyNotLearned explains a learn that is not justified. In a partial log, the
// reason may be an earlier learn by ballot.
func (m *Move) whyNotLearned() Finding {
	ballots := m.BelievedBallots
	if len(ballots) == 0 {
		return m.whyNotChosen()
	}
	m.BelievedBallots = nil
	possibleAlone := m.MayBeLearned(m.Bal, m.Value)
	m.BelievedBallots = ballots
	if !possibleAlone {
		return m.whyNotChosen()
	}
	return Finding{Cause: ballotDisproved, Ballot: ballots[0].Ballot, Facts: m.factsAbout(ballots[0])}
}

// audit checks at the end that the assumptions can all be true. SafeAt and
// chosen are stable, so what cannot hold now never did. What can hold now must
// also have held in time, which replay decides.
func (p *Machine) audit(in *ledger.Instance) {
	if p.HasFailed(in.Name) {
		return
	}
	b, v, unsafe := in.UnsafeVote(p.bestCase())
	if unsafe && p.Opts.Includes(result.Next|result.Invariants) {
		voters, _ := in.Tally(b, v)
		p.reportUnsafeVote(in, voters.First(), in.VoteFor(voters.First(), b, v))
		return
	}
	learn, disproved := in.DisprovedBelief()
	if disproved && p.Opts.Includes(result.Refinement) {
		p.reportFalseLearn(in, learn)
		return
	}
	if !unsafe && !disproved {
		p.replay(in)
	}
}

// reportUnsafeVote reports an earlier vote of member a.
func (p *Machine) reportUnsafeVote(in *ledger.Instance, a int, vote ledger.Vote) {
	m := &Move{Instance: in, action: trace.VoteFor, Member: a, Bal: vote.Ballot, Value: vote.Value, at: vote.At, was: in.MaxBal[a]}
	why := p.whyUnsafe(m, m.Bal, m.Value)
	if p.Opts.Includes(result.Next) {
		m.fail(spec.VoteForSafeAt, why)
	}
	if p.Opts.Includes(result.Invariants) {
		m.fail(spec.VInv2, why)
	}
	m.Record = &trace.Record{Position: p.Positions.Unpack(m.at), Acceptor: in.Members[a]}
	p.report(m)
}

// reportFalseLearn reports an earlier learn.
func (p *Machine) reportFalseLearn(in *ledger.Instance, learn ledger.Vote) {
	m := &Move{Instance: in, action: trace.Learn, Member: -1, Bal: learn.Ballot, Value: learn.Value, at: learn.At}
	m.Record = &trace.Record{Position: p.Positions.Unpack(m.at), Acceptor: m.learner(m.at)}
	m.fail(spec.LearnChosen, m.whyNotChosen())
	p.report(m)
}
