package checker

import (
	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// This file assumes the best of what a partial log leaves out.
//
// Until an acceptor logs a promise or its state in an instance, its maxBal
// there is only a lower bound, and it may have cast any vote before the log
// began. From then on its maxBal is exact, and bounds those votes.

func (p *paxos) bestCase() ledger.Lens { return ledger.Lens{Voting: p.lens.Voting, Hopeful: p.Partial} }

// assumes lets a move rest on an assumption, if the log is partial.
func (p *paxos) assumes(m *move) bool {
	if p.Partial {
		p.assume()
		m.Assumed = true
	}
	return p.Partial
}

// assumesSafe takes the unknown maxBals to be as high as a vote needs them.
func (p *paxos) assumesSafe(m *move) bool {
	return p.Partial && m.SafeAt(p.bestCase(), m.b, m.v) && p.assumes(m)
}

// assumesRepeat takes a vote below maxBal to repeat one from before the log.
func (p *paxos) assumesRepeat(m *move) bool {
	return p.Partial && m.MayHaveVoted(m.b).Has(m.a) && p.assumes(m)
}

// assumesChosen takes an instance to have been decided by unlogged votes.
func (p *paxos) assumesChosen(in *ledger.Instance) bool {
	values := append([]spec.Value{"null"}, in.ValuesIn(in.TopBallot())...)
	assumed := p.Partial && (in.Believed.Value != "" || len(in.BelievedBallots) > 0 || in.MayBeChosen(values[len(values)-1]))
	if assumed {
		p.result.Assumed++
	}
	return assumed
}

// doubts reports whether a move may disprove what a higher vote assumed. If the
// steps are reordered that may be for the moment only, and is left to audit.
func (p *paxos) doubts(m *move) bool {
	return p.Partial && !p.reordered && m.Less(m.b, m.TopBallot())
}

// pin notes that a member's maxBal is exact from now on.
func (p *paxos) pin(m *move, a int, maxBal ledger.Bal) {
	if !m.Known.Has(a) {
		p.rememberStart(m, a, maxBal)
	}
	m.Pin(a, maxBal)
}

// believe remembers a learn that rests on an assumption.
func (p *paxos) believe(m *move) {
	p.rememberLearn(m)
	if m.v == "" {
		m.Learn(ledger.Learning{Node: m.rec.Acceptor, Ballot: m.b, At: m.at})
	}
	if !m.isChosen() && p.assumes(m) {
		m.Believe(ledger.Vote{Ballot: m.b, Value: m.v, At: m.at})
	}
}

// recheckBeliefs fails the move after which an earlier learn cannot have been
// right. If the steps are reordered, that is left to audit.
func (p *paxos) recheckBeliefs(m *move) {
	if p.reordered || !p.opts.checks(Refinement) {
		return
	}
	learn, disproved := m.DisprovedBelief()
	if !disproved {
		return
	}
	if learn.Value != "" {
		m.fail(spec.LearnChosen, m.disprovesBelief())
	} else {
		m.fail(spec.LearnChosen, finding{cause: ballotDisproved, ballot: learn.Ballot, facts: m.factsAbout(learn)})
	}
	m.ForgetBeliefs()
}

// factsAbout returns a learn by ballot, and the steps that bear on its value.
func (m *move) factsAbout(learn ledger.Vote) []fact {
	facts := []fact{{trace.Learn, m.learner(learn.At), learn}}
	if m.Believed.Value != "" {
		facts = append(facts, fact{trace.Learn, m.learner(m.Believed.At), m.Believed})
	}
	for _, v := range m.ValuesIn(learn.Ballot) {
		facts = append(facts, m.votesFor(learn.Ballot, v)...)
	}
	return facts
}

// whyNotLearned explains a learn that is not justified. In a partial log, the
// reason may be an earlier learn by ballot.
func (m *move) whyNotLearned() finding {
	ballots := m.BelievedBallots
	if len(ballots) == 0 {
		return m.whyNotChosen()
	}
	m.BelievedBallots = nil
	possibleAlone := m.MayBeLearned(m.b, m.v)
	m.BelievedBallots = ballots
	if !possibleAlone {
		return m.whyNotChosen()
	}
	return finding{cause: ballotDisproved, ballot: ballots[0].Ballot, facts: m.factsAbout(ballots[0])}
}

// audit checks at the end that the assumptions can all be true. SafeAt and
// chosen are stable, so what cannot hold now never did. What can hold now must
// also have held in time, which replay decides.
func (p *paxos) audit(in *ledger.Instance) {
	if p.origins[instanceOrigin(p.name, in.Name)] != nil {
		return
	}
	b, v, unsafe := in.UnsafeVote(p.bestCase())
	if unsafe && p.opts.checks(Next|Invariants) {
		voters, _ := in.Tally(b, v)
		p.reportUnsafeVote(in, voters.First(), in.VoteFor(voters.First(), b, v))
		return
	}
	learn, disproved := in.DisprovedBelief()
	if disproved && p.opts.checks(Refinement) {
		p.reportFalseLearn(in, learn)
		return
	}
	if !unsafe && !disproved {
		p.replay(in)
	}
}

// reportUnsafeVote reports an earlier vote of member a.
func (p *paxos) reportUnsafeVote(in *ledger.Instance, a int, vote ledger.Vote) {
	m := &move{Instance: in, action: trace.VoteFor, a: a, b: vote.Ballot, v: vote.Value, at: vote.At, was: in.MaxBal[a]}
	why := p.whyUnsafe(m, m.b, m.v)
	if p.opts.checks(Next) {
		m.fail(spec.VoteForSafeAt, why)
	}
	if p.opts.checks(Invariants) {
		m.fail(spec.VInv2, why)
	}
	m.rec = &trace.Record{Position: p.positions.unpack(m.at), Acceptor: in.Members[a]}
	p.report(m)
}

// reportFalseLearn reports an earlier learn.
func (p *paxos) reportFalseLearn(in *ledger.Instance, learn ledger.Vote) {
	m := &move{Instance: in, action: trace.Learn, a: -1, b: learn.Ballot, v: learn.Value, at: learn.At}
	m.rec = &trace.Record{Position: p.positions.unpack(m.at), Acceptor: m.learner(m.at)}
	m.fail(spec.LearnChosen, m.whyNotChosen())
	p.report(m)
}
