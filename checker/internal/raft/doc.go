// Package raft checks what Raft nodes write to storage, by replaying it as
// VoteProof: an instance for each index, the term as ballot, and the entry as value.
//
// A node's new term is a promise over all indexes. An entry of the node's own term
// is a vote for that entry and for each uncommitted one below it. A commit is a
// learn. The package keeps each node's log to know those entries, and leaves the
// judging to package paxos. docs/raft.md gives the mapping and its limits.
//
// Voting again for every uncommitted entry in every term would take quadratic time,
// so revotes.go defers the votes that cannot change a verdict.
//
// Start with replay.go.
package raft
