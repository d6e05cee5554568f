// Package trace reads and writes the logs of consensus systems.
//
// A [Source] is a file or a stream. Its [Reader] yields one [Record] after
// another, however the log is stored: NDJSON, a JSON array, or a TLA+ tool's
// trace; compressed, in UTF-16, or wrapped by a container runtime. A [Mapping]
// in the [Settings] reads other field names, logfmt and plain text.
//
// A [Recorder] writes such a log from inside a Go program.
package trace
