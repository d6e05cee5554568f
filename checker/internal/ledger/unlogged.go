package ledger

import "github.com/tracecheck/tracecheck/spec"

// This file reasons about what may have happened before a log began.

// Pin notes that maxBal[a] is exact from now on, and that any vote of a's that
// the ledger lacks is in a ballot no higher than ceiling.
func (in *Instance) Pin(a int, ceiling Bal) {
	if len(in.ceiling) == 0 {
		in.ceiling = zeroed(in.ceiling, len(in.Members))
	}
	if !in.Known.Has(a) || in.Less(ceiling, in.ceiling[a]) {
		in.Known |= Only(a)
		in.ceiling[a] = ceiling
	}
}

// MayHaveVoted returns the members that may have an unlogged vote in b.
func (in *Instance) MayHaveVoted(b Bal) Set {
	return in.unlogged(func(ceiling Bal) bool { return !in.Less(ceiling, b) })
}

func (in *Instance) unlogged(allows func(ceiling Bal) bool) Set {
	s := in.Everyone() &^ in.Known
	for a := range in.Known.All() {
		if allows(in.ceiling[a]) {
			s |= Only(a)
		}
	}
	return s &^ in.Listed
}

// MayBeChosen reports whether unlogged votes could complete a quorum for v in
// a legal run. That has to be above every vote for another value.
func (in *Instance) MayBeChosen(v spec.Value) bool {
	if len(in.Chosen) > 0 {
		return in.IsChosen(v)
	}
	other := in.TopBallot()
	if v == in.top {
		other = in.rival
	}
	if in.Phase2.In(in.unlogged(func(ceiling Bal) bool { return in.Less(other, ceiling) && !in.Less(ceiling, in.first) })) {
		return true
	}
	for c := range in.Rounds(Unbounded) {
		if !in.Less(other, c) {
			break
		}
		if voters, _ := in.Tally(c, v); in.Phase2.In(voters | in.MayHaveVoted(c)) {
			return true
		}
	}
	return false
}
