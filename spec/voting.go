package spec

// Voting is the module of that name. Its VoteFor is stricter than VoteProof's:
// one quorum must show by itself that the value is safe, even in ballot 0.
type Voting struct{ Model }

// CannotVoteAt(a, b) ≜ maxBal[a] > b ∧ DidNotVoteAt(a, b)
func (m Voting) CannotVoteAt(s State, a string, b Ballot) bool {
	return b.Less(s.MaxBal[a]) && m.DidNotVoteIn(s, a, b)
}

// NoneOtherChoosableAt(b, v) ≜ ∃ Q ∈ Quorum : ∀ a ∈ Q : VotedFor(a, b, v) ∨ CannotVoteAt(a, b)
func (m Voting) NoneOtherChoosableAt(s State, b Ballot, v Value) bool {
	return exists(m.Phase1, func(Q []string) bool {
		return forAll(Q, func(a string) bool { return s.VotedFor(a, b, v) || m.CannotVoteAt(s, a, b) })
	})
}

// SafeAt(b, v) ≜ ∀ c ∈ 0..(b-1) : NoneOtherChoosableAt(c, v)
func (m Voting) SafeAt(s State, b Ballot, v Value) bool {
	return forAll(m.between(Ballot{}, b), func(c Ballot) bool { return m.NoneOtherChoosableAt(s, c, v) })
}

// ShowsSafeAt reports that the promises and votes of Q prove v safe at b.
//
//	ShowsSafeAt(Q, b, v) ≜
//	  ∧ ∀ a ∈ Q : maxBal[a] ≥ b
//	  ∧ ∃ c ∈ -1..(b-1) :
//	      ∧ (c ≠ -1) ⇒ ∃ a ∈ Q : VotedFor(a, c, v)
//	      ∧ ∀ d ∈ (c+1)..(b-1), a ∈ Q : DidNotVoteAt(a, d)
func (m Voting) ShowsSafeAt(s State, Q []string, b Ballot, v Value) bool {
	return forAll(Q, func(a string) bool { return !s.MaxBal[a].Less(b) }) &&
		exists(m.below(b), func(c Ballot) bool {
			return implies(!c.IsNone(), exists(Q, func(a string) bool { return s.VotedFor(a, c, v) })) &&
				m.silentBetween(s, Q, c, b)
		})
}

// VoteFor is the action by which a votes for v in ballot b.
//
//	VoteFor(a, b, v) ≜
//	  ∧ maxBal[a] ≤ b
//	  ∧ ∀ vt ∈ votes[a] : vt[1] ≠ b
//	  ∧ ∀ c ∈ Acceptor \ {a} : ∀ vt ∈ votes[c] : (vt[1] = b) ⇒ (vt[2] = v)
//	  ∧ ∃ Q ∈ Quorum : ShowsSafeAt(Q, b, v)
func (m Voting) VoteFor(s State, a string, b Ballot, v Value) (State, []Rule) {
	return s.voted(a, b, v), broken([]conjunct{
		{VoteForMaxBal, !b.Less(s.MaxBal[a])},
		{VoteForDidNotVoteIn, m.DidNotVoteIn(s, a, b)},
		{VoteForOneValue, m.othersAgree(s, a, b, v)},
		{VoteForShowsSafeAt, exists(m.Phase1, func(Q []string) bool { return m.ShowsSafeAt(s, Q, b, v) })},
	})
}

// VotesSafe ≜ ∀ a, b, v : VotedFor(a, b, v) ⇒ SafeAt(b, v)
func (m Voting) VotesSafe(s State) bool {
	return m.everyVote(s, func(_ string, b Ballot, v Value) bool { return m.SafeAt(s, b, v) })
}

// OneValuePerBallot ≜ ∀ a1, a2, b, v1, v2 : VotedFor(a1, b, v1) ∧ VotedFor(a2, b, v2) ⇒ (v1 = v2)
func (m Voting) OneValuePerBallot(s State) bool { return m.oneValuePerBallot(s) }

// Inv returns the invariants that are false in s.
func (m Voting) Inv(s State) []Rule {
	return broken([]conjunct{
		{TypeOK, m.TypeOK(s)},
		{VotesSafe, m.VotesSafe(s)},
		{OneValuePerBallot, m.OneValuePerBallot(s)},
	})
}
