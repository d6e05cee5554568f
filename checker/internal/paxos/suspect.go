package paxos

import (
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
)

// This file says what the evidence of a fault singles out.

// narrow returns the cause whose words fit a fault best.
func (p *Machine) narrow(m *Move, f Failure) Cause {
	switch {
	case f.Cause == ChosenEarlier && !f.promised:
		return ChosenAndUnpromised
	case (f.Cause == LearnedEarly || f.Cause == LearnedUnvoted) && p.Partial:
		return learnRuledOut
	case p.words.Narrow != nil:
		return p.words.Narrow(m, f.Finding)
	}
	return f.Cause
}

// suspect names the node that differs from the rest, or returns "".
func (p *Machine) suspect(m *Move, f Failure) string {
	if f.subject != nil || m.Member < 0 {
		return ""
	}
	name := func(who ledger.Set) string { return p.nodeNames(m.Names(who)) }
	self := ledger.Only(m.Member)
	switch p.narrow(m, f) {
	case TwoValues, MismatchedLog:
		alike, _ := m.Tally(m.Bal, m.Value)
		if alike|self == self && f.Who.Len() > 1 {
			return fmt.Sprintf("%s: it alone has %s, and %s have %s.", name(self), p.show(m.Value), name(f.Who), p.show(f.Value))
		}
	case LearnedAnother:
		if slices.ContainsFunc(m.Learned, func(l ledger.Learning) bool { return l.Value == f.Value && l.Node != m.Record.Acceptor }) {
			return fmt.Sprintf("%s: it differs from the quorum and from the nodes that took %s.", name(self), p.show(f.Value))
		}
	case ChosenEarlier, MayBeChosen:
		// The proposer can have heard of the earlier vote only through these.
		witnesses := f.Who & m.Reached(ledger.Lens{}, m.Bal)
		if witnesses.Len() == 1 {
			return fmt.Sprintf("%s: of those that had reached %s %s, it alone knew of %s. Did it still have that, and was it heard?",
				name(witnesses), p.Kind.Vocabulary.Ballot, m.Ballot(m.Bal), p.show(f.Value))
		}
	case DeposedLeader:
		inTime, _ := m.Tally(f.Ballot, m.Value)
		return fmt.Sprintf("%s: it stored the entry after it had left term %s.", name(f.Who&^inTime), m.Ballot(f.Ballot))
	}
	return ""
}

// mentions lists the logged text that the words of a fault can hold.
func (p *Machine) mentions(m *Move, f Failure) result.Mentions {
	all := result.Mentions{Nodes: append(slices.Clone(m.Members), m.Record.Acceptor)}
	add := func(b spec.Ballot, v spec.Value) {
		all.Ballots = append(all.Ballots, b)
		if p.words.Payload != nil {
			v = p.words.Payload(v)
		}
		all.Values = append(all.Values, prose.Show(v))
	}
	add(m.Ballot(m.Bal), m.Value)
	add(m.Ballot(m.was), "")
	add(m.Ballot(f.Ballot), f.Value)
	for _, earlier := range f.Facts {
		add(m.Ballot(earlier.Ballot), earlier.Value)
	}
	for _, g := range viewsOf(m.Instance, m.focus) {
		add(g.maxBal, "")
		for _, vote := range g.votes {
			add(vote.Ballot, vote.Value)
		}
	}
	return all
}
