package raftfacts

import (
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/trace"
)

// This file decides whether a recovery that forced the voters of a snapshot did harm.
// If it did none, those voters hold on the branch that its nodes went on with, and
// the old ones on any other.

// noteForced takes in an append, which may go on from the node's snapshot with forced voters.
func (n *node) noteForced(e *entry) {
	if e.parent == nil || e.parent.rare == nil {
		return
	}
	for _, stated := range e.parent.rare.snapshotVoters {
		if stated.node == n && stated.Forced {
			e.more().forcedVoters = stated.RaftDetail
		}
	}
}

func (e *entry) forcedVoters() *trace.RaftDetail {
	if e.rare == nil {
		return nil
	}
	return e.rare.forcedVoters
}

// beginsRecovery reports whether e is the first entry that forced voters wrote. They
// have to elect a leader, which tells it from one that follows a later snapshot of theirs.
func (e *entry) beginsRecovery() bool { return e.forcedVoters() != nil && e.parent.term != e.term }

// forcedLast puts the voters that were agreed before those that were forced.
func forcedLast(all []statedVoters) []statedVoters {
	var agreed, forced []statedVoters
	for _, stated := range all {
		if stated.Forced {
			forced = append(forced, stated)
		} else {
			agreed = append(agreed, stated)
		}
	}
	return append(agreed, forced...)
}

// excuseRecovery reports whether a snapshot of e, whose voters are not those of the log,
// is from a recovery that broke no other rule and left behind nothing that a quorum
// stored. If so, it puts the voters in force.
func (f *Facts) excuseRecovery(e *entry, stated statedVoters) bool {
	if !stated.Forced || len(f.findings) > 0 {
		return false
	}
	var own, left []*entry
	for _, next := range f.entriesAt(e.index + 1) {
		switch voters := next.forcedVoters(); {
		case voters == nil:
			left = append(left, next)
		case sameVoters(voters, stated.RaftDetail):
			own = append(own, next)
		default:
			return false
		}
	}
	if len(own) == 0 {
		left = slices.DeleteFunc(left, func(next *entry) bool { return f.isKeptByRecovery(next, stated.RaftDetail) })
	}
	for _, next := range left {
		stored := next.storers()
		if next.isCommitted() || e.after.canCommit(stored) {
			f.abandoned = next
			return false
		}
		if e.after.canCommit(func(name string) bool { return stored(name) || f.nodes[name] == nil }) {
			f.leftBehind = next
		}
	}
	for _, next := range own {
		next.rare.forcedBefore = &configuration{RaftDetail: *stated.RaftDetail}
	}
	return true
}

// isKeptByRecovery reports whether some forced voters went on from a log that has e.
// Each is forced where its own log ends, and the one that is furthest then leads.
func (f *Facts) isKeptByRecovery(e *entry, voters *trace.RaftDetail) bool {
	return slices.ContainsFunc(f.entries, func(first *entry) bool {
		if first.index <= e.index || !first.beginsRecovery() || !sameVoters(first.forcedVoters(), voters) {
			return false
		}
		from := first.parent
		for from != nil && from.index > e.index && from.term != e.term {
			from = from.parent
		}
		return from != nil && from.term == e.term
	})
}

// isRecoveredBeyond reports whether the next that any log holds after tip is the start of
// a recovery, from a log that was further on. That log had all that was chosen by tip.
func (f *Facts) isRecoveredBeyond(tip *entry) bool {
	for _, e := range f.entries {
		if e.index > tip.index && e.value != "" {
			return e.beginsRecovery() && tip.isBehind(e.parent)
		}
	}
	return false
}

// noteLeftBehind says where a recovery may have lost entries.
func (f *Facts) noteLeftBehind() {
	if e := f.leftBehind; e != nil {
		f.group.Coverage.NoteGap(trace.GapUnchecked, f.group.Name, fmt.Sprintf(
			"the entries of node %s from index %d may have been lost: a recovery went on without them, and the voters that have no log may have made a quorum for them",
			e.stored.node.name, e.index))
	}
}
