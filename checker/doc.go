// Package checker replays a log against a specification, and explains the steps
// that break it.
//
// [Check] does what tracecheck validate does, and a [Checker] takes one step at
// a time. [Explain], [Shrink] and the conversions [WriteNDJSON], [WriteITF]
// and [ExportTLA] look into a run further. Package report puts results into
// words, and package checkertest fails a Go test with them.
package checker
