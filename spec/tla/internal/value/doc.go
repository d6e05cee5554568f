// Package value holds the values of TLA+: booleans, integers, strings, model values,
// sets and functions. Tuples, sequences and records are functions.
//
// A [Value] never changes, so a new one shares all that it can with the old. It does
// fill in caches, such as its hash, and so belongs to one goroutine, as its [Names] do.
//
// Values have one total order, in which sets keep their elements. Some sets, such as
// Nat or [S -> T], are kept as a rule, and are listed only if that is asked for.
//
// An operation that TLA+ leaves undefined calls [Fail], which panics with a
// [Failure]. The evaluator recovers that, and finds out where it happened.
//
// Start with value.go, then set.go and function.go.
package value
