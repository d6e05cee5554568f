// Package pick extracts a fixed set of fields from one JSON object or logfmt line
// after another. Most of the time spent on a log is spent here.
//
// A [Picker] is made for a list of paths, and has a [Field] for each. The text of
// a Field is valid only until the next line is picked.
//
// There are two ways to read an object, and they must give the same fields. The
// general one walks its members (pick.go). The fast one decodes into a struct type
// that is built from the keys of earlier lines, and leaves to the general one any
// line that it is not sure of (structdecoder.go).
//
// Start with [Picker.Object].
package pick
