package ledger

import (
	"slices"
	"sort"

	"github.com/tracecheck/tracecheck/spec"
)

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
		in.narrowed = true
	}
}

// List notes that all of a's votes are in the ledger.
func (in *Instance) List(a int) {
	in.narrowed = in.narrowed || !in.Listed.Has(a)
	in.Listed |= Only(a)
}

// PinLike gives an instance the bounds that another has on unlogged votes.
func (in *Instance) PinLike(other *Instance) {
	in.Known = other.Known
	in.Listed = other.Listed
	in.ceiling = slices.Clone(other.ceiling)
}

// MayHaveVoted returns the members that may have an unlogged vote in b.
func (in *Instance) MayHaveVoted(b Bal) Set {
	return in.unlogged(func(ceiling Bal) bool { return !in.Less(ceiling, b) })
}

// unlogged returns the members that may have unlogged votes. A known member
// counts only if allows accepts the highest ballot that such a vote could have.
func (in *Instance) unlogged(allows func(ceiling Bal) bool) Set {
	s := in.Everyone() &^ in.Known
	for a := range in.Known.All() {
		if allows(in.ceiling[a]) {
			s |= Only(a)
		}
	}
	return s &^ in.Listed
}

// hopeful is the lens through which unlogged votes are judged.
var hopeful = Lens{AssumeBest: true}

// highestAgainst returns the highest ballot with a vote for another value than v.
func (in *Instance) highestAgainst(v spec.Value) Bal {
	if v == in.topValue {
		return in.highestOther
	}
	return in.TopBallot()
}

// mayHaveQuorum reports whether unlogged votes could complete a quorum in b.
func (in *Instance) mayHaveQuorum(b Bal) bool {
	_, voters := in.Tally(b, anyValue)
	return !in.Less(b, in.first) && in.Phase2.In(voters|in.MayHaveVoted(b))
}

// MayBeChosen reports whether unlogged votes could complete a quorum for v in
// a legal run. That has to be above every vote for another value, in a ballot
// where v is safe.
func (in *Instance) MayBeChosen(v spec.Value) bool {
	if len(in.Chosen) > 0 {
		return in.IsChosen(v)
	}
	other := in.highestAgainst(v)
	if other != None {
		blocker := in.Blocker(hopeful, Unbounded, v)
		if blocker != None && !in.Less(other, blocker) {
			return false
		}
	}
	// Unlogged votes may make a quorum by themselves.
	mayVoteAbove := in.unlogged(func(ceiling Bal) bool {
		return in.Less(other, ceiling) && !in.Less(ceiling, in.first)
	})
	if in.Phase2.In(mayVoteAbove) {
		return true
	}
	// Otherwise they have to complete a round that has logged votes.
	if in.Less(other, in.lastQuorum) && in.mayHaveQuorum(in.lastQuorum) {
		return true
	}
	for c := range in.Rounds(Unbounded) {
		if !in.Less(other, c) {
			break
		}
		if in.mayHaveQuorum(c) {
			in.lastQuorum = c
			return true
		}
	}
	return false
}

// MayBeLearned reports whether unlogged votes could justify a learn together
// with all those that are believed. The learn is of v, or of ballot b if v is "".
func (in *Instance) MayBeLearned(b Bal, v spec.Value) bool {
	if v == "" {
		return in.MayBeChosenIn(b, in.Believed.Value)
	}
	return (in.Believed.Value == "" || in.Believed.Value == v) && in.mayAgree(None, v)
}

// MayBeChosenIn reports whether unlogged votes could make b choose v.
func (in *Instance) MayBeChosenIn(b Bal, v spec.Value) bool {
	return in.mayHaveQuorum(b) && in.mayAgree(b, v)
}

// BelievedValue returns the value that the believed learns are of, or "" if
// the log leaves that open.
func (in *Instance) BelievedValue() spec.Value {
	if in.Believed.Value != "" || len(in.BelievedBallots) == 0 {
		return in.Believed.Value
	}
	return in.forcedValue(in.BelievedBallots[0].Ballot)
}

// mayAgree reports whether one value can be chosen in b, unless that is None,
// and in each believed ballot, given that each has a quorum. The value is v,
// or any if v is "".
func (in *Instance) mayAgree(b Bal, v spec.Value) bool {
	lowest, highest := b, b
	if n := len(in.BelievedBallots); n > 0 {
		highest = in.Max(b, in.BelievedBallots[n-1].Ballot)
		if first := in.BelievedBallots[0].Ballot; b == None || in.Less(first, b) {
			lowest = first
		}
	}
	if lowest == None {
		return v == "" || in.MayBeChosen(v)
	}
	if v == "" {
		v = in.forcedValue(lowest)
	}
	if len(in.Chosen) > 0 && !in.IsChosen(v) {
		return false
	}
	// With no vote against it from the lowest up, v is safe wherever a quorum has promised.
	return in.Less(in.highestAgainst(v), lowest) && in.SafeAt(hopeful, lowest, v) && in.Promised(hopeful, highest)
}

// forcedValue returns the only value that could be chosen in b, or anyValue if
// the votes single out none.
func (in *Instance) forcedValue(b Bal) spec.Value {
	if len(in.Chosen) > 0 {
		return in.Chosen[0].Value
	}
	if !in.Less(in.TopBallot(), b) {
		return in.topValue
	}
	if live := in.Blocker(hopeful, b, anyValue); live != None {
		return in.round(live).value
	}
	return anyValue
}

// Believe remembers a learn that rests on unlogged votes. It is of its value,
// or of its ballot if it has no value.
func (in *Instance) Believe(learn Vote) {
	if learn.Value != "" {
		if in.Believed.Value == "" {
			in.Believed = Vote{Value: learn.Value, At: learn.At}
		}
		return
	}
	ballots := in.BelievedBallots
	i := sort.Search(len(ballots), func(i int) bool { return !in.Less(ballots[i].Ballot, learn.Ballot) })
	if i == len(ballots) || ballots[i].Ballot != learn.Ballot {
		in.BelievedBallots = slices.Insert(ballots, i, learn)
	}
}

// DisprovedBelief returns a believed learn that no unlogged votes can justify.
func (in *Instance) DisprovedBelief() (learn Vote, found bool) {
	if v := in.Believed.Value; v != "" && !in.MayBeChosen(v) {
		return in.Believed, true
	}
	if len(in.BelievedBallots) == 0 {
		return Vote{}, false
	}
	// Only Pin and List take a possible quorum away, a few times for each member.
	if in.narrowed {
		for _, learn := range in.BelievedBallots {
			if !in.mayHaveQuorum(learn.Ballot) {
				return learn, true
			}
		}
		in.narrowed = false
	}
	if highest := in.BelievedBallots[len(in.BelievedBallots)-1]; !in.Promised(hopeful, highest.Ballot) {
		return highest, true
	}
	return in.BelievedBallots[0], !in.mayAgree(None, in.Believed.Value)
}

// ForgetBeliefs drops every believed learn.
func (in *Instance) ForgetBeliefs() {
	in.Believed = Vote{}
	in.BelievedBallots = nil
}
