package consensus

import (
	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
)

// Kind is Lamport's Consensus, for systems that log only their decisions.
var Kind = &machine.Kind{
	New: newChosenOnly,
	Traits: config.Traits{
		Checks:      result.Next | result.Refinement,
		NoAcceptors: true,
		NoProposals: "that spec has no proposals",
		NoSlots:     "that spec has no acceptors",
	},
	Rules:      []spec.Rule{spec.TypeOK, spec.ConsensusNext, spec.ConsensusSuccess},
	Vocabulary: result.Vocabulary{Name: "Consensus", Instance: "instance", Unnamed: "The instance"},
}

// BinaryKind is consensus on one bit, among processes that all propose.
var BinaryKind = &machine.Kind{
	New: newBinary,
	Traits: config.Traits{
		Checks:            result.Next | result.Invariants,
		ProposersAreNodes: true,
		NoPartial:         "every decision depends on all the proposals, so nothing could be checked without them",
		NoSlots:           "that spec has a fixed set of processes and no promises",
	},
	Rules: []spec.Rule{
		spec.TypeOK, spec.ProposeWorking, spec.DecideAllProposed, spec.DecideProposed, spec.NextNoAction,
		spec.Agreement, spec.Integrity, spec.Validity, spec.Termination,
	},
	Vocabulary: result.Vocabulary{Name: "binary consensus", Node: "process", Nodes: "processes", Instance: "instance", Unnamed: "The instance"},
}
