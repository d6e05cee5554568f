package value

// A Value is a value of TLA+.
type Value struct{}

// Names are the strings and model values of a specification.
type Names struct{}
