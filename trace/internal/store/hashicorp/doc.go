// Package hashicorp reads the data directory of a server that is built on
// hashicorp/raft and raft-boltdb, such as Consul, Nomad, Vault or rqlite, as Raft
// steps. It never writes.
//
// [Members] finds the servers among some files, and names them. A raft.db holds
// only the entries that remain and the current term. It has no commit index, so
// only snapshots show what was committed, and it does not say when an entry was
// stored, so the Term comes after the entries. The line of a position is the
// entry's index. The vote is not read: it names an address, and takes two writes,
// between which a server may have crashed.
//
// The content of an entry never leaves the package, except for the keys of
// Consul's requests when those are asked for.
//
// Start with members.go, and then decoder.go. Between them, history.go puts the
// snapshots and the stretches of entries in order, and recoveries.go finds the marks
// of a peers.json. The formats are in log.go, snapshots.go and consul.go.
package hashicorp
