package raftfacts

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/result"
)

// This file tells what a run that fails has lost. No verdict rests on it.

// noteKeys keeps the keys that the entry of an append wrote.
func (f *Facts) noteKeys(e *entry, keys []string) {
	if f.keys[e] != nil {
		return
	}
	if f.keys == nil {
		f.keys = map[*entry][]string{}
	}
	f.keys[e] = slices.Clone(keys)
}

// FindFork tells the group where its history forks and what that lost, if the run
// has failed. It follows Judge.
func (f *Facts) FindFork() {
	if len(f.group.Result.Violations) == 0 && len(f.findings) == 0 {
		return
	}
	if f.lackedBy == nil { // Judge had no need to
		f.derive()
		f.deriveChosen()
	}
	lost := f.lostEntries()
	if len(lost) == 0 {
		return
	}
	first := lost[0]
	f.group.Fork = &machine.Fork{
		Lost: f.stretchesOf(lost),
		Logs: f.view(first.index, first.before()),
		Harm: cmp.Or(f.twoCommittedAt(first.index), f.harmOfLosing(first)),
	}
}

func (f *Facts) harmOfLosing(e *entry) *result.Outcome {
	return &result.Outcome{
		Harm:     true,
		Message:  fmt.Sprintf("%s was chosen at index %d, and a later history lacks it", e, e.index),
		Evidence: []result.Evidence{f.evidence(e.stored, "stored %s", e)},
	}
}

// lostEntries returns the chosen entries that a later history lacks, by ascending index.
func (f *Facts) lostEntries() []*entry {
	lost := f.supplanted()
	f.addAbandoned(lost)
	termsFall := slices.ContainsFunc(f.entries, func(e *entry) bool { return e.parent != nil && e.isBehind(e.parent) })
	for _, e := range f.entries {
		if lost[e] != nil || termsFall || !e.isChosen() || !e.isLackedLater() {
			continue
		}
		hadToHoldIt := func(s *succession) bool {
			return isSooner(e.committedBy, s.term) || s.first != nil && s.first.isChosen()
		}
		if s := f.lackedBy[e]; s != nil {
			lost[e] = s.term
		} else if s := findLeaderWithout(e, hadToHoldIt); s != nil {
			lost[e] = s.term
		}
	}
	var entries []*entry
	for _, e := range slices.Backward(f.entries) {
		if lost[e] == nil {
			continue
		}
		entries = append(entries, e)
		if p := e.parent; p != nil && p != f.root && lost[p] == nil && p.term.below(lost[e]) && !termsFall && lost[e].succession.lacks(p) {
			lost[p] = lost[e] // which was chosen along with e
		}
	}
	slices.Reverse(entries)
	return entries
}

// addAbandoned adds the chosen entries that a node with forced voters has gone on
// without. Its history is the later one, whatever its term.
func (f *Facts) addAbandoned(lost map[*entry]*term) {
	for _, n := range f.forced {
		hasParted := false
		for _, e := range f.entries {
			own := n.at(e.index)
			if !e.isChosen() || own == e {
				continue
			}
			hasParted = hasParted || own != nil || e == f.abandoned
			isOwn := e.stored.node == n && e.index < n.first // and compacted since
			if hasParted && !isOwn && lost[e] == nil && lost[own] == nil {
				lost[e] = n.highest
			}
		}
	}
}

// supplanted returns the chosen entries on branches that another chosen branch has
// outlived, each with the term that the other has reached. Unlike the ends of leaders'
// logs, this also shows a fork within a term.
func (f *Facts) supplanted() map[*entry]*term {
	lost := map[*entry]*term{}
	var start int // the place of the first entry that shares its index
	for start+1 < len(f.entries) && f.entries[start].index != f.entries[start+1].index {
		start++
	}
	forked := f.entries[start:]
	ends := branchEnds(forked)
	for _, e := range forked {
		if !e.isChosen() {
			continue
		}
		if later := lost[e.parent]; later != nil && !later.below(e.term) {
			lost[e] = later
			continue
		}
		for _, rival := range f.entriesAt(e.index) {
			if rival != e && rival.isChosen() && outlives(rival, e, ends) {
				lost[e] = ends[rival].term
			}
		}
	}
	return lost
}

// branchEnds returns the most up-to-date entry that descends from each of some sorted entries.
func branchEnds(entries []*entry) map[*entry]*entry {
	ends := map[*entry]*entry{}
	for _, e := range slices.Backward(entries) {
		ends[e] = cmp.Or(ends[e], e)
		if other := ends[e.parent]; e.parent != nil && (other == nil || other.isBehind(ends[e])) {
			ends[e.parent] = ends[e]
		}
	}
	return ends
}

// outlives reports whether the branch of a is the later history. Of two that end in
// one term, that is the one that was written last. Without times, it is the one on
// which fewer nodes have gone their own way.
func outlives(a, b *entry, ends map[*entry]*entry) bool {
	endOfA, endOfB := ends[a].timeAsTip(), ends[b].timeAsTip()
	switch {
	case ends[a].term != ends[b].term:
		return ends[b].term.below(ends[a].term)
	case !endOfA.IsZero() && !endOfB.IsZero() && !endOfA.Equal(endOfB):
		return endOfA.After(endOfB)
	case a.holders != b.holders:
		return a.holders < b.holders
	}
	return a.stored.at > b.stored.at
}

// timeAsTip returns when e was stored, if a log gives that time and ends in e.
func (e *entry) timeAsTip() time.Time {
	if n := e.stored.node; n != nil && n.tip() == e {
		return n.appendedAt
	}
	return time.Time{}
}

// stretchesOf joins the entries that follow each other in one term, on the same nodes.
func (f *Facts) stretchesOf(lost []*entry) (stretches []result.Loss) {
	endingIn := map[*entry]int{} // the place of each stretch, by its last entry
	for _, e := range lost {
		holders := f.holdersOf(e)
		place, follows := endingIn[e.parent]
		if follows && e.parent.term == e.term && slices.Equal(stretches[place].Holders, holders) {
			delete(endingIn, e.parent)
		} else {
			place = len(stretches)
			stretches = append(stretches, result.Loss{From: e.index, Term: e.term.String(), Holders: holders})
		}
		endingIn[e] = place
		stretches[place].To = e.index
		stretches[place].Keys = append(stretches[place].Keys, f.keys[e]...)
	}
	for i, s := range stretches {
		slices.Sort(s.Keys)
		stretches[i].Keys = slices.Compact(s.Keys)
	}
	return stretches
}
