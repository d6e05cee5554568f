package raftfacts

import (
	"math"
	"time"

	"github.com/tracecheck/tracecheck/checker/internal/paged"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A node is one node's storage, as far as its log shows it.
type node struct {
	name string
	wipe *wipe // the last, or nil; the rest is about the time since

	term      *term   // of its last Term record, or nil
	termAt    witness // the record by which it entered that term
	firstTerm *term
	highest   *term // among its Term records and its entries
	part      *part // the last that was used

	// The log is the first length of held. Behind those, held keeps the committed
	// entries that an append has cut off, since the same write may restore them.
	held   paged.List[*entry]
	first  uint64 // the index of the first that is held
	length int
	before *entry  // the parent of that one, if that is known
	cutAt  witness // the append that last cut off committed entries
	// open is set for a partial log until its first append shows where it ends.
	open        bool
	firstAppend *entry
	appendedAt  time.Time // that of its last append, if the log gives it
	earlier     []stretch // what the log had each time that it was started anew

	commit      commit // its highest; the node in it is nil if there is none
	statesVotes bool
	resuming    *resumption // set from a sign of a restart until its next append
	unconfirmed []*entry    // the changes that it has appended since its last Term record
	receipts    []*part     // those whose receipt has grown since then
}

// end returns the index after the last of the log.
func (n *node) end() uint64 { return n.first + uint64(n.length) }

// at returns the entry that the log has at an index, or nil.
func (n *node) at(index uint64) *entry {
	if index < n.first || index >= n.end() {
		return nil
	}
	return n.held.At(int(index - n.first))
}

func (n *node) hasCommitted(index uint64) bool {
	return n.commit.node != nil && index <= n.commit.index
}

// committedAt returns the entry that the node has committed at an index, or nil
// if there is none or it is not known.
func (n *node) committedAt(index uint64) *entry {
	if !n.hasCommitted(index) || index < n.first || index-n.first >= uint64(n.held.Len()) {
		return nil
	}
	return n.held.At(int(index - n.first))
}

// tip returns the last entry of the log, or nil if that is not known.
func (n *node) tip() *entry {
	switch {
	case n.open:
		return nil
	case n.length == 0:
		return n.before
	}
	return n.held.At(n.length - 1)
}

// restart empties the log, which then goes on at first.
func (n *node) restart(first uint64, before *entry) {
	n.earlier = n.stretches()
	n.held.Truncate(0)
	n.length = 0
	n.first = first
	n.before = before
}

func (n *node) restartAtRoot(root *entry) { n.restart(root.index+1, root) }

// put makes e the last entry of the log, which must reach up to it.
func (n *node) put(e *entry, w witness) {
	place := int(e.index - n.first)
	repeats := place < n.held.Len() && n.held.At(place) == e
	keepsCommitted := repeats && n.committedAt(e.index+1) != nil
	if keepsCommitted && place+1 < n.length {
		n.cutAt = w
	}
	if keepsCommitted {
		n.held.Truncate(int(min(uint64(n.held.Len()-1), n.commit.index-n.first)) + 1)
	} else {
		n.held.Truncate(place)
		n.held.Append(e)
	}
	n.length = place + 1
}

func (n *node) partIn(t *term) *part {
	if n.part == nil || n.part.term != t {
		n.part = t.partOf(n)
	}
	if n.part == nil {
		n.part = &part{node: n, term: t}
		t.parts = append(t.parts, n.part)
	}
	return n.part
}

func (n *node) reach(t *term) {
	if n.highest == nil || n.highest.below(t) {
		n.highest = t
	}
}

func (f *Facts) addTerm(w witness, t *term, detail *trace.RaftDetail) {
	n := w.node
	if n.term != nil && t.below(n.term) {
		f.foundLowerTerm(w, t)
	}
	f.noteReload(w, t, detail)
	if n.term != t {
		n.termAt = w
	}
	if n.firstTerm == nil {
		n.firstTerm = t
	}
	n.term = t
	n.reach(t)
	for _, e := range n.unconfirmed {
		e.proposalOf(n).inTerm = e.term == t
	}
	n.unconfirmed = nil
	n.closeReceipts(t)
	if detail != nil {
		f.addVote(w, n.partIn(t), detail.Vote)
	}
}

func (f *Facts) addVote(w witness, p *part, vote string) {
	f.hasElections = true
	w.node.statesVotes = true
	if f.isVote(p.vote) && vote != p.vote {
		f.foundSecondVote(w, p, vote)
	}
	if vote != p.vote {
		p.vote = vote
		p.votedAt = w
	}
	p.abstained = p.abstained || vote == "" && p.hasEntry
}

// isVote reports whether a stated vote is for a node. Many systems write 0 for
// nobody, so that is a vote only if a node has this name.
func (f *Facts) isVote(vote string) bool {
	return vote != "" && (vote != "0" || f.voters[vote] || f.nodes[vote] != nil)
}

func (f *Facts) addLead(w witness, t *term) {
	f.hasElections = true
	for _, l := range t.leads {
		if l.node == w.node {
			w.node.resuming = &resumption{witness: w, term: t, leadsAgain: true}
			return
		}
	}
	t.leads = append(t.leads, lead{w, w.node.tip()})
}

func (f *Facts) addAppend(w witness, rec *trace.Record) {
	n, t := w.node, f.term(rec.Ballot)
	f.noteVoters(rec)
	n.reach(t)
	if f.isPreloaded(rec.Index) {
		n.open = false
		n.restartAtRoot(f.root)
		return
	}
	value := f.valueOf(w, rec)
	parent := f.parentOfAppend(w, rec.Index)
	e, other := f.store(w, rec.Index, t, value, parent)
	if other != nil && (parent == nil || !parent.isDisputed()) {
		f.foundTwins(e, other)
	}
	if parent != nil && parent.term != nil && t.below(parent.term) {
		f.foundFallingTerm(w, e, parent)
	}
	kept := n.committedAt(e.index)
	if kept != nil && kept != e {
		f.foundReplaced(w, e, kept)
		n.commit.index = e.index - min(e.index, 1)
	}
	f.noteResumed(w, e)
	n.noteForced(e)
	n.put(e, w)
	n.appendedAt = rec.Time
	e.holders += min(1, math.MaxUint16-e.holders)
	if n.firstAppend == nil {
		n.firstAppend = e
	}
	if kept == nil && n.hasCommitted(e.index) && n.commit.by != nil && !n.commit.by.below(t) {
		e.noteCommit(n.commit.witness, n.commit.by) // the commit ran ahead of the write
	}
	f.acknowledge(n, e)
	if rec.IsChange() {
		f.addChange(w, e, rec.Raft)
	} else if rec.Raft != nil {
		f.noteKeys(e, rec.Raft.Keys)
	}
}

func (f *Facts) valueOf(w witness, rec *trace.Record) spec.Value {
	if f.group.BallotsOnly {
		return "null"
	}
	value := prose.Short(rec.Value)
	if !f.group.Allows(value) {
		f.foundUndeclaredValue(w, rec.Index, value)
	}
	return value
}

// parentOfAppend returns the entry before an index that a node appends at, or nil
// if that is not known. It restarts the log if the index does not join it.
func (f *Facts) parentOfAppend(w witness, index uint64) *entry {
	n := w.node
	open := n.open
	n.open = false
	switch {
	case index > n.first && index <= n.end():
		return n.held.At(int(index - 1 - n.first))
	case index == n.first && n.before != nil:
		return n.before
	case index > n.end() && !open:
		f.foundHole(w, index)
	}
	var before *entry
	// In a partial log, index 1 may follow an index 0 that another log has yet to show.
	if index == 0 || index == f.root.index+1 && (f.root.index > 0 || !f.group.Partial) {
		before = f.root
	}
	if index != n.first {
		n.restart(index, before)
	}
	return before
}

func (f *Facts) startsAtZero() bool { return f.root.child != nil && f.root.child.index == 0 }

func (f *Facts) acknowledge(n *node, e *entry) {
	p := n.partIn(e.term)
	p.hasEntry = true
	n.noteReceipt(p, e)
	if n.term != nil && e.term.below(n.term) || e.index < p.acknowledged {
		return
	}
	p.acknowledged = e.index + 1
	if !f.Translated || f.PartlyTranslated && !f.isDeclared(n.name) {
		f.group.Result.Votes++
	}
}

func (f *Facts) addChange(w witness, e *entry, voters *trace.RaftDetail) {
	f.hasChanges = true
	rare := e.more()
	switch {
	case rare.change == nil || rare.change.Voters == nil:
		rare.change = voters
	case voters.Voters != nil && !sameVoters(rare.change, voters):
		f.foundOtherVoters(statedVoters{w, voters}, e, rare.change)
	}
	n := w.node
	if e.proposalOf(n) == nil && (n.commit.node != nil || !f.group.Partial) {
		rare.proposals = append(rare.proposals, &proposal{witness: w, committedUpTo: n.commit.index})
		n.unconfirmed = append(n.unconfirmed, e)
	}
}

func (e *entry) proposalOf(n *node) *proposal {
	for _, p := range e.rare.proposals {
		if p.node == n {
			return p
		}
	}
	return nil
}

func (f *Facts) addCommit(w witness, index uint64) {
	n := w.node
	f.hasCommits = true
	c := commit{witness: w, index: index}
	if n.term != nil {
		c.by = n.highest
		if c.by.commit.node == nil || index > c.by.commit.index {
			c.by.commit = c
		}
	}
	if n.hasCommitted(index) {
		if e := n.at(index); e != nil {
			e.noteCommit(w, c.by) // a snapshot did not say by when
		}
		return
	}
	if n.at(index) == nil && index > f.root.index {
		f.unheld = append(f.unheld, c)
	}
	n.commitUpTo(c)
}

func (n *node) commitUpTo(c commit) {
	from := n.first
	if n.commit.node != nil {
		from = max(from, n.commit.index+1)
	}
	for index := from; index <= c.index && index < n.end(); index++ {
		e := n.at(index)
		e.noteCommit(c.witness, c.by)
		e.committers += min(1, math.MaxUint16-e.committers)
	}
	n.commit = c
}

func (f *Facts) addSnapshot(w witness, rec *trace.Record) {
	n, t := w.node, f.term(rec.Ballot)
	f.noteVoters(rec)
	if none, _ := rec.Ballot.Nat(); f.isPreloaded(rec.Index) || rec.Index == 0 && none == 0 && !rec.Ballot.IsTuple() {
		return
	}
	f.hasCommits = true
	e := n.at(rec.Index)
	if e == nil || e.term != t {
		e = f.entry(rec.Index, t, w)
		f.install(w, e)
	}
	if !n.hasCommitted(e.index) {
		n.commitUpTo(commit{witness: w, index: e.index})
	}
	e.noteCommit(w, nil)
	if rec.Raft != nil && rec.Raft.Voters != nil {
		e.more().snapshotVoters = append(e.more().snapshotVoters, statedVoters{w, rec.Raft})
	}
}

// install starts a node's log anew from a snapshot whose last entry it lacks.
func (f *Facts) install(w witness, e *entry) {
	n := w.node
	if kept := n.committedAt(e.index); kept != nil && kept.term != e.term {
		f.foundReplaced(w, e, kept)
	}
	if e.index < n.first && n.tip() != f.root {
		return // the log has moved past it
	}
	n.restart(e.index, nil)
	n.put(e, w)
}
