// Package value holds the values of TLA+: booleans, integers, strings, model values,
// sets and functions. Tuples, sequences and records are functions.
//
// A [Value] never changes, so a search may keep any number of versions, and goroutines
// may share them. Its hash, and its items in another form, are computed from it alone
// when they are first needed, and are stored atomically. Three things belong to one
// goroutine: [Names], [Indexes], and a value that holds a function of its caller's, such
// as a [LazyFunction] or a [Filter] of an infinite set. Strings can be compared only if
// they come from the same Names.
//
// Values have one total order, in which a set keeps its elements. A function is a set,
// its domain, beside its values in that order. Such items lie in a slice. Editing a large
// slice gives a persistent tree instead, whose versions share all but one path. [Diff],
// [Compare] and [Value.Hash] skip what is shared. Some sets, such as Nat or [S -> T], are
// kept as a rule, and are listed only if that is asked for.
//
// What is worked out about one version serves the next. A set remembers the edit that made
// it (diff.go), and a node the sets that its items are within (within.go). A family of
// versions remembers how it last compared with another (family.go), and how often it has
// each item (tally.go). A hash only ever shows that two values differ.
//
// An operation that TLA+ leaves undefined calls [Fail], which panics with a
// [Failure]. The evaluator recovers that, and finds out where it happened.
//
// Start with value.go, then set.go and function.go. items.go hides the forms from them.
package value
