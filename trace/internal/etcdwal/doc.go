// Package etcdwal reads the write-ahead log of an etcd member, from version 3.4
// to 3.7, as the Raft steps that the member took. It never writes.
//
// [Open] puts the segment files of one member in order and reads whose they
// are. A [Reader] then yields the [Step]s of that [Log] as they were stored,
// with the entries that were overwritten later. The content of an entry never
// leaves the package, not even in an error: a Step has only its digest.
//
// The last segment may end in a torn write, which ends the log. Any other
// damage is an [*Error].
//
// Start with reader.go. Below it, frames.go checks the framing and the
// checksums, torn.go tells a torn write from damage, messages.go decodes the
// protocol buffers, and membership.go works out the voters after each change.
package etcdwal
