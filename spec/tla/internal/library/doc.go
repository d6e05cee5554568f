// Package library holds the TLA+ modules that are built in: the standard ones, those
// of the proof system, and the common operators of the community's modules.
//
// A [Module] has its text in modules/, and may add [Operator]s in Go for what is hot or
// recursive. Results are those of TLC, except that integers have 64 bits. An operator
// sees only the files and the environment that its [Host] grants. None prints, reads the
// clock, writes a file or runs a program.
//
// Each record and sequence of a file knows its line. Strings that only a file has are
// ordered by their first appearance there, as in TLC.
//
// Start with find.go.
package library
