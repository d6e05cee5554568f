package raftfacts

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A wipe is the erasure of a node's storage. What the node had acknowledged stays
// a fact, and what it had stored binds it no longer.
type wipe struct {
	witness
	tip     *entry // the end of the log that was erased, or nil if that is not known
	highest *term  // the highest that the node had reached, or nil
	// committedUpTo is the highest index that can have been committed at that time.
	committedUpTo uint64
}

// ErasesNothing reports whether a Wipe is that of a node that has stored nothing.
func (f *Facts) ErasesNothing(rec *trace.Record) bool {
	n := f.find(rec.Acceptor)
	return !f.group.Partial && (n == nil || n.highest == nil && n.commit.node == nil && n.length == 0)
}

func (f *Facts) addWipe(w witness) {
	n := w.node
	erased := &wipe{witness: w, tip: n.tip(), highest: n.highest, committedUpTo: f.committedSoFar()}
	if n.wipe != nil && (n.highest == nil || n.mayHaveForgotten(n.highest)) {
		erased.highest = n.wipe.highest
	}
	f.wipes = append(f.wipes, erased)
	for _, t := range f.termList {
		if p := t.partOf(n); p != nil {
			p.vote = ""
		}
	}
	*n = node{name: n.name, firstTerm: n.firstTerm, firstAppend: n.firstAppend, wipe: erased}
	n.restartAtRoot(f.root)
}

// committedSoFar returns the highest index that any node has committed. That is only
// a bound if the logs are whole, and are in one order that is trusted.
func (f *Facts) committedSoFar() (index uint64) {
	if f.group.Partial || f.group.Reordered {
		return math.MaxUint64
	}
	for _, n := range f.nodeList {
		index = max(index, n.commit.index)
	}
	if len(f.wipes) > 0 { // a wiped node has forgotten its commits
		index = max(index, f.wipes[len(f.wipes)-1].committedUpTo)
	}
	return index
}

// mayHaveForgotten reports whether a wipe may have erased what a node did in a term.
func (n *node) mayHaveForgotten(t *term) bool {
	return n.wipe != nil && n.wipe.highest != nil && !n.wipe.highest.below(t)
}

// checkWipes makes sure that each node had left the voters before it was wiped.
func (f *Facts) checkWipes() {
	for _, w := range f.wipes {
		last := w.tip
		for last != nil && last != f.root && !last.isCommitted() {
			last = last.parent
		}
		last = cmp.Or(last, f.root)
		removal, known := f.removalFrom(last, w.node.name)
		switch {
		case removal != nil && (removal == last || !f.hasCommits || removal.index <= w.committedUpTo):
		case known && f.wouldShowARemoval(last.after):
			f.foundWipedVoter(w, last.after, removal)
		default:
			f.group.Coverage.NoteGap(trace.GapUnchecked, f.group.Name,
				fmt.Sprintf("the logs do not tell whether node %s had left the voters when it was wiped", w.node.name))
		}
	}
}

// removalFrom returns the first entry from start on after which a node is no voter, and
// which may be committed. If there is none, it says whether the voters are known throughout.
func (f *Facts) removalFrom(start *entry, name string) (removal *entry, known bool) {
	excludes := func(c *configuration) bool {
		return c.isKnown() && !slices.Contains(c.Voters, name) && !slices.Contains(c.Outgoing, name)
	}
	if excludes(start.after) {
		return start, true
	}
	known = start.after.isKnown()
	from, _ := slices.BinarySearchFunc(f.entries, start.index, func(e *entry, index uint64) int { return cmp.Compare(e.index, index) })
	for _, e := range f.entries[from:] {
		if !e.isCommitted() && f.hasCommits && !f.group.Partial {
			continue
		}
		if excludes(e.after) {
			return e, known
		}
		known = known && e.after.isKnown()
	}
	return nil, known
}

// wouldShowARemoval reports whether some log must have any change that some voters
// committed. Partial logs do only if they are in one order, and meet every quorum.
func (f *Facts) wouldShowARemoval(voters *configuration) bool {
	unlogged := func(name string) bool { return f.nodes[name] == nil }
	return !f.group.Partial || !f.group.Reordered && !voters.canCommit(unlogged)
}

func (f *Facts) foundWipedVoter(w *wipe, voters *configuration, removal *entry) {
	f.found(finding{rule: spec.RaftWipe, ofATerm: true, factsOnly: true, tell: func() account {
		a := account{
			witness:    w.witness,
			message:    "was wiped while it was still one of the voters " + describeVoters(&voters.RaftDetail),
			reason:     "A voter that forgets its entries and its vote can help to elect a leader that lacks committed entries",
			usualCause: "A node was restarted with an empty disk under its old name. Remove it from the voters first, and add it again afterwards.",
		}
		if removal != nil {
			a.usualCause += " If the lines of different nodes are not in the order of events, give --order any."
			a.evidence = append(a.evidence, f.evidence(removal.committed, "committed its removal, at index %d, only afterwards", removal.index))
		}
		return a
	}})
}
