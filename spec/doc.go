// Package spec states the specifications that tracecheck holds a log to:
// Lamport's VoteProof, Voting and Consensus, and binary consensus.
//
// It is written to be read beside the TLA+, with the same names, one function
// for each definition and one line for each conjunct. The definitions
// enumerate quorums and ballots just as the TLA+ does, so they suit small
// models only. Package checker computes the same answers quickly, and its
// tests hold it equal to this package.
//
// An action returns the next state whether or not it is enabled, together
// with the conjuncts that are false. None means that the step is legal.
package spec
