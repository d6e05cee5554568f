// Package nats reads the store directory of a NATS server with JetStream. It never
// writes.
//
// A server holds two kinds of folder, with blocks of messages in each. The folder
// of a Raft group, under _js_, has that group's log: the meta group's, a stream's
// or a consumer's. Each becomes a group of Raft steps, in which a stored batch is
// one entry. Its voters are known from the last change of its peers.
//
// The folder of a stream has what applying its log gave. Logs are compacted within
// minutes, so a fork may show only there. The replicas of a stream are read side by
// side, and compared at each sequence that several of them still have on disk. Only
// the first differences and the last agreement become Checksum steps, so that
// memory does not grow with a stream.
//
// A payload never leaves the package, and a subject only under ShowKeys.
//
// Start with servers.go, and then decoder.go. Below them, group.go reads a Raft
// group, entry.go one batch, and peers.go a set of peers. voters.go matches those with
// the servers, streams.go compares replicas, assignments.go tells a stream from an
// earlier one of the same name, and blocks.go checks the framing and the checksums.
package nats
