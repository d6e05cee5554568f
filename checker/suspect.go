package checker

import (
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// This file says what the evidence of a fault singles out.

// narrow returns the cause whose words fit a fault best.
func (p *paxos) narrow(m *move, f fault) cause {
	switch {
	case f.cause == chosenEarlier && !f.promised:
		return chosenAndUnpromised
	case (f.cause == learnedEarly || f.cause == learnedUnvoted) && p.Partial:
		return learnRuledOut
	case f.cause == twoValues && p.Spec == trace.Raft && !m.bothOfTerm(m.v, f.value):
		return mismatchedLog
	case f.cause == countedOldTerm && m.a >= 0 && m.MaxBal[m.a] == f.ballot && m.isOfTerm(m.v, f.ballot):
		return deposedLeader
	}
	return f.cause
}

func (m *move) isOfTerm(entry spec.Value, term ledger.Bal) bool {
	own, _ := cutEntry(entry)
	return own == m.Ballot(term).String()
}

func (m *move) bothOfTerm(x, y spec.Value) bool { return m.isOfTerm(x, m.b) && m.isOfTerm(y, m.b) }

// suspect names the node that differs from the rest, or returns "".
func (p *paxos) suspect(m *move, f fault) string {
	if f.subject != nil || m.a < 0 {
		return ""
	}
	name := func(who ledger.Set) string { return p.nodeNames(m.Names(who)) }
	self := ledger.Only(m.a)
	switch p.narrow(m, f) {
	case twoValues, mismatchedLog:
		alike, _ := m.Tally(m.b, m.v)
		if alike|self == self && f.who.Len() > 1 {
			return fmt.Sprintf("%s: it alone has %s, and %s have %s.", name(self), p.show(m.v), name(f.who), p.show(f.value))
		}
	case learnedAnother:
		if slices.ContainsFunc(m.Learned, func(l ledger.Learning) bool { return l.Value == f.value && l.Node != m.rec.Acceptor }) {
			return fmt.Sprintf("%s: it differs from the quorum and from the nodes that took %s.", name(self), p.show(f.value))
		}
	case chosenEarlier, mayBeChosen:
		// The proposer can have heard of the earlier vote only through these.
		witnesses := f.who & m.Reached(ledger.Lens{}, m.b)
		if witnesses.Len() == 1 {
			return fmt.Sprintf("%s: of those that had reached %s %s, it alone knew of %s. Did it still have that, and was it heard?",
				name(witnesses), p.words.ballot, m.Ballot(m.b), p.show(f.value))
		}
	case deposedLeader:
		inTime, _ := m.Tally(f.ballot, m.v)
		return fmt.Sprintf("%s: it stored the entry after it had left term %s.", name(f.who&^inTime), m.Ballot(f.ballot))
	}
	return ""
}

// mentions lists the logged text that the words of a fault can hold.
func (p *paxos) mentions(m *move, f fault) Mentions {
	all := Mentions{Nodes: append(slices.Clone(m.Members), m.rec.Acceptor)}
	add := func(b spec.Ballot, v spec.Value) {
		all.Ballots = append(all.Ballots, b)
		if p.Spec == trace.Raft {
			_, value := cutEntry(v)
			v = spec.Value(value)
		}
		all.Values = append(all.Values, show(v))
	}
	add(m.Ballot(m.b), m.v)
	add(m.Ballot(m.was), "")
	add(m.Ballot(f.ballot), f.value)
	for _, earlier := range f.facts {
		add(m.Ballot(earlier.Ballot), earlier.Value)
	}
	for _, g := range glimpses(m.Instance, m.focus) {
		add(g.maxBal, "")
		for _, vote := range g.votes {
			add(vote.Ballot, vote.Value)
		}
	}
	return all
}
