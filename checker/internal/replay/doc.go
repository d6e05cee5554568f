// Package replay reads the logs of a run and feeds their steps to an engine.
//
// A [Run] is the logs and what has been found out about them. A [Pass] reads them
// once. A pass starts on what is known and guesses the rest from the start of each
// log: the acceptors, which files belong to one node, and whether a log is newest
// first. If the logs prove a guess wrong, the pass is thrown away and repeated. So
// no verdict rests on a guess, and the usual log is read once.
//
// A lone stream that needs no guesses is live: it is not kept, and its violations
// are reported as they are found.
//
// A long run of several groups is divided among cores (divide.go): a dealer reads its
// steps, and hands them in pages to shards, which check them. If it is a fleet, the
// groups that fail are then checked alone (fleet.go).
//
// After a failure, [Check] reads the logs again to quote the lines, and to try each
// flag that might be missing before it is offered as a hint.
//
// Packages explain, shrink and export make passes of their own with
// [Run.RunPasses], and hook into each one before it starts.
//
// Start with run.go, and then pass.go.
package replay
