package raft

import "github.com/tracecheck/tracecheck/spec"

// meanings says in Raft's words what the rules that it shares with VoteProof demand.
var meanings = map[spec.Rule]string{
	spec.TypeOK:               "Nodes and values are among those declared, and terms are in range.",
	spec.IncreaseMaxBalHigher: "A node's term never goes down.",
	spec.VoteForMaxBal:        "A node never acknowledges an entry to the leader of a term that it has left.",
	spec.VoteForDidNotVoteIn:  "A node does not change an entry within a term.",
	spec.VoteForOneValue:      "All logs agree on the entries of a term, and on those before them.",
	spec.VoteForSafeAt:        "A leader is elected by a quorum, and holds every entry that may be committed.",
	spec.VInv1:                "No node has acknowledged two entries at one index in one term.",
	spec.VInv2:                "No entry that was acknowledged conflicts with one that an earlier term may commit.",
	spec.VInv3:                "No term has two entries at one index.",
	spec.VInv4:                "No node's term is below that of an entry that it has acknowledged.",
	spec.ConsensusNext:        "At most one entry is committed at an index, and it stays committed.",
	spec.LearnChosen:          "An entry is committed only once a quorum has acknowledged it in one term.",
	spec.ConsensusSuccess:     "Every index has an entry on a quorum by the end of the log.",
}
