package spec

import "slices"

// Consensus is the module of that name. Its one variable is the set chosen.
// VoteProof and Voting refine it with chosen ← [Model.Chosen].
type Consensus []Value

// Next ≜ chosen = {} ∧ ∃ v ∈ Value : chosen' = {v}
func (chosen Consensus) Next(next Consensus) bool {
	return len(chosen) == 0 && len(next) == 1
}

// Step is [Next]_chosen, the refinement step: Next, or nothing changes.
func (chosen Consensus) Step(next Consensus) bool {
	unchanged := len(chosen) == len(next) && forAll(chosen, func(v Value) bool { return slices.Contains(next, v) })
	return chosen.Next(next) || unchanged
}

// Success is the state in Success ≜ ◇(chosen ≠ {}).
func (chosen Consensus) Success() bool { return len(chosen) > 0 }
