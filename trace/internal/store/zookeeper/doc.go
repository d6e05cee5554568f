// Package zookeeper reads the data directories of a ZooKeeper ensemble, and makes
// Raft's records of them.
//
// A server keeps its transactions in version-2/log.<zxid>. A zxid is an epoch and a
// counter that starts at 1 in each epoch. The epoch becomes a term. Raft's indexes
// do not start again, so a first pass over all the logs finds the transaction that
// each epoch follows, and the counters are added to its index. An epoch whose
// start the files do not show is placed after everything else, where it contradicts
// nothing, and that is a gap.
//
// A server that is synced by a snapshot leaves a hole in its log, and keeps any
// transactions that the leader lacked. The zxid in the snapshot's name tells such a
// hole from a lost stretch. Other snapshots are no proof of a commit, since a server
// that restarts applies its whole log. Of a snapshot's contents, only the list of
// servers is read.
//
// Zab has no Figure 8: an epoch gets a transaction only once a quorum has taken
// over its leader's history. So each copy counts as stored in its own epoch.
//
// Start with members.go, then epochs.go for the indexes and decoder.go for the records.
// tails.go judges what only one server has.
package zookeeper
