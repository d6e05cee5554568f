package raftfacts

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/trace"
)

// This file finds the replicas that could not be compared, since their logs share no index.

// A stretch is the indexes from first to just before end.
type stretch struct{ first, end uint64 }

func (s stretch) meets(other stretch) bool { return s.first < other.end && other.first < s.end }

// stretches returns the indexes that the node's log has shown.
func (n *node) stretches() []stretch {
	if n.length == 0 {
		return n.earlier
	}
	return append(n.earlier, stretch{n.first, n.end()})
}

// An overlap is some nodes whose logs are linked by the indexes that they share.
type overlap struct {
	names     []string
	stretches []stretch
	tip       *entry // the highest that ends one of the logs
}

func (l *overlap) meets(other *overlap) bool {
	return slices.ContainsFunc(l.stretches, func(s stretch) bool { return slices.ContainsFunc(other.stretches, s.meets) })
}

func (l *overlap) absorb(other *overlap) {
	l.names = slices.Concat(other.names, l.names)
	l.stretches = slices.Concat(other.stretches, l.stretches)
	if other.tip.index > l.tip.index {
		l.tip = other.tip
	}
}

// linkLogs sorts the nodes that have entries into sets that share no index, from
// the one that ends first.
func (f *Facts) linkLogs() (sets []*overlap, empty []string) {
	for _, n := range f.nodeList {
		if n.length == 0 {
			empty = append(empty, n.name)
			continue
		}
		set := &overlap{names: []string{n.name}, stretches: n.stretches(), tip: n.held.At(n.length - 1)}
		for i, other := range slices.Backward(sets) {
			if set.meets(other) {
				set.absorb(other)
				sets = slices.Delete(sets, i, i+1)
			}
		}
		sets = append(sets, set)
	}
	slices.SortFunc(sets, func(a, b *overlap) int { return cmp.Compare(a.tip.index, b.tip.index) })
	return sets, empty
}

// noteUncompared notes a gap for the replicas that share no index with the rest.
// They may only lag, or have been removed. But a forced recovery looks the
// same, and leaves other voters, so then the run may not pass, unless the recovery is
// seen to have begun beyond them.
func (f *Facts) noteUncompared() {
	g := f.group
	sets, empty := f.linkLogs()
	if len(sets) == 0 {
		return
	}
	if len(empty) > 0 {
		g.Coverage.NoteUncompared(g.Name, "there is no entry to compare in the log of "+describeNodes(empty))
	}
	for _, set := range sets[:len(sets)-1] {
		text := fmt.Sprintf("no other log shares an index with %s, up to index %d", describeNodes(set.names), set.tip.index)
		next := f.firstWithVotersAbove(set.tip.index)
		switch {
		case next == nil || !set.tip.after.isKnown() || f.isRecoveredBeyond(set.tip):
		case set.wasRemoved(next.after):
			text += "; the voters have gone on without " + prose.List(set.names)
		case !mayHaveVoters(set.tip, next.after):
			text += fmt.Sprintf("; the voters there are %s, but node %s has %s at index %d",
				describeVoters(&set.tip.after.RaftDetail), next.stored.node.name, describeVoters(&next.after.RaftDetail), next.index)
			g.Uncompared = &trace.Error{Position: f.position(next.stored), Err: fmt.Errorf(
				"%s%s. A forced recovery may have lost writes in between, and these files cannot tell; "+
					"add a copy that has those indexes, or leave out a member that was removed", text, g.Within("index", ""))}
		}
		g.Coverage.NoteUncompared(g.Name, text)
	}
}

// firstWithVotersAbove returns the lowest entry above an index whose voters are known, or nil.
func (f *Facts) firstWithVotersAbove(index uint64) *entry {
	for _, e := range f.entries {
		if e.index > index && e.after.isKnown() {
			return e
		}
	}
	return nil
}

// mayHaveVoters reports whether a log that ends at tip has the voters of c, or had
// them before a change that may have been overwritten since.
func mayHaveVoters(tip *entry, c *configuration) bool {
	last := tip.after
	if sameVoters(&last.RaftDetail, &c.RaftDetail) {
		return true
	}
	isPending := last.change != nil && !last.change.isCommitted()
	return isPending && last.previous.isKnown() && sameVoters(&last.previous.RaftDetail, &c.RaftDetail)
}

// wasRemoved reports whether the nodes are no voters of a later configuration, and left
// in good order. Either their own logs show it, or a quorum of the voters that they
// knew is still there. A forced recovery drops voters too, but for want of a quorum.
func (l *overlap) wasRemoved(later *configuration) bool {
	last := l.tip.after
	hasAny := func(c *configuration) bool { return countIn(l.names, isAmong(members(c))) > 0 }
	if hasAny(later) {
		return false
	}
	sawRemoval := !hasAny(last) && hasAny(last.previous)
	return sawRemoval || last.canElect(isAmong(later.Voters))
}
