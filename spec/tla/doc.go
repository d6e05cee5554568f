// Package tla checks the steps of a log against any TLA+ specification.
//
// [Load] reads a module and its .cfg file, and gives a [Model]. A [Run] searches for
// one behaviour of the model that fits every line, in an order that the log allows,
// and keeps every invariant and property. Where there is none it gives a [Failure].
// [Model.CheckTrace] runs a trace spec, which reads its log itself. [Model.Count]
// searches the model as TLC would, so that the two can be compared.
//
// The language is in the internal packages, in the order in which a module goes
// through them: syntax parses it, names resolves it, model binds its .cfg file, and
// eval compiles and runs it on the values of package value, with the standard modules
// of package library.
// Package pattern matches those values with the JSON of a log. Package system makes a
// transition system of the code, and search and tracespec look for behaviours in it.
//
// Most programs want package checker, which adds the reading of logs and the reports.
// Start with model.go, then run.go.
package tla
