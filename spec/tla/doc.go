// Package tla checks the steps of a log against any TLA+ specification.
//
// [Load] reads a module and its .cfg file, and gives a [Model]. A [Run] keeps the
// set of states that the specification could be in, the candidates. Each line of a
// log replaces them by those of their successors that match it, and a line that
// leaves none is a [Failure]. [Model.Count] searches the model as TLC would, so that
// the two can be compared.
//
// The language is in the internal packages, in the order in which a module goes
// through them: syntax parses it, names resolves it, and eval compiles and runs it
// on the values of package value, with the standard modules of package library.
// Package pattern matches those values with the JSON of a log.
//
// Most programs want package checker, which adds the reading of logs and the reports.
// Start with model.go, then run.go.
package tla
