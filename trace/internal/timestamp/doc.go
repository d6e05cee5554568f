// Package timestamp reads the times in logs, and makes them comparable.
//
// A time is a calendar date, with or without a zone, or a number in a unit that
// the log does not name. [Clock.Parse] reads a field, and [Clock.Find] looks for
// a date in the text around a record.
//
// One record cannot show the unit of a small number, a missing year, or whether an
// ambiguous zone matters. The [Clock] of a run therefore notes what all its readers meet, and
// [Clock.Settle] says afterwards whether the logs must be read again. The verdict
// does not depend on the order in which the times were read.
//
// Start with parse.go, which is also the place for a new spelling of a time.
package timestamp
