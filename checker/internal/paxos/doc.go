// Package paxos checks a group against Lamport's VoteProof or Voting, and their
// refinement of Consensus.
//
// A [Machine] turns each record into one or more moves. A [Move] is one action of
// one acceptor in one instance. The variables votes and maxBal live in package
// ledger; this package only judges. Each move is applied whether or not it is
// legal, and no answer relies on earlier moves having been legal, so checking can
// go on after a violation.
//
// A legal step allocates nothing and builds no text. An illegal one gets a
// [Finding], which says why in terms of ballots and acceptors, and only then is it
// put into words from a table of [Messages]. Package raft drives the same machine
// with its own table.
//
// The files follow a step: machine.go and states.go make moves, rules.go judges
// them, finding.go says why they fail, and explain.go words that. partial.go and
// history.go assume the best of a log that lacks its beginning. dependency.go tells
// the ordering what a step waits for.
//
// Start with rules.go, beside package spec.
package paxos
