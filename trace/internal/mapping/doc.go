// Package mapping is the language of the map in a config file, which says how to
// find steps in lines that are not in tracecheck's own format.
//
// A [Map] is a list of rules. A [Rule] selects lines by conditions on their fields
// or by a regular expression, and binds each key of a record to fields of the
// line. A [Candidate] is one line as the rules see it, and the first rule that
// fits it wins. Making the record is left to the caller, which also says what
// actions exist, through [Signatures].
//
// A Map does not change after [Parse], so all the parsers of a run share it.
//
// Start with parse.go and match.go. check.go finds the mistakes that show without
// a log. damage.go and patterns.go recognise a step that was cut off or ran into
// another line, which must not be skipped in silence.
package mapping
