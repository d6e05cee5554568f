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
	assumed := p.Partial && (in.Believed.Value != "" || in.MayBeChosen(values[len(values)-1]))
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

// mayBeChosen reports whether unlogged votes can justify a Learn.
func (m *move) mayBeChosen() bool {
	v := m.learned()
	if m.v == "" {
		voters, _ := m.Tally(m.b, v)
		if !m.Phase2.In(voters | m.MayHaveVoted(m.b)) {
			return false
		}
	}
	return v == "" || m.MayBeChosen(v) && (m.Believed.Value == "" || m.Believed.Value == v)
}

// believe remembers a value that is learned on an assumption.
func (p *paxos) believe(m *move) {
	if !m.isChosen() && p.assumes(m) && m.Believed.Value == "" {
		m.Believed = ledger.Vote{Value: m.learned(), At: m.at}
	}
}

// recheckBelief fails the move after which a learned value cannot be the chosen one.
func (p *paxos) recheckBelief(m *move) {
	if v := m.Believed.Value; v != "" && !m.MayBeChosen(v) && p.opts.checks(Refinement) {
		m.fail(spec.LearnChosen, m.disprovesBelief())
		m.Believed = ledger.Vote{}
	}
}

// audit checks at the end that the assumptions can all be true. SafeAt and
// chosen are stable, so what cannot hold now never did.
func (p *paxos) audit(in *ledger.Instance) {
	if p.origins[instanceOrigin(p.name, in.Name)] != nil {
		return
	}
	m := &move{Instance: in, a: -1}
	if b, v, unsafe := in.UnsafeVote(p.bestCase()); unsafe && p.opts.checks(Next|Invariants) {
		voters, _ := in.Tally(b, v)
		m.a = voters.First()
		m.action, m.b, m.v, m.at, m.was = trace.VoteFor, b, v, in.VoteFor(m.a, b, v).At, in.MaxBal[m.a]
		why := p.whyUnsafe(m, b, v)
		if p.opts.checks(Next) {
			m.fail(spec.VoteForSafeAt, why)
		}
		if p.opts.checks(Invariants) {
			m.fail(spec.VInv2, why)
		}
		m.rec = &trace.Record{Position: p.positions.unpack(m.at), Acceptor: in.Members[m.a]}
	} else if v := in.Believed.Value; v != "" && !in.MayBeChosen(v) && p.opts.checks(Refinement) {
		m.action, m.v, m.at = trace.Learn, v, in.Believed.At
		m.rec = &trace.Record{Position: p.positions.unpack(m.at), Acceptor: m.learner(m.at)}
		m.fail(spec.LearnChosen, m.whyNotChosen())
	}
	if m.faults != nil {
		p.report(m)
	}
}
