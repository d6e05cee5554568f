package raftfacts

import (
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// Facts are what the logs of one group have shown.
type Facts struct {
	group *machine.Group
	tree

	nodes    map[string]*node
	nodeList []*node
	recent   [8]*node        // by the last byte of the name
	voters   map[string]bool // every node that a configuration has named

	// bootstrapVoters are those that a record gave for the last preloaded index.
	bootstrapVoters *trace.RaftDetail
	hasChanges      bool
	hasElections    bool // some record states a vote or a leader
	hasCommits      bool
	// unheld are the commits whose entry the node's log did not show.
	unheld []commit
	// resumptions has the first entry that a leader stored each time it took up its term again.
	resumptions map[*entry]*resumption

	checksums checksums
	wipes     []*wipe
	// lackedBy has the entries that a quorum stored in time, and a later leader lacked.
	lackedBy map[*entry]*succession
	doubtful span // where the logs do not show whether that was so
	// keys are those that each entry wrote, where the records give them.
	keys map[*entry][]string

	findings []finding
	forced   []*node // those whose voters no log explains
	// Each is the first of some entries that a recovery went on without, or nil. A quorum
	// had stored abandoned, and leftBehind only if the voters that have no log had.
	abandoned, leftBehind *entry
	// Translated is set while the same records are also translated into VoteProof, which
	// then applies most of the rules.
	Translated bool
	// PartlyTranslated is set if the translation leaves something out: what a learner
	// stores, or that an entry is a change. Judge then applies all the rules.
	PartlyTranslated bool
}

// A witness is the record that shows a fact.
type witness struct {
	node *node
	at   ledger.Pos
}

// A commit says that the log up to an index was committed by some term.
type commit struct {
	witness
	index uint64
	by    *term // nil if nothing says by when
}

// New returns the facts of a group that has no records yet.
func New(g *machine.Group) *Facts {
	f := &Facts{group: g, tree: newTree(g.Bootstrap), nodes: map[string]*node{}, voters: map[string]bool{}}
	for _, name := range g.Acceptors {
		f.voters[name] = true
	}
	return f
}

// Add gathers the facts of a record.
func (f *Facts) Add(rec *trace.Record) {
	if rec.Action == trace.Checksum {
		f.addChecksum(rec)
		return
	}
	if rec.Action == trace.Wipe && f.ErasesNothing(rec) {
		return
	}
	n := f.node(rec.Acceptor)
	w := witness{n, f.group.Positions.Pack(&rec.Position)}
	switch rec.Action {
	case trace.Term:
		f.addTerm(w, f.term(rec.Ballot), rec.Raft)
	case trace.Append:
		f.addAppend(w, rec)
	case trace.Commit:
		f.addCommit(w, rec.Index)
	case trace.Snapshot:
		f.addSnapshot(w, rec)
	case trace.Wipe:
		f.addWipe(w)
	default:
		f.addLead(w, f.term(rec.Ballot))
	}
}

// find returns the node with a name, or nil. Each record asks for its own more than once.
func (f *Facts) find(name string) *node {
	if name == "" {
		return f.nodes[name]
	}
	guess := &f.recent[int(name[len(name)-1])%len(f.recent)]
	if *guess == nil || (*guess).name != name {
		*guess = f.nodes[name]
	}
	return *guess
}

func (f *Facts) node(name string) *node {
	n := f.find(name)
	if n == nil {
		n = &node{name: name, open: f.group.Partial}
		if !n.open {
			n.restartAtRoot(f.root)
		}
		f.nodes[name] = n
		f.nodeList = append(f.nodeList, n)
	}
	return n
}

// Obstacle says what a record does that VoteProof has no step for, although a
// correct Raft node may do it. It returns "" if there is no such thing.
func (f *Facts) Obstacle(rec *trace.Record) string {
	switch {
	case rec.Action == trace.Wipe:
		return "a node is wiped"
	case rec.Ballot.IsTuple():
		return "a term is an array"
	case rec.Raft != nil && f.changesVoters(rec):
		return "the voters change"
	case rec.Action == trace.Commit && rec.Index >= f.endOf(rec.Acceptor):
		return "a commit is ahead of the node's disk"
	case rec.Action == trace.Term && f.find(rec.Acceptor).lostOnlyATornTerm(rec.Ballot):
		return "a torn write has lost a term"
	}
	return ""
}

// changesVoters reports whether the detail of a record gives other voters than the first.
func (f *Facts) changesVoters(rec *trace.Record) bool {
	statesVoters := rec.IsChange() || rec.Action == trace.Snapshot && rec.Raft.Voters != nil
	return statesVoters && !f.isPreloaded(rec.Index) && !sameVoters(rec.Raft, &trace.RaftDetail{Voters: f.group.Acceptors})
}

// endOf returns the index after the last of a node's log.
func (f *Facts) endOf(name string) uint64 {
	if n := f.find(name); n != nil {
		return n.end()
	}
	return f.root.index + 1
}

// Findings returns how many broken rules are waiting for Judge.
func (f *Facts) Findings() int { return len(f.findings) }

// ShowsAnElection reports whether a vote or a leader is on record for a term.
func (f *Facts) ShowsAnElection(b spec.Ballot) bool {
	t := f.findTerm(b)
	return t != nil && (len(t.leads) > 0 || slices.ContainsFunc(t.parts, func(p *part) bool { return f.isVote(p.vote) }))
}

// lostOnlyATornTerm reports whether a term is below one of the node's entries but
// not below its last stored term. A crash can keep the entries of a write and
// lose its term.
func (n *node) lostOnlyATornTerm(b spec.Ballot) bool {
	return n != nil && n.highest != nil && b.Less(n.highest.ballot) && (n.term == nil || !b.Less(n.term.ballot))
}

func (f *Facts) isDeclared(name string) bool {
	return f.group.First != nil && f.group.First.Place(name) >= 0
}

func (f *Facts) isPreloaded(index uint64) bool {
	return f.group.Bootstrap > 0 && index <= f.group.Bootstrap
}

// noteVoters takes in the configuration that a record gives, if any.
func (f *Facts) noteVoters(rec *trace.Record) {
	if rec.Raft == nil {
		return
	}
	for _, half := range [][]string{rec.Raft.Voters, rec.Raft.Outgoing} {
		for _, name := range half {
			f.voters[name] = true
		}
	}
	if f.isPreloaded(rec.Index) && rec.Index == f.group.Bootstrap && rec.Raft.Voters != nil {
		f.bootstrapVoters = rec.Raft
	}
}

func (f *Facts) position(w witness) trace.Position { return f.group.Positions.Unpack(w.at) }

// IsPastTheEnd reports whether a record needs entries that its node's log lacks.
func (f *Facts) IsPastTheEnd(rec *trace.Record) bool {
	end := f.root.index + 1
	if n := f.nodes[rec.Acceptor]; n != nil && !n.open {
		end = n.end()
	} else if f.group.Partial {
		return false
	}
	return rec.Action == trace.Append && rec.Index > end || rec.Action == trace.Commit && rec.Index >= end
}
