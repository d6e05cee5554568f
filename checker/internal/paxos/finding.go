package paxos

import (
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A Finding is why a rule is broken, before it is put into words.
type Finding struct {
	Cause    Cause
	node     string      // who it is about, if not the move's acceptor
	Ballot   ledger.Bal  // the other ballot that matters
	Value    spec.Value  // the other value that matters
	Who      ledger.Set  // the acceptors that it rests on
	logged   spec.Ballot // a ballot that is out of range
	promised bool        // a quorum had promised the ballot of the unsafe vote
	Facts    []Fact
	// subject is the vote that is not safe, if that is not the move itself.
	subject *ledger.Vote
	lacks   *machine.Dependency
}

// A Fact is an earlier step.
type Fact struct {
	Action trace.Action
	Node   string
	ledger.Vote
}

func (m *Move) voteFact(a int, vote ledger.Vote) Fact { return Fact{trace.VoteFor, m.Members[a], vote} }

// maxBalFact returns the promise or vote that set maxBal[a].
func (m *Move) maxBalFact(a int) Fact {
	if voters, against := m.Tally(m.MaxBal[a], ""); (voters | against).Has(a) {
		if vote := m.VoteAgainst(a, m.MaxBal[a], ""); vote.At == m.SetAt[a] {
			return m.voteFact(a, vote)
		}
	}
	return Fact{trace.IncreaseMaxBal, m.Members[a], ledger.Vote{Ballot: m.MaxBal[a], At: m.SetAt[a]}}
}

func factsOf(who ledger.Set, of func(a int) Fact) (facts []Fact) {
	for a := range who.All() {
		facts = append(facts, of(a))
		if len(facts) == prose.MostFacts {
			break
		}
	}
	return facts
}

func (m *Move) votesFor(b ledger.Bal, v spec.Value) []Fact {
	voters, _ := m.Tally(b, v)
	return factsOf(voters, func(a int) Fact { return m.voteFact(a, m.VoteFor(a, b, v)) })
}

func (m *Move) votesAgainst(who ledger.Set, b ledger.Bal, v spec.Value) []Fact {
	return factsOf(who, func(a int) Fact { return m.voteFact(a, m.VoteAgainst(a, b, v)) })
}

// wentBack explains a step below the acceptor's maxBal.
func (m *Move) wentBack(c Cause) Finding {
	set := m.maxBalFact(m.Member)
	if set.Action == trace.VoteFor && c == BelowPromise {
		c = BelowOwnVote
	}
	if m.Bal == ledger.None {
		c = promiseLost
	}
	return Finding{Cause: c, Ballot: set.Ballot, Facts: []Fact{set}}
}

// contradicts explains a vote against those that some acceptors cast in its ballot.
func (m *Move) contradicts(c Cause, who ledger.Set) Finding {
	facts := m.votesAgainst(who, m.Bal, m.Value)
	return Finding{Cause: c, Value: facts[0].Value, Who: who, Facts: facts}
}

// split explains a ballot that has come to hold two values.
func (m *Move) split(c Cause) Finding {
	if m.action == trace.VoteFor {
		voters, against := m.Tally(m.Bal, m.Value)
		if c == ChangedVote || against&^ledger.Only(m.Member) == 0 {
			return m.contradicts(ChangedVote, against&voters)
		}
		return m.contradicts(TwoValues, against&^ledger.Only(m.Member))
	}
	for b := range m.Rounds(ledger.Unbounded) {
		if values := m.ValuesIn(b); len(values) > 1 {
			return Finding{Cause: splitState, Ballot: b, Value: values[1], Facts: append(m.votesFor(b, values[0]), m.votesFor(b, values[1])...)}
		}
	}
	return Finding{Cause: splitState}
}

// whyUnsafe explains why SafeAt(b, v) is false, by the strongest reason.
func (p *Machine) whyUnsafe(m *Move, b ledger.Bal, v spec.Value) Finding {
	lens := p.bestCase()
	f := Finding{Cause: MayBeChosen, Ballot: m.Blocker(lens, b, v)}
	choice := slices.IndexFunc(m.Chosen[:min(2, len(m.Chosen))], func(c ledger.Vote) bool { return c.Value != v && m.Less(c.Ballot, b) })
	switch {
	case choice >= 0 && f.Ballot != ledger.None:
		f.Cause = ChosenEarlier
		f.Ballot = m.Chosen[choice].Ballot
		f.Value = m.Chosen[choice].Value
		f.Who, _ = m.Tally(f.Ballot, f.Value)
		f.Facts = m.votesFor(f.Ballot, f.Value)
		f.promised = m.Promised(lens, b)
	case !m.Promised(lens, b) || f.Ballot == ledger.None:
		f = m.fewPromises(lens, b)
	default:
		_, f.Who = m.Tally(f.Ballot, v)
		if f.Who == 0 { // Voting counts no acceptor that may yet vote there
			return m.fewPromises(lens, b)
		}
		f.Facts = m.votesAgainst(f.Who, f.Ballot, v)
		f.Value = f.Facts[0].Value
	}
	if m.action == trace.VoteFor && !m.added && f.Cause != ChosenEarlier {
		f.lacks = p.lacksPromises(m)
	}
	return f
}

func (m *Move) fewPromises(lens ledger.Lens, b ledger.Bal) Finding {
	f := Finding{Cause: FewPromises, Ballot: b, Who: m.Reached(lens, b)}
	if m.added && m.Bal == b && m.Less(m.was, b) {
		f.Who &^= ledger.Only(m.Member) // its own vote is no promise
	}
	var below ledger.Set
	for a, maxBal := range m.MaxBal {
		if maxBal != ledger.None && m.Less(maxBal, b) && !f.Who.Has(a) {
			below |= ledger.Only(a)
		}
	}
	f.Facts = append(factsOf(f.Who&m.Reached(ledger.Lens{}, b), m.maxBalFact), factsOf(below, m.maxBalFact)...)
	return f
}

// whyNowUnsafe explains a vote that is not safe after a move.
func (p *Machine) whyNowUnsafe(m *Move, b ledger.Bal, v spec.Value) Finding {
	f := p.whyUnsafe(m, b, v)
	if !m.added || b != m.Bal || v != m.Value {
		votes := m.votesFor(b, v)
		f.subject = &votes[0].Vote
		f.Facts = append(f.Facts, votes[0])
	}
	return f
}

// whyNotShown explains why no quorum shows a vote safe under Voting.
func (p *Machine) whyNotShown(m *Move) Finding {
	if !m.SafeAt(ledger.Lens{}, m.Bal, m.Value) {
		voteProof := *p
		voteProof.lens.Voting = false
		f := voteProof.whyUnsafe(m, m.Bal, m.Value)
		if f.lacks != nil {
			f.lacks = p.lacksPromises(m)
		}
		return f
	}
	f := m.fewPromises(ledger.Lens{}, m.Bal)
	f.Cause = firstBallotUnpromised
	if m.Phase1.In(f.Who) {
		f.Cause, f.Facts = notShown, nil
		for a := range f.Who.All() {
			for vote := range m.VotesBelow(a, m.Bal) {
				f.Facts = append(f.Facts, m.voteFact(a, vote))
				break
			}
		}
		f.Facts = f.Facts[:min(len(f.Facts), prose.MostFacts)]
	}
	f.lacks = p.lacksPromises(m)
	return f
}

// leftBehind explains an acceptor whose maxBal is below one of its votes.
func (m *Move) leftBehind(a int) Finding {
	vote := m.HighestVote(a)
	return Finding{Cause: maxBalBehind, node: m.Members[a], Ballot: vote.Ballot, Value: vote.Value, logged: m.Ballot(m.MaxBal[a]), Facts: []Fact{m.voteFact(a, vote)}}
}

func (m *Move) vanished(a int, vote ledger.Vote) Finding {
	return Finding{Cause: voteVanished, node: m.Members[a], Ballot: vote.Ballot, Value: vote.Value, Facts: []Fact{m.voteFact(a, vote)}}
}

func (m *Move) whyNoAction(changes []change) Finding {
	var moved ledger.Set
	for _, c := range changes {
		moved |= ledger.Only(c.a)
		if len(c.lost) > 0 {
			return m.vanished(c.a, c.lost[0])
		}
	}
	c := changes[0]
	f := Finding{Cause: severalMoved, Who: moved}
	if len(changes) == 1 {
		f.Cause = severalActions
		f.node = m.Members[c.a]
		f.Ballot = c.added[0].Ballot
		f.Value = c.added[0].Value
		f.logged = m.Ballot(c.maxBal)
		if len(c.added) == 1 && m.Less(c.maxBal, f.Ballot) {
			f.Cause = maxBalBehind
		}
	}
	return f
}

// secondChoice explains the newest of several chosen values.
func (m *Move) secondChoice() Finding {
	first, second := m.Chosen[0], m.Chosen[len(m.Chosen)-1]
	facts := append(m.votesFor(first.Ballot, first.Value), m.votesFor(second.Ballot, second.Value)...)
	return Finding{Cause: SecondChoice, Ballot: first.Ballot, Value: first.Value, subject: &second, Facts: facts}
}

func (m *Move) whyChosenChanged(before []ledger.Vote) Finding {
	if i := slices.IndexFunc(before, func(c ledger.Vote) bool { return !m.IsChosen(c.Value) }); i >= 0 {
		return Finding{Cause: unchosen, Ballot: before[i].Ballot, Value: before[i].Value, Facts: []Fact{{trace.Choose, "", before[i]}}}
	}
	return m.secondChoice()
}

// closestRound returns the recent ballot with the most votes for what a move learns.
func (m *Move) closestRound() (best ledger.Bal, voters ledger.Set) {
	if m.Value == "" {
		voters, _ = m.Tally(m.Bal, m.learned())
		return m.Bal, voters
	}
	searched := 0
	for b := range m.Rounds(ledger.Unbounded) {
		if who, _ := m.Tally(b, m.Value); who.Len() > voters.Len() {
			best, voters = b, who
		}
		searched++
		if searched == 1000 {
			break
		}
	}
	return best, voters
}

func (m *Move) whyNotChosen() Finding {
	if m.Value != "" && len(m.Chosen) > 0 {
		c := m.Chosen[0]
		return Finding{Cause: LearnedAnother, Ballot: c.Ballot, Value: c.Value, Facts: m.votesFor(c.Ballot, c.Value)}
	}
	if believed := m.Believed; believed.Value != "" && believed.Value != m.learned() {
		return Finding{Cause: learnersDisagree, Value: believed.Value, Facts: []Fact{{trace.Learn, m.learner(believed.At), believed}}}
	}
	f := Finding{Cause: LearnedEarly}
	f.Ballot, f.Who = m.closestRound()
	if f.Who == 0 {
		return Finding{Cause: LearnedUnvoted}
	}
	f.Facts = m.votesFor(f.Ballot, m.learned())
	return f
}

func (m *Move) disprovesBelief() Finding {
	return Finding{Cause: beliefDisproved, Value: m.Believed.Value, Facts: []Fact{{trace.Learn, m.learner(m.Believed.At), m.Believed}}}
}

func (m *Move) learner(at ledger.Pos) string {
	if i := slices.IndexFunc(m.Learned, func(l ledger.Learning) bool { return l.At == at }); i >= 0 {
		return m.Learned[i].Node
	}
	return ""
}

// stall explains why an instance has chosen nothing. By VoteProof's theorem VT4
// some value is safe at any ballot that a quorum has reached, and its
// LiveAssumption is that a quorum then stays there until it has voted.
func (p *Machine) stall(in *ledger.Instance) Finding {
	m, f := &Move{Instance: in}, Finding{Cause: NoQuorumPromised}
	var promised ledger.Set
	for a, b := range in.MaxBal {
		if b == ledger.None {
			continue
		}
		promised |= ledger.Only(a)
		if in.Phase1.In(in.Reached(ledger.Lens{}, b)) || b == in.First() && !p.lens.Voting {
			f.Ballot = in.Max(f.Ballot, b)
		}
	}
	f.Who = promised
	f.Facts = factsOf(promised, m.maxBalFact)
	if f.Ballot == ledger.None {
		return f
	}
	if values := in.ValuesIn(f.Ballot); len(values) > 0 {
		f.Value = values[0]
	} else if live := in.Blocker(ledger.Lens{}, f.Ballot, ""); live != ledger.None {
		f.Value = in.ValuesIn(live)[0]
	}
	voted, against := in.Tally(f.Ballot, f.Value)
	for a, b := range in.MaxBal {
		f.Who &^= ledger.Only(a)
		if !in.Less(f.Ballot, b) && !(voted | against).Has(a) {
			f.Who |= ledger.Only(a)
		}
	}
	f.Facts = append(f.Facts, m.votesFor(f.Ballot, f.Value)...)
	switch {
	case !in.Phase2.In(voted | f.Who):
		f.Cause = abandoned
	case in.Raised > 2:
		f.Cause = Preempted
	default:
		f.Cause = AwaitingVotes
	}
	return f
}
