package ledger

import "github.com/tracecheck/tracecheck/spec"

// Leading returns the value of the highest vote, or "" if there is no vote.
func (in *Instance) Leading() spec.Value { return in.topValue }

// Uncontested reports whether v is the leading value, and no other value has a
// vote in ballot b or above.
func (in *Instance) Uncontested(b Bal, v spec.Value) bool {
	return in.topValue == v && in.Less(in.highestOther, b)
}
