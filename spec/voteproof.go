package spec

// VoteProof is the module of that name.
type VoteProof struct{ Model }

// SafeAt reports that no value other than v has been or can be chosen in a
// ballot below b.
//
//	SafeAt(b, v) ≜
//	  ∨ b = 0
//	  ∨ ∃ Q ∈ Quorum :
//	      ∧ ∀ a ∈ Q : maxBal[a] ≥ b
//	      ∧ ∃ c ∈ -1..(b-1) :
//	          ∧ (c ≠ -1) ⇒ ∧ SafeAt(c, v)
//	                       ∧ ∀ a ∈ Q : ∀ w ∈ Value : VotedFor(a, c, w) ⇒ (w = v)
//	          ∧ ∀ d ∈ (c+1)..(b-1), a ∈ Q : DidNotVoteIn(a, d)
func (m VoteProof) SafeAt(s State, b Ballot, v Value) bool {
	return b == m.Ballot[0] ||
		exists(m.Phase1, func(Q []string) bool {
			return forAll(Q, func(a string) bool { return !s.MaxBal[a].Less(b) }) &&
				exists(m.below(b), func(c Ballot) bool {
					return (c.IsNone() || m.SafeAt(s, c, v) &&
						forAll(Q, func(a string) bool { return m.votedOnlyFor(s, a, c, v) })) &&
						m.silentBetween(s, Q, c, b)
				})
		})
}

// VoteFor is the action by which self votes for v in ballot b.
//
//	VoteFor(self, b, v) ≜
//	  ∧ maxBal[self] ≤ b
//	  ∧ DidNotVoteIn(self, b)
//	  ∧ ∀ p ∈ Acceptor \ {self} : ∀ w ∈ Value : VotedFor(p, b, w) ⇒ (w = v)
//	  ∧ SafeAt(b, v)
func (m VoteProof) VoteFor(s State, self string, b Ballot, v Value) (State, []Rule) {
	return s.voted(self, b, v), broken([]conjunct{
		{VoteForMaxBal, !b.Less(s.MaxBal[self])},
		{VoteForDidNotVoteIn, m.DidNotVoteIn(s, self, b)},
		{VoteForOneValue, m.othersAgree(s, self, b, v)},
		{VoteForSafeAt, m.SafeAt(s, b, v)},
	})
}

// VInv1 ≜ ∀ a, b, v, w : VotedFor(a, b, v) ∧ VotedFor(a, b, w) ⇒ (v = w)
func (m VoteProof) VInv1(s State) bool {
	return m.everyVote(s, func(a string, b Ballot, v Value) bool { return m.votedOnlyFor(s, a, b, v) })
}

// VInv2 ≜ ∀ a, b, v : VotedFor(a, b, v) ⇒ SafeAt(b, v)
func (m VoteProof) VInv2(s State) bool {
	return m.everyVote(s, func(_ string, b Ballot, v Value) bool { return m.SafeAt(s, b, v) })
}

// VInv3 ≜ ∀ a1, a2, b, v1, v2 : VotedFor(a1, b, v1) ∧ VotedFor(a2, b, v2) ⇒ (v1 = v2)
func (m VoteProof) VInv3(s State) bool { return m.oneValuePerBallot(s) }

// VInv4 ≜ ∀ a, b : maxBal[a] < b ⇒ DidNotVoteIn(a, b)
func (m VoteProof) VInv4(s State) bool {
	return forAll(m.Acceptor, func(a string) bool {
		return forAll(m.Ballot, func(b Ballot) bool { return implies(s.MaxBal[a].Less(b), m.DidNotVoteIn(s, a, b)) })
	})
}

// Inv returns the invariants that are false in s.
func (m VoteProof) Inv(s State) []Rule {
	return broken([]conjunct{
		{TypeOK, m.TypeOK(s)},
		{VInv1, m.VInv1(s)},
		{VInv2, m.VInv2(s)},
		{VInv3, m.VInv3(s)},
		{VInv4, m.VInv4(s)},
	})
}
