package ledger

import (
	"iter"

	"github.com/tracecheck/tracecheck/spec"
)

func (in *Instance) round(b Bal) *round {
	r := in.rounds.top
	if r != nil && in.Less(b, r.ballot) {
		r = in.rounds.at(in.rounds.seek(in.Ballots, b, ""))
	}
	if r == nil || r.ballot != b {
		return nil
	}
	return r
}

func (in *Instance) split(r *round) *split {
	if in.illegal == nil {
		return nil
	}
	return in.illegal.splits[r.ballot]
}

// votersFor returns who voted for v in r.
func (in *Instance) votersFor(r *round, v spec.Value) Set {
	if s := in.split(r); s != nil {
		return s.voters[v]
	}
	if r.value == v {
		return r.data
	}
	return 0
}

// votersAgainst returns who voted for a value other than v in r.
func (in *Instance) votersAgainst(r *round, v spec.Value) Set {
	against := r.data &^ in.votersFor(r, v)
	if s := in.split(r); s != nil {
		against |= s.doubled
	}
	return against
}

// Tally returns who voted for v in b, and who for another value.
func (in *Instance) Tally(b Bal, v spec.Value) (votersFor, against Set) {
	r := in.round(b)
	if r == nil {
		return 0, 0
	}
	if in.illegal == nil && r.value == v {
		return r.data, 0
	}
	return in.votersFor(r, v), in.votersAgainst(r, v)
}

// TopBallot returns the highest ballot that has a vote, or None.
func (in *Instance) TopBallot() Bal {
	if r := in.rounds.top; r != nil {
		return r.ballot
	}
	return None
}

// Rounds yields the ballots below b that have a vote, the highest first.
func (in *Instance) Rounds(b Bal) iter.Seq[Bal] {
	return func(yield func(Bal) bool) {
		c := in.rounds.previous(in.rounds.seek(in.Ballots, b, ""))
		for in.rounds.at(c) != nil && yield(in.rounds.at(c).ballot) {
			c = in.rounds.previous(c)
		}
	}
}

// ValuesIn returns the values voted for in b.
func (in *Instance) ValuesIn(b Bal) []spec.Value {
	r := in.round(b)
	if r == nil {
		return nil
	}
	if s := in.split(r); s != nil {
		return s.values
	}
	return []spec.Value{r.value}
}

// VoteFor returns a's vote for v in b, which it must have cast.
func (in *Instance) VoteFor(a int, b Bal, v spec.Value) Vote {
	r := in.votes[a].at(in.votes[a].seek(in.Ballots, b, v))
	return Vote{r.ballot, r.value, r.data}
}

// VoteAgainst returns a vote of a's for another value than v in b, which it
// must have cast.
func (in *Instance) VoteAgainst(a int, b Bal, v spec.Value) Vote {
	own := &in.votes[a]
	c := own.seek(in.Ballots, b, "")
	if own.at(c).value == v {
		c = own.next(c)
	}
	return Vote{b, own.at(c).value, own.at(c).data}
}

// IsChosen reports whether v ∈ chosen.
func (in *Instance) IsChosen(v spec.Value) bool {
	if in.illegal != nil {
		return in.illegal.chosen[v]
	}
	return len(in.Chosen) > 0 && in.Chosen[0].Value == v
}

// ChosenIn returns a value that a quorum has voted for in b, or "".
func (in *Instance) ChosenIn(b Bal) spec.Value {
	for _, v := range in.ValuesIn(b) {
		if voters, _ := in.Tally(b, v); in.Phase2.In(voters) {
			return v
		}
	}
	return ""
}

// Flaws is a set of invariants that are false.
type Flaws uint8

// The invariants that the ledger keeps track of as it goes.
const (
	TwoVotes    Flaws = 1 << iota // VInv1: a member has two votes in one ballot
	TwoValues                     // VInv3: a ballot has votes for two values
	VoteTooHigh                   // VInv4: a member has a vote above its maxBal
)

// Flaws returns those that are false now.
func (in *Instance) Flaws() (f Flaws) {
	if in.illegal != nil {
		f = in.illegal.flaws
	}
	if in.Behind != 0 {
		f |= VoteTooHigh
	}
	return f
}
