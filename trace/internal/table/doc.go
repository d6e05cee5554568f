// Package table reads the syntax of CSV, TSV and files separated by semicolons.
//
// [FindHeader] looks for a header among the first lines of a file. A [Row] splits
// lines into cells, and [ValueOf] gives a cell its JSON type. What the columns
// mean is left to the caller.
//
// The rules are those of RFC 4180, but a quote is special only around a whole
// cell, so that JSON can stand in TSV as it is. Unlike encoding/csv, a Row takes
// one line at a time, so the caller keeps the lines that turn out to be no rows.
//
// Start with header.go.
package table
