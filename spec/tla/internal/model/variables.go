package model

import "github.com/tracecheck/tracecheck/spec/tla/internal/value"

// A State has a value for each variable, in the order of their declarations.
type State = []value.Value

// Variables is a set of variables by their indexes. Those from 63 up count as one.
type Variables uint64

// Everything is the set of all variables.
const Everything = ^Variables(0)

// Only returns the set of one variable.
func Only(index int) Variables { return 1 << min(index, 63) }

// Has reports whether the set has a variable.
func (set Variables) Has(index int) bool { return set&Only(index) != 0 }
