package raft

import (
	"fmt"
	"strconv"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/paged"
	"github.com/tracecheck/tracecheck/checker/internal/paxos"
	"github.com/tracecheck/tracecheck/checker/internal/raftfacts"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A refinement translates what Raft nodes write to storage into moves of VoteProof:
// an instance for each index, the term as ballot, and the entry as value.
// An entry is its term and its content together.
//
//   - Term t, if t is not the node's term, is a promise of t over all instances, and
//     sets voted to 0.
//   - Append i of term e replaces entry i, drops those after it, and caps voted and
//     commit at i-1. If e is above the node's term, Term e comes first. If e is then
//     its term, the node votes in ballot e for each entry above max(voted, commit,
//     bootstrap) up to i. So an entry of an older term is no vote until one of the
//     current term follows it, as in Figure 8 of the Raft paper.
//   - Commit c learns each entry above max(commit, bootstrap) up to c.
//   - Snapshot i is Commit i if the node holds that entry. Otherwise the node learns
//     the entry last seen with that index and term, and its log restarts there, unless
//     it already starts from a later snapshot.
//
// A learner's commits are learns too, but it neither promises nor votes.
// Indexes count from 1 here, whatever they do in the log: see indexOf.
type refinement struct {
	*paxos.Machine
	nodes    []node // by place
	learners map[string]*node
	entries  entryTable
	revotes  revotes

	chronicle chronicle
}

type node struct {
	place  int // -1 for a learner
	term   uint64
	base   uint64              // the index before the log
	log    paged.List[entryID] // the entries after base
	commit uint64
	voted  uint64 // the node has voted in its term up to this index

	// inherited has the uncommitted entries that came from a later term's leader.
	inherited map[uint64]ledger.Vote

	highestTerm    uint64
	votedInHighest bool
	// safe has the indexes at which the node's entry is safe and uncontested,
	// and chosen those at which it is chosen as well.
	safe, chosen repeatable

	// Until the node's next step, the moves of waiting are ready up to cleared.
	waiting write
	cleared uint64
}

// A write is what decides the moves of a node's record. Its position does
// not, for the records of one line share that.
type write struct {
	action      trace.Action
	index, term uint64
}

func writeOf(rec *trace.Record) write { return write{rec.Action, rec.Index, termOf(rec)} }

func (n *node) isLearner() bool { return n.place < 0 }

func (n *node) last() uint64 { return n.base + uint64(n.log.Len()) }

func (n *node) entry(index uint64) entryID { return n.log.At(int(index - n.base - 1)) }

func newRefinement(g *machine.Group) *refinement {
	r := &refinement{Machine: paxos.New(g, &messages), nodes: make([]node, len(g.First.Members)), revotes: revotes{threshold: 8}}
	r.learners = map[string]*node{}
	r.CompleteUnchosen = r.completeUnchosen
	for i := range r.nodes {
		r.nodes[i] = node{place: i, base: g.Bootstrap, inherited: map[uint64]ledger.Vote{}}
	}
	return r
}

// step translates a record of a node.
func (r *refinement) step(n *node, rec *trace.Record) {
	n.cleared = 0
	switch rec.Action {
	case trace.Term:
		r.setTerm(n, rec)
	case trace.Append:
		r.append(n, rec)
	case trace.Commit:
		r.commit(n, rec)
	default:
		r.snapshot(n, rec)
	}
}

func (r *refinement) node(rec *trace.Record) *node {
	if a := r.Unnamed.Place(rec.Acceptor); a >= 0 {
		return &r.nodes[a]
	}
	if r.learners[rec.Acceptor] == nil {
		r.learners[rec.Acceptor] = &node{place: -1, base: r.Bootstrap}
	}
	return r.learners[rec.Acceptor]
}

// indexOf returns the index of a record, counted from 1.
func (r *refinement) indexOf(rec *trace.Record) uint64 {
	if rec.Action == trace.Snapshot && rec.Index == 0 && termOf(rec) == 0 {
		return 0 // it stands for the empty log
	}
	return max(rec.Index, rec.Index+r.entries.shift)
}

func termOf(rec *trace.Record) uint64 {
	term, _ := rec.Ballot.Nat()
	return term
}

func (r *refinement) setTerm(n *node, rec *trace.Record) {
	if termOf(rec) == n.term {
		return
	}
	n.term = termOf(rec)
	n.voted = 0
	if n.isLearner() {
		return
	}
	if n.term > n.highestTerm {
		n.highestTerm, n.votedInHighest = n.term, false
	}
	m := r.move(rec, trace.IncreaseMaxBal, "", n.term, "")
	r.Promise(m)
	r.PromiseAll(m)
	r.End(m)
}

// move begins a move that cannot be malformed: indexes and terms are numbers.
func (r *refinement) move(rec *trace.Record, action trace.Action, instance string, term uint64, v spec.Value) *paxos.Move {
	m, _ := r.Begin(rec, action, instance)
	m.Value = v
	if action != trace.Learn {
		m.Bal = r.Ledger.Of(spec.Nat(term))
	}
	return m
}

// unvoted returns the highest index that appending at i does not vote for.
func (r *refinement) unvoted(n *node, i uint64) uint64 {
	return max(min(max(n.voted, n.commit), i-1), min(n.base, i-1), r.Bootstrap)
}

func (r *refinement) append(n *node, rec *trace.Record) {
	i := r.indexOf(rec)
	if i == 0 { // among preloaded entries
		return
	}
	if i-1 > n.last() {
		r.foundHole(n, rec)
	}
	if termOf(rec) > n.term {
		r.setTerm(n, rec)
	}
	if i-1 > n.last() || i <= n.base {
		n.base = max(i-1, r.Bootstrap)
		n.log.Truncate(0)
	}
	n.voted = min(n.voted, i-1)
	n.commit = min(n.commit, i-1)
	n.safe.truncate(i)
	n.chosen.truncate(i)
	if i <= r.Bootstrap {
		n.base = r.Bootstrap
		n.log.Truncate(0)
		return
	}
	n.log.Truncate(int(i - n.base - 1))
	n.log.Append(r.entries.add(i, termOf(rec), r.NormalValue(rec.Value)))
	if n.isLearner() {
		return
	}
	if termOf(rec) != n.term {
		// An older entry counts only once one of the current term follows it.
		n.inherited[i] = ledger.Vote{Ballot: r.Ledger.Of(spec.Nat(n.term)), Value: r.entries.value(n.entry(i)), At: r.Positions.Pack(&rec.Position)}
		return
	}
	r.voteUpTo(n, rec)
}

// committed returns the highest index that needs no more learning.
func (r *refinement) committed(n *node) uint64 { return max(n.commit, n.base, r.Bootstrap) }

func (r *refinement) commit(n *node, rec *trace.Record) {
	upTo := min(r.indexOf(rec), n.last())
	for index := r.committed(n); index < upTo; index++ {
		r.learnEntry(rec, index+1, r.entries.value(n.entry(index+1)))
		if len(n.inherited) > 0 {
			delete(n.inherited, index+1)
		}
	}
	n.commit = max(n.commit, upTo)
}

func (r *refinement) learnEntry(rec *trace.Record, index uint64, v spec.Value) {
	m := r.move(rec, trace.Learn, r.entries.name(index), 0, v)
	if index <= r.revotes.examined && !m.IsChosen(v) && r.explainsLearn(m) {
		r.revotes.enterAll(m.Instance, index)
	}
	r.Learn(m, spec.Ballot{})
	for i := range m.Failures {
		if f := &m.Failures[i]; f.Cause == paxos.LearnedEarly || f.Cause == paxos.LearnedUnvoted {
			r.sharpen(m, index, &f.Finding)
		}
	}
	r.end(m, index)
}

// explainsLearn reports whether a learn that fails would be put into words, which
// takes all the votes of its index. Of the learns of one record, only one is.
func (r *refinement) explainsLearn(m *paxos.Move) bool {
	return r.Current() == nil && r.Opts.Enforces(result.Refinement, spec.LearnChosen) && r.explains(m.Instance)
}

// holds reports whether a node's log has the last entry of a snapshot.
func (r *refinement) holds(n *node, rec *trace.Record) bool {
	return r.indexOf(rec) <= r.Bootstrap || r.indexOf(rec) > n.base && r.indexOf(rec) <= n.last() && r.entries.term(n.entry(r.indexOf(rec))) == termOf(rec)
}

func (r *refinement) snapshot(n *node, rec *trace.Record) {
	if r.holds(n, rec) {
		r.commit(n, rec)
		return
	}
	r.learnEntry(rec, r.indexOf(rec), r.entries.lastSeen(r.indexOf(rec), termOf(rec)))
	if r.indexOf(rec) <= n.base && n.commit >= n.base {
		return // its log already starts from this snapshot, or from one that overtook it
	}
	n.base = r.indexOf(rec)
	n.log.Truncate(0)
	n.commit = r.indexOf(rec)
	n.voted = min(n.voted, r.indexOf(rec))
}

func (r *refinement) foundHole(n *node, rec *trace.Record) {
	log := "an empty log"
	if n.last() >= r.entries.shift {
		log = "a log that ends at index " + r.entries.name(n.last())
	}
	r.Violate(strconv.FormatUint(rec.Index, 10), []spec.Rule{spec.RaftLog}, func(spec.Rule) *machine.Fault {
		v := &result.Violation{
			Position:   rec.Position,
			Acceptor:   rec.Acceptor,
			Message:    fmt.Sprintf("node %s appended index %d to %s%s", rec.Acceptor, rec.Index, log, r.Within("index", "")),
			Reason:     spec.RaftLog.Meaning(),
			UsualCause: "The node lost entries, a snapshot was not logged, or the log starts mid-run.",
		}
		f := &machine.Fault{Violation: v, Signature: rec.Action.String(), Origins: []string{machine.OriginOf("broken log", r.Name, rec.Acceptor, 0)}}
		if n.last() == r.Bootstrap {
			f.Suggestions = raftfacts.SuggestPartial(rec.Acceptor, rec.Index)
		}
		return f
	})
}

func (r *refinement) lacks(rec *trace.Record) *machine.Dependency {
	m := r.blocked(rec)
	index, _ := ledger.Number(m.Name)
	r.revotes.enterAll(m.Instance, index+r.entries.shift)
	return r.DependencyOf(m)
}

// blocked returns the first move of a record that is not ready, or nil. An
// append first brings its node into the entry's term, which others may be
// waiting for in turn.
func (r *refinement) blocked(rec *trace.Record) *paxos.Move {
	n := r.node(rec)
	if rec.Action == trace.Term || n.isLearner() && rec.Action == trace.Append {
		return nil
	}
	action, after, upTo := trace.Learn, r.committed(n), min(r.indexOf(rec), n.last())
	valueAt := func(index uint64) spec.Value { return r.entries.value(n.entry(index)) }
	var known *repeatable
	switch {
	case rec.Action == trace.Snapshot && !r.holds(n, rec):
		after, upTo = r.indexOf(rec)-1, r.indexOf(rec)
		valueAt = func(uint64) spec.Value { return r.entries.lastSeen(r.indexOf(rec), termOf(rec)) }
	case rec.Action != trace.Append:
	case termOf(rec) < n.term || r.indexOf(rec) <= r.Bootstrap || r.indexOf(rec)-1 > n.last():
		return nil
	default:
		r.enterTerm(n, rec)
		action = trace.VoteFor
		after = r.unvoted(n, r.indexOf(rec))
		upTo = r.indexOf(rec)
		known = r.deferrable(n, r.indexOf(rec))
	}
	if n.waiting == writeOf(rec) {
		after = max(after, n.cleared)
	}
	for ; after < upTo; after++ {
		after = min(known.skip(after), upTo-1)
		var v spec.Value
		if action == trace.VoteFor && after+1 == r.indexOf(rec) {
			v = entryValue(termOf(rec), r.NormalValue(rec.Value))
		} else {
			v = valueAt(after + 1)
		}
		m := r.DryRun(rec, action, r.entries.name(after+1), spec.Nat(n.term), "")
		if m == nil {
			continue
		}
		m.Value = v
		if action == trace.VoteFor && after < r.revotes.examined && !m.Uncontested(m.Bal, v) {
			r.revotes.enterAll(m.Instance, after+1)
		}
		if !r.IsReady(m) {
			n.waiting = writeOf(rec)
			n.cleared = after
			return m
		}
	}
	return nil
}

func (r *refinement) enterTerm(n *node, rec *trace.Record) {
	if termOf(rec) > n.term {
		term := trace.Record{Position: rec.Position, Action: trace.Term, Acceptor: rec.Acceptor, Group: rec.Group, Ballot: rec.Ballot, Time: rec.Time}
		if r.OnRecord != nil {
			r.OnRecord(&term)
		}
		r.setTerm(n, &term)
	}
}
