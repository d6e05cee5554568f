package raft

import (
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/paxos"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// Kind is Raft's writes to storage, checked as VoteProof.
var Kind = &machine.Kind{
	New: newReplay,
	Traits: config.Traits{
		Checks:      result.Next | result.Invariants | result.Refinement,
		NoPartial:   "what an append votes for depends on the node's earlier log; log each node from its first write",
		NoProposals: "a storage log has no proposals",
		NoSlots:     "membership changes are not supported for Raft, and a term covers every index",
	},
	Rules: slices.Concat([]spec.Rule{spec.TypeOK, spec.RaftLog}, paxos.Rules[1:]),
	Vocabulary: result.Vocabulary{
		Name: "Raft, as VoteProof", Node: "node", Nodes: "nodes", Instance: "index", Unnamed: "The terms",
		Ballot: "term", Promised: "entered", Voted: "stored", Promise: "term", Vote: "store", Learn: "commit",
	},
	Refines:  trace.VoteProof,
	Unshown:  []spec.Rule{spec.RaftLog},
	NoVotes:  "the log has no acknowledged entry, so only terms were checked",
	NoLearns: "the log has no Commit, so what nodes took for committed was not checked",
}
