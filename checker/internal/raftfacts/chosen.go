package raftfacts

import (
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// This file finds the entries that are chosen although no Commit need show it, and
// the later leaders that lacked one.

// A receipt tells which entries of a term a node is seen to have stored in that term.
type receipt struct {
	end uint64 // the index after the highest
	// confirmedEnd is the same for those after which the node stored the term again.
	// The others may belong to the write that took it to the term leftFor.
	confirmedEnd uint64
	leftFor      *term
}

// noteReceipt takes in an append.
func (n *node) noteReceipt(p *part, e *entry) {
	if n.term == nil || n.highest != e.term {
		return
	}
	p.receipt.end = max(p.receipt.end, e.index+1)
	if last := len(n.receipts) - 1; last < 0 || n.receipts[last] != p {
		n.receipts = append(n.receipts, p)
	}
}

// closeReceipts takes in a Term record.
func (n *node) closeReceipts(t *term) {
	for _, p := range n.receipts {
		if p.term.below(t) {
			p.receipt.leftFor = t
		} else {
			p.receipt.confirmedEnd = p.receipt.end
		}
	}
	n.receipts = n.receipts[:0]
}

// storedBy returns the nodes that certainly stored e by the term limit, and did not
// come by it only to lose it again. Files at rest show no more than that a node holds
// an entry and has not got beyond some term.
func storedBy(e *entry, limit *term) nodeSet {
	return storersOf(e, func(p *part) bool {
		r, n := p.receipt, p.node
		if e.index < r.confirmedEnd || e.index < r.end && (r.leftFor == nil || !limit.below(r.leftFor)) {
			return true
		}
		return n.at(e.index) == e && n.term != nil && !limit.below(n.highest)
	})
}

// storers returns the nodes that are seen to have stored e, in whatever term.
func (e *entry) storers() nodeSet {
	return storersOf(e, func(p *part) bool { return e.index < p.receipt.end || p.node.at(e.index) == e })
}

// storersOf returns the nodes whose part in the term of e passes a test.
func storersOf(e *entry, passes func(*part) bool) nodeSet {
	return func(name string) bool {
		return slices.ContainsFunc(e.term.parts, func(p *part) bool { return p.node.name == name && passes(p) })
	}
}

// knowsVotersAt reports whether a quorum can be counted for certain. Voters that are
// inferred from partial logs may be too few.
func (f *Facts) knowsVotersAt(e *entry) bool {
	isGuess := e.before() == f.root.after && f.group.Partial && f.group.Inferred && f.bootstrapVoters == nil
	return e.before().isKnown() && !isGuess
}

// isQuorumAt reports whether some nodes are enough to choose e.
func (f *Facts) isQuorumAt(e *entry, nodes nodeSet) bool {
	if !f.knowsVotersAt(e) || !e.before().canCommit(nodes) {
		return false
	}
	return f.appliesChangesLate() || e.after.isKnown() && e.after.canCommit(nodes)
}

func (e *entry) isChosen() bool { return e.chosen || e.isCommitted() }

// markChosen marks the entries that a quorum acknowledged in their own term, and all
// that lies below them.
func (f *Facts) markChosen() {
	for _, e := range slices.Backward(f.entries) {
		if !e.isChosen() {
			inOwnTerm := storedBy(e, e.term)
			acknowledged := storersOf(e, func(p *part) bool { return e.index < p.receipt.end || inOwnTerm(p.node.name) })
			e.chosen = f.isQuorumAt(e, acknowledged) && !f.isOutrun(e)
		}
		if e.chosen && e.parent != nil {
			e.parent.chosen = true
		}
	}
}

// isOutrun reports whether a later leader lacked e, and may have been right to.
func (f *Facts) isOutrun(e *entry) bool {
	return e.isLackedLater() && f.lackedBy[e] == nil
}

// A succession is what a leader's log ended in when its term began.
type succession struct {
	witness
	term  *term
	tip   *entry // nil if no log shows it
	first *entry // the lowest entry of the term; nil if there is none

	// Among the later leaders whose tip is as well known, behind is the first that
	// lacked more than this one, or nil. Following it ends at furthest.
	behind, furthest *succession
}

// successionOf returns nil if nothing shows the log of a term's leader.
func successionOf(t *term) *succession {
	switch {
	case t.lowest != nil && t.lowest.parent != nil && t.lowest.parent.term != t:
		return &succession{witness: t.lowest.stored, term: t, tip: t.lowest.parent, first: t.lowest}
	case t.lowest != nil:
		return &succession{witness: t.lowest.stored, term: t, first: t.lowest}
	case len(t.leads) > 0 && t.leads[0].tip != nil:
		return &succession{witness: t.leads[0].witness, term: t, tip: t.leads[0].tip}
	}
	return nil
}

// lacks reports whether the leader was behind an entry of an earlier term.
func (s *succession) lacks(e *entry) bool {
	switch {
	case s == nil:
		return false
	case s.tip == nil:
		return s.first.index <= e.index
	}
	return s.tip.isBehind(e)
}

// lackedMoreThan compares two leaders whose tips are both known, or both not.
func (s *succession) lackedMoreThan(other *succession) bool {
	if s.tip == nil {
		return s.first.index < other.first.index
	}
	return s.tip.isBehind(other.tip)
}

// firstToLack returns the first leader from s on that lacked e, or nil. So may s be.
func (s *succession) firstToLack(e *entry) *succession {
	if s == nil || !s.furthest.lacks(e) {
		return nil
	}
	for !s.lacks(e) {
		s = s.behind
	}
	return s
}

// isBehind compares the ends of two logs as a voter does.
func (e *entry) isBehind(other *entry) bool {
	switch {
	case e.term == nil || other.term == nil:
		return other.term != nil
	case e.term == other.term:
		return e.index < other.index
	}
	return e.term.below(other.term)
}

// laterLeaders are the first two leaders after a term: one whose tip is known, and one
// whose tip is not.
type laterLeaders struct{ withTip, withoutTip *succession }

// addBefore takes in the leader of an earlier term than all so far.
func (l *laterLeaders) addBefore(s *succession) {
	first := &l.withTip
	if s.tip == nil {
		first = &l.withoutTip
	}
	s.behind = *first
	for s.behind != nil && !s.behind.lackedMoreThan(s) {
		s.behind = s.behind.behind
	}
	s.furthest = s
	if s.behind != nil {
		s.furthest = s.behind.furthest
	}
	*first = s
}

// firstToLack returns the first of the leaders that lacked e, or nil.
func (l laterLeaders) firstToLack(e *entry) *succession {
	a, b := l.withTip.firstToLack(e), l.withoutTip.firstToLack(e)
	if a == nil || b != nil && b.term.rank < a.term.rank {
		return b
	}
	return a
}

func (e *entry) isLackedLater() bool { return e.term.later.firstToLack(e) != nil }

// findLeaderWithout returns the first leader after the term of e that lacked e and passes a test.
func findLeaderWithout(e *entry, passes func(*succession) bool) *succession {
	s := e.term.later.firstToLack(e)
	for s != nil && !passes(s) {
		s = s.term.later.firstToLack(e)
	}
	return s
}

// deriveChosen works out which entries are chosen, and which of them a later leader lacked.
func (f *Facts) deriveChosen() {
	var later laterLeaders
	for _, t := range slices.Backward(f.termList) {
		t.later = later
		t.succession = successionOf(t)
		if t.succession != nil {
			later.addBefore(t.succession)
		}
	}
	f.lackedBy = map[*entry]*succession{}
	for _, e := range f.entries {
		if e.isLackedLater() {
			f.weighDropped(e)
		}
	}
	f.markChosen()
}

// weighDropped decides whether an entry that a later leader lacked had to be kept.
func (f *Facts) weighDropped(e *entry) {
	if f.isQuorumAt(e, e.storers()) {
		leader := findLeaderWithout(e, func(s *succession) bool { return f.isQuorumAt(e, storedBy(e, f.deadline(e, s))) })
		if leader != nil {
			f.lackedBy[e] = leader
			e.chosen = true
			return
		}
	}
	mayHaveAcknowledged := storersOf(e, func(p *part) bool {
		n := p.node
		return e.index < p.acknowledged || n.at(e.index) == e && f.group.Partial && (n.firstTerm == nil || e.term.below(n.firstTerm))
	})
	if f.isQuorumAt(e, mayHaveAcknowledged) || !f.knowsVotersAt(e) && len(f.holdersOf(e)) > 1 {
		f.doubtful.add(e.index)
	}
}

// deadline returns the term by which a quorum must have stored e for a leader to be wrong
// to lack it. Where its tip is not known, it may have inherited the lack from any other.
func (f *Facts) deadline(e *entry, s *succession) *term {
	if s.tip != nil {
		return s.term
	}
	next := f.termList[e.term.rank+1]
	if own, isNumber := e.term.ballot.Nat(); isNumber && next.ballot == spec.Nat(own+1) {
		return next
	}
	return e.term
}

// checkChosenAreKept is Leader Completeness for the entries that no Commit shows in time.
func (f *Facts) checkChosenAreKept() {
	if len(f.lackedBy) == 0 {
		return
	}
	told := map[*succession]bool{}
	for _, e := range f.entries {
		s := f.lackedBy[e]
		if s == nil || told[s] {
			continue
		}
		told[s] = true
		if s.first == nil || !isSooner(e.committedBy, s.term) {
			f.foundChosenDropped(e, s)
		}
	}
}

func (f *Facts) foundChosenDropped(e *entry, s *succession) {
	f.found(finding{rule: spec.VoteForSafeAt, index: e.index, tell: func() account {
		hasStored := storedBy(e, f.deadline(e, s))
		storers := slices.DeleteFunc(members(e.before(), e.after), hasStored.complement())
		a := account{
			witness:    s.witness,
			message:    fmt.Sprintf("became leader of term %s without the chosen entry at index %d", s.term, e.index),
			reason:     fmt.Sprintf("A quorum, %s, had stored it before that term. A client may have been told of it, so every later leader must hold it", describeNodes(storers)),
			evidence:   []result.Evidence{f.evidence(e.stored, "stored %s at index %d", e, e.index)},
			usualCause: "A node was forced to start a cluster of its own, nodes lost entries that they had acknowledged (no fsync, or a restore from an older copy), or a node voted for a candidate with an older log.",
			voters:     e.before(),
		}
		if s.first != nil {
			a.message = fmt.Sprintf("stored an entry of term %s at index %d, so the leader of that term lacked the chosen entry at index %d", s.term, s.first.index, e.index)
		}
		return a
	}})
}

// noteDoubtful says which entries may have been lost.
func (f *Facts) noteDoubtful() {
	if f.doubtful.count > 0 {
		f.group.Coverage.NoteGap(trace.GapUnchecked, f.group.Name, fmt.Sprintf(
			"%s may have been lost: a later leader lacks what several nodes stored there, and the logs do not show whether a quorum did so in the entry's own term", f.doubtful))
	}
}
