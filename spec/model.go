package spec

import (
	"maps"
	"slices"
)

// A Model gives the constants of VoteProof and Voting, and has the definitions
// that the two share.
type Model struct {
	Acceptor []string
	Value    []Value
	// Ballot is in ascending order. Its first element plays the part of 0.
	Ballot []Ballot
	// Phase1 is the constant Quorum in SafeAt, and Phase2 in ChosenIn. They
	// differ only in Flexible Paxos.
	Phase1, Phase2 [][]string
}

// A Vote is the pair ⟨b, v⟩.
type Vote struct {
	Ballot Ballot
	Value  Value
}

// A State holds the variables votes and maxBal. An acceptor that is left out
// has no votes and a maxBal of -1, so the zero State is Init.
type State struct {
	Votes  map[string][]Vote
	MaxBal map[string]Ballot
}

// Init ≜ votes = [a ∈ Acceptor ↦ {}] ∧ maxBal = [a ∈ Acceptor ↦ -1]
func (m Model) Init() State { return State{} }

// TypeOK is the type invariant.
//
//	TypeOK ≜ ∧ votes ∈ [Acceptor → SUBSET (Ballot × Value)]
//	         ∧ maxBal ∈ [Acceptor → Ballot ∪ {-1}]
func (m Model) TypeOK(s State) bool {
	return forAll(slices.Collect(maps.Keys(s.Votes)), func(a string) bool {
		return slices.Contains(m.Acceptor, a) && forAll(s.Votes[a], func(vt Vote) bool {
			return slices.Contains(m.Ballot, vt.Ballot) && slices.Contains(m.Value, vt.Value)
		})
	}) && forAll(slices.Collect(maps.Keys(s.MaxBal)), func(a string) bool {
		return slices.Contains(m.Acceptor, a) && (s.MaxBal[a].IsNone() || slices.Contains(m.Ballot, s.MaxBal[a]))
	})
}

// VotedFor(a, b, v) ≜ ⟨b, v⟩ ∈ votes[a]
func (s State) VotedFor(a string, b Ballot, v Value) bool {
	return slices.Contains(s.Votes[a], Vote{b, v})
}

// DidNotVoteIn(a, b) ≜ ∀ v ∈ Value : ¬VotedFor(a, b, v)
func (m Model) DidNotVoteIn(s State, a string, b Ballot) bool {
	return forAll(m.Value, func(v Value) bool { return !s.VotedFor(a, b, v) })
}

// votedOnlyFor(a, b, v) ≜ ∀ w ∈ Value : VotedFor(a, b, w) ⇒ (w = v)
func (m Model) votedOnlyFor(s State, a string, b Ballot, v Value) bool {
	return forAll(m.Value, func(w Value) bool { return implies(s.VotedFor(a, b, w), w == v) })
}

// othersAgree(self, b, v) ≜ ∀ p ∈ Acceptor \ {self} : ∀ w ∈ Value : VotedFor(p, b, w) ⇒ (w = v)
func (m Model) othersAgree(s State, self string, b Ballot, v Value) bool {
	return forAll(m.Acceptor, func(p string) bool { return p == self || m.votedOnlyFor(s, p, b, v) })
}

// silentBetween(Q, c, b) ≜ ∀ d ∈ (c+1)..(b-1), a ∈ Q : DidNotVoteIn(a, d)
func (m Model) silentBetween(s State, Q []string, c, b Ballot) bool {
	return forAll(m.between(c, b), func(d Ballot) bool {
		return forAll(Q, func(a string) bool { return m.DidNotVoteIn(s, a, d) })
	})
}

// ChosenIn(b, v) ≜ ∃ Q ∈ Quorum : ∀ a ∈ Q : VotedFor(a, b, v)
func (m Model) ChosenIn(s State, b Ballot, v Value) bool {
	return exists(m.Phase2, func(Q []string) bool {
		return forAll(Q, func(a string) bool { return s.VotedFor(a, b, v) })
	})
}

// Chosen ≜ {v ∈ Value : ∃ b ∈ Ballot : ChosenIn(b, v)}
func (m Model) Chosen(s State) []Value {
	return filter(m.Value, func(v Value) bool {
		return exists(m.Ballot, func(b Ballot) bool { return m.ChosenIn(s, b, v) })
	})
}

// IncreaseMaxBal(self, b) ≜ b > maxBal[self] ∧ maxBal' = [maxBal EXCEPT ![self] = b] ∧ UNCHANGED votes
func (m Model) IncreaseMaxBal(s State, self string, b Ballot) (State, []Rule) {
	return State{Votes: s.Votes, MaxBal: except(s.MaxBal, self, b)}, broken([]conjunct{
		{IncreaseMaxBalHigher, s.MaxBal[self].Less(b)},
	})
}

// voted is the effect of VoteFor:
//
//	∧ votes'  = [votes  EXCEPT ![self] = votes[self] ∪ {⟨b, v⟩}]
//	∧ maxBal' = [maxBal EXCEPT ![self] = b]
func (s State) voted(self string, b Ballot, v Value) State {
	return State{
		Votes:  except(s.Votes, self, union(s.Votes[self], Vote{b, v})),
		MaxBal: except(s.MaxBal, self, b),
	}
}

// everyVote is ∀ a ∈ Acceptor, b ∈ Ballot, v ∈ Value : VotedFor(a, b, v) ⇒ holds(a, b, v).
func (m Model) everyVote(s State, holds func(a string, b Ballot, v Value) bool) bool {
	return forAll(m.Acceptor, func(a string) bool {
		return forAll(s.Votes[a], func(vt Vote) bool { return holds(a, vt.Ballot, vt.Value) })
	})
}

// oneValuePerBallot is VoteProof's VInv3 and Voting's OneValuePerBallot.
func (m Model) oneValuePerBallot(s State) bool {
	return m.everyVote(s, func(_ string, b Ballot, v1 Value) bool {
		return forAll(m.Acceptor, func(a2 string) bool { return m.votedOnlyFor(s, a2, b, v1) })
	})
}

// between is (c+1)..(b-1).
func (m Model) between(c, b Ballot) []Ballot {
	return filter(m.Ballot, func(d Ballot) bool { return c.Less(d) && d.Less(b) })
}

// below is -1..(b-1).
func (m Model) below(b Ballot) []Ballot {
	return append([]Ballot{{}}, m.between(Ballot{}, b)...)
}

// except is [f EXCEPT ![a] = x].
func except[T any](f map[string]T, a string, x T) map[string]T {
	g := make(map[string]T, len(f)+1)
	maps.Copy(g, f)
	g[a] = x
	return g
}

// union is set ∪ {x}.
func union[T comparable](set []T, x T) []T {
	if slices.Contains(set, x) {
		return set
	}
	return append(slices.Clip(set), x)
}
