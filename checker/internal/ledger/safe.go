package ledger

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec"
)

// A Lens is a way to ask what is safe. The zero Lens is VoteProof's SafeAt.
type Lens struct {
	// Voting asks for the SafeAt of module Voting.
	Voting bool
	// AssumeBest assumes the best of a partial log: each maxBal that is not Known
	// is taken to be as high as need be.
	AssumeBest bool
}

// anyValue stands for a value that nobody has voted for. A round that permits
// it is dead: a quorum has passed it without voting in it.
const anyValue spec.Value = ""

// maxBal returns maxBal as a lens sees it. The slice is valid until the next query.
func (in *Instance) maxBal(l Lens) []Bal {
	if !l.AssumeBest {
		return in.MaxBal
	}
	in.scratch = append(in.scratch[:0], in.MaxBal...)
	for a := range (in.Everyone() &^ in.Known).All() {
		in.scratch[a] = Unbounded
	}
	return in.scratch
}

// Reached returns the members with maxBal ≥ b.
func (in *Instance) Reached(l Lens, b Bal) Set { return in.Everyone() &^ in.below(in.maxBal(l), b) }

// clearing returns the members that can never help to choose a value other
// than v in r. If they include a quorum, r permits v.
func (in *Instance) clearing(l Lens, maxBal []Bal, r *round, v spec.Value) Set {
	passed := in.passed(maxBal, r.ballot)
	if l.Voting {
		return passed&^r.data | in.votersFor(r, v)
	}
	return passed &^ in.votersAgainst(r, v)
}

// Clearing returns the members that can never help to choose a value other
// than v in c, a ballot that has a vote.
func (in *Instance) Clearing(l Lens, c Bal, v spec.Value) Set {
	return in.clearing(l, in.maxBal(l), in.round(c), v)
}

// Dead reports whether a quorum has passed c without voting in it.
func (in *Instance) Dead(c Bal) bool {
	voters, against := in.Tally(c, anyValue)
	return in.Phase1.In(in.passed(in.MaxBal, c) &^ (voters | against))
}

// IsKnownSafe reports whether VoteProof's SafeAt(b, v) is the last answer given, and still
// holds. The votes of one ballot ask the same question, and do not change its answer.
func (in *Instance) IsKnownSafe(b Bal, v spec.Value) bool {
	return b == in.lastSafe.Ballot && b != None && v == in.lastSafe.Value
}

// SafeAt is the closed form of SafeAt(b, v).
func (in *Instance) SafeAt(l Lens, b Bal, v spec.Value) bool {
	if l == (Lens{}) && in.IsKnownSafe(b, v) {
		return true
	}
	safe := b == in.first || in.Promised(l, b) && in.Blocker(l, b, v) == None
	if safe && l == (Lens{}) {
		in.lastSafe.Ballot, in.lastSafe.Value = b, v
	}
	return safe
}

// Promised is the first half of SafeAt: the ballots below b that nobody voted
// in are closed, because a quorum has reached b.
func (in *Instance) Promised(l Lens, b Bal) bool {
	for b != in.first && !in.Phase1.In(in.Reached(l, b)) {
		// Voting needs that quorum only for the highest ballot with no vote, so
		// step down past a round that lies directly below b.
		below := in.rounds.at(in.rounds.previous(in.rounds.seek(in.Ballots, b, "")))
		if !l.Voting || below == nil || !in.adjacent(below.ballot, b) {
			return false
		}
		b = below.ballot
	}
	return true
}

// Blocker is the second half of SafeAt. It returns the lowest ballot below b
// in which a value other than v may be chosen, or None. The value "" asks for
// the lowest that is not dead.
func (in *Instance) Blocker(l Lens, b Bal, v spec.Value) Bal {
	if lowest := in.rounds.at(cursor{}); lowest == nil || !in.Less(lowest.ballot, b) {
		return None
	}
	live := in.scan(l, anyValue, None, b)
	if live == None || v == anyValue {
		return live
	}
	return in.scan(l, v, live, b)
}

// scan returns the lowest round in the range [from, to) that does not permit v,
// or None. It caches the result if it had to visit more than a few rounds.
func (in *Instance) scan(l Lens, v spec.Value, from, to Bal) (blocker Bal) {
	maxBal := in.maxBal(l)
	from = in.skipAhead(l, maxBal, v, from)
	stop, visited := to, 0
	for c := in.rounds.seek(in.Ballots, from, ""); ; c = in.rounds.next(c) {
		r := in.rounds.at(c)
		if r == nil || !in.Less(r.ballot, to) {
			break
		}
		if !in.Phase1.In(in.clearing(l, maxBal, r, v)) {
			stop, blocker = r.ballot, r.ballot
			break
		}
		visited++
	}
	if visited > 2 {
		in.rememberScan(l, maxBal, v, stop)
	}
	return blocker
}

// UnsafeVote is the negation of VInv2, or of VotesSafe. It finds the ballot
// and value of a vote that is not safe.
func (in *Instance) UnsafeVote(l Lens) (b Bal, v spec.Value, found bool) {
	top := in.TopBallot()
	if top == None {
		return None, "", false
	}
	// A value that is safe at a ballot is safe at those below, so each value
	// needs testing at its highest ballot only.
	if !in.SafeAt(l, top, in.topValue) {
		return top, in.topValue, true
	}
	// Nothing at or below the lowest live round can be unsafe now. That round
	// permits few values, so this loop ends early.
	live := in.Blocker(l, top, anyValue)
	if live == None {
		return None, "", false
	}
	tested := []spec.Value{in.topValue}
	for c := in.rounds.seek(in.Ballots, in.highestOther, ""); in.highestOther != None; c = in.rounds.previous(c) {
		r := in.rounds.at(c)
		if !in.Less(live, r.ballot) {
			break
		}
		for _, v := range in.ValuesIn(r.ballot) {
			if !slices.Contains(tested, v) {
				if in.Blocker(l, r.ballot, v) != None {
					return r.ballot, v, true
				}
				tested = append(tested, v)
			}
		}
	}
	return None, "", false
}

// ShowsSafeAt is Voting's ∃ Q ∈ Quorum : ShowsSafeAt(Q, b, v).
func (in *Instance) ShowsSafeAt(b Bal, v spec.Value) bool {
	promised := in.Reached(Lens{}, b)
	var silent Set                                // the members that have promised b and have no vote below it
	latest := zeroed(in.scratch, len(in.Members)) // each member's highest vote below b
	in.scratch = latest
	for a := range promised.All() {
		own := &in.votes[a]
		if r := own.at(own.previous(own.seek(in.Ballots, b, ""))); r != nil {
			latest[a] = r.ballot
		} else {
			silent |= Only(a)
		}
	}
	if in.Phase1.In(silent) {
		return true
	}
	for a := range (promised &^ silent).All() {
		witnesses, _ := in.Tally(latest[a], v)
		if in.Phase1.meeting(promised&^in.passed(latest, latest[a]), witnesses) {
			return true
		}
	}
	return false
}
