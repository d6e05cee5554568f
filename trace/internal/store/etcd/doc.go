// Package etcd reads the data directory of an etcd member, from version 3.4 to
// 3.7, as the Raft steps that the member took. It never writes.
//
// [Members] finds the members among some files, and names them. The write-ahead
// log (WAL) of each is then decoded as it was stored, with the entries that were
// overwritten later. The line of a position is the number of a record in its
// segment. The content of an entry never leaves the package, not even in an
// error: a step has only its digest.
//
// The keys that members have applied are in their db files, and in backups. These
// are compared with each other and with the WALs, and the result ends each
// member's log as Checksum records. A fault that a torn copy of a healthy member
// could have too is a gap. That part starts with state.go: backend.go reads a db,
// requests.go and puts.go the writes in a WAL, compare.go compares them,
// extent.go says how far they differ, and backups.go finds and vets the backups.
//
// The last segment may end in a torn write, which ends the log. Any other
// damage is an error.
//
// Start with members.go, and then decoder.go. Below them, log.go puts the
// segments in order, frames.go checks the framing and the checksums, torn.go
// tells a torn write from damage, messages.go decodes the protocol buffers, and
// membership.go works out the voters after each change. copies.go deals with a
// member that is given twice.
package etcd
