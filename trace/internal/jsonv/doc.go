// Package jsonv looks inside JSON without building a tree and without rounding a
// number.
//
// A [Value] is a kind and a piece of text. Its methods assume that the text is
// valid JSON, so text from outside goes through [Validate] first. A Value often
// points into a buffer that will be used again, and must be cloned to be kept.
// [Value.AppendCanonical] gives equal values the same spelling.
//
// A [Scanner] finds where a value ends, even in text that is broken or arrives in
// pieces. The limits on the size and depth of a record are here too.
//
// Start with value.go.
package jsonv
