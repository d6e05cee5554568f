// Package consensus checks the two specifications that have no ballots: Lamport's
// Consensus, for systems that log only their decisions, and binary consensus.
//
// Their states are small, so both machines run the definitions of package spec as
// they are. That makes consensus.go the shortest example of a machine to copy.
package consensus
