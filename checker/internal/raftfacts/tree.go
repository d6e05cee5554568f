package raftfacts

import (
	"github.com/tracecheck/tracecheck/checker/internal/paged"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A tree holds each entry once, for all nodes. An entry's parent is the one
// before it in any node's log.
type tree struct {
	root     *entry // stands for the start of the log, or the last preloaded entry
	entries  []*entry
	spare    []entry
	numbered paged.Table[*term]
	tuples   map[spec.Ballot]*term // the terms that are not numbers
	termList []*term
	lastTerm *term
}

// An entry is known by its index and term.
type entry struct {
	index  uint64
	term   *term      // nil for the root
	value  spec.Value // "" if only snapshots have shown it
	parent *entry     // nil if no log shows it
	child  *entry     // the last that was stored after it
	stored witness    // the first record that showed it
	rare   *rareFacts

	committed   witness // its node is nil unless the entry is committed
	committedBy *term   // nil if nothing says by when
	holders     uint16  // how often it was stored
	committers  uint16
	chosen      bool // a quorum has it for good, whatever the commits say; Judge derives it

	// Judge derives the rest.

	after *configuration // in force after the entry
	// uncommittedFrom is the lowest entry down to which the entry and its known
	// ancestors are all uncommitted. It is only set if the entry is.
	uncommittedFrom *entry
}

// rareFacts are what few entries have.
type rareFacts struct {
	change         *trace.RaftDetail // the entry is a change of the voters
	snapshotVoters []statedVoters
	// forcedVoters are set if a node stored the entry straight after a snapshot with forced
	// voters. If they are excused, Judge makes forcedBefore of them.
	forcedVoters *trace.RaftDetail
	forcedBefore *configuration
	// twin has the same index and term, and another value or parent. No correct run has one.
	twin   *entry
	isTwin bool
	// proposals has each node's first append of a change.
	proposals []*proposal
}

type statedVoters struct {
	witness
	*trace.RaftDetail
}

// A proposal is a node's append of a change, which it made itself if it was the leader.
type proposal struct {
	witness
	committedUpTo uint64 // by the node at that time
	inTerm        bool   // the node stored the entry's term again afterwards
}

func (e *entry) isCommitted() bool { return e.committed.node != nil }

func (e *entry) change() *trace.RaftDetail {
	if e.rare == nil {
		return nil
	}
	return e.rare.change
}

func (e *entry) twin() *entry {
	if e.rare == nil {
		return nil
	}
	return e.rare.twin
}

func (e *entry) isDisputed() bool { return e.rare != nil && (e.rare.twin != nil || e.rare.isTwin) }

func (e *entry) more() *rareFacts {
	if e.rare == nil {
		e.rare = &rareFacts{}
	}
	return e.rare
}

// noteCommit marks e as committed, and keeps the witness with the lowest term.
func (e *entry) noteCommit(w witness, by *term) {
	if by != nil && by.below(e.term) {
		by = e.term
	}
	if !e.isCommitted() || isSooner(by, e.committedBy) {
		e.committed = w
		e.committedBy = by
	}
}

// isSooner compares two bounds, of which nil is none.
func isSooner(a, b *term) bool { return a != nil && (b == nil || a.below(b)) }

// A term is what the logs show of one term.
type term struct {
	ballot spec.Ballot
	// first is the entry that was seen first, and others has the rest by their index.
	// A cluster that cannot keep a leader has very many terms, with an entry or none.
	first  *entry
	others paged.Table[*entry]

	parts  []*part
	leads  []lead
	commit commit // the highest that a node made by this term; its node is nil if there is none

	// Judge derives the rest.

	rank            int         // its place in termList, which is then sorted
	lowest, highest *entry      // of its entries; nil if it has none
	lastCommitted   *entry      // the highest entry that was committed by this term
	succession      *succession // nil if nothing shows the log of its leader
	later           laterLeaders
}

// A part is what one node did in one term.
type part struct {
	node *node
	term *term

	hasEntry     bool   // it stored an entry of the term
	acknowledged uint64 // the index after the highest that it stored before leaving the term
	receipt      receipt

	vote      string
	votedAt   witness
	abstained bool // it had voted for nobody when it already had an entry of the term
}

// A lead is a node's claim to have won a term.
type lead struct {
	witness
	tip *entry // the end of its log at that time, or nil if that is not known
}

func (t *term) below(u *term) bool { return t != u && t.ballot.Less(u.ballot) }

func (t *term) String() string { return t.ballot.String() }

// partOf returns what a node did in t, or nil.
func (t *term) partOf(n *node) *part {
	for _, p := range t.parts {
		if p.node == n {
			return p
		}
	}
	return nil
}

func newTree(bootstrap uint64) tree {
	return tree{root: &entry{index: bootstrap}, tuples: map[spec.Ballot]*term{}}
}

func (t *tree) term(b spec.Ballot) *term {
	if t.lastTerm != nil && t.lastTerm.ballot == b {
		return t.lastTerm
	}
	found := t.findTerm(b)
	if found == nil {
		found = &term{ballot: b}
		if number, isNumber := b.Nat(); isNumber {
			*t.numbered.At(number) = found
		} else {
			t.tuples[b] = found
		}
		t.termList = append(t.termList, found)
	}
	t.lastTerm = found
	return found
}

// findTerm returns a term, or nil if no record has shown it.
func (t *tree) findTerm(b spec.Ballot) *term {
	if number, isNumber := b.Nat(); isNumber {
		return t.numbered.Get(number)
	}
	return t.tuples[b]
}

// entry returns the entry with an index and term. If it is new, w is its witness.
func (t *tree) entry(index uint64, of *term, w witness) *entry {
	place := &of.first
	if of.first != nil && of.first.index != index {
		place = of.others.At(index)
	}
	if *place == nil {
		*place = t.newEntry(index, of, w)
	}
	return *place
}

func (t *tree) newEntry(index uint64, of *term, w witness) *entry {
	const mostSpare = 256
	if len(t.spare) == 0 {
		t.spare = make([]entry, min(len(t.entries)+1, mostSpare))
	}
	e := &t.spare[0]
	t.spare = t.spare[1:]
	e.index = index
	e.term = of
	e.stored = w
	if len(t.entries) == cap(t.entries) { // doubling leaves less garbage than append
		t.entries = append(make([]*entry, 0, 2*len(t.entries)), t.entries...)
	}
	t.entries = append(t.entries, e)
	return e
}

// fits reports whether an append could be of e, given what is known of either.
func (e *entry) fits(value spec.Value, parent *entry) bool {
	return (e.value == "" || e.value == value) && (e.parent == nil || parent == nil || e.parent == parent)
}

// store returns the entry that an append stands for. If that contradicts what is
// known of its index and term, it is a new twin, and other is what it contradicts.
func (t *tree) store(w witness, index uint64, of *term, value spec.Value, parent *entry) (e, other *entry) {
	const mostTwins = 8
	if parent != nil && parent.child != nil && parent.child.term == of && parent.child.index == index && parent.child.value == value {
		return parent.child, nil
	}
	first := t.entry(index, of, w)
	e = first
	for tried := 0; e != nil && !e.fits(value, parent); tried++ {
		e = e.twin()
		if tried == mostTwins {
			e = nil
		}
	}
	if e == nil {
		other = first
		e = t.newEntry(index, of, w)
		e.rare = &rareFacts{twin: first.twin(), isTwin: true}
		first.more().twin = e
	}
	if e.value == "" {
		e.value = value
		e.stored = w
	}
	if parent != nil {
		e.parent = parent
		parent.child = e
	}
	return e, other
}
