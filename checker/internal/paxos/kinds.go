package paxos

import (
	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
)

// VoteProof is Lamport's VoteProof.
var VoteProof = newKind("VoteProof", "")

// Voting is Lamport's Voting.
var Voting = newKind("Voting", "an unlogged vote can make ShowsSafeAt true as well as false, so there is no best case to assume; use --spec voteproof")

// Rules are those that a Machine can break, in the order in which reports name them.
var Rules = []spec.Rule{
	spec.TypeOK, spec.IncreaseMaxBalHigher,
	spec.VoteForMaxBal, spec.VoteForDidNotVoteIn, spec.VoteForOneValue, spec.VoteForSafeAt, spec.VoteForShowsSafeAt, spec.VoteForProposed,
	spec.NextNoAction,
	spec.VInv1, spec.VInv2, spec.VInv3, spec.VInv4, spec.VotesSafe, spec.OneValuePerBallot,
	spec.ConsensusNext, spec.LearnChosen, spec.ConsensusSuccess,
}

func newKind(name, noPartial string) *machine.Kind {
	return &machine.Kind{
		New:    func(g *machine.Group) machine.Machine { return New(g, &DefaultMessages) },
		Traits: config.Traits{Checks: result.Next | result.Invariants | result.Refinement, NoPartial: noPartial},
		Rules:  Rules,
		Vocabulary: result.Vocabulary{
			Name: name, Node: "acceptor", Nodes: "acceptors", Instance: "instance", Unnamed: "The instance",
			Ballot: "ballot", Promised: "promised", Voted: "voted", Promise: "promise", Vote: "vote", Learn: "learn",
		},
		NoVotes:  "the log has no votes, so only promises were checked",
		NoLearns: "the log has no Learn, so what nodes took for chosen was not checked",
	}
}
