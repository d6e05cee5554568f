// Package input supplies the bytes of a log, and knows nothing of records.
//
// A [Splitter] cuts text into chunks of whole lines, which can be parsed in
// parallel. A [Spool] keeps what has been read from a pipe, so that a second pass
// can read it again. A [Buffer] holds bytes in memory, and in a temporary file
// once they are many. [Head] looks at the start of a stream without consuming it.
//
// Memory is bounded whatever the input: a line longer than [MaxLineSize] is handed
// over in parts. A Splitter never waits for more of a stream once it has a whole
// line, so that a live log is checked as it is written.
//
// Start with chunk.go.
package input
