// Package field names the fields of a record, and reads their values.
//
// A [Key] is a field that tracecheck knows, such as the acceptor or the ballot.
// A [Set] holds what one line has for each Key. The Parse functions turn a JSON
// value into a name, a number, a ballot or a value.
//
// A number is read exactly or refused; it is never rounded. An error is the rest
// of a sentence that starts with the name of the field, such as "is missing", so
// that the caller can say where the field came from.
//
// Start with key.go. A new key is a constant there and an entry of [Names].
package field
