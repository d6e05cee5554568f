package checker

import (
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A finding is why a rule is broken, before it is put into words.
type finding struct {
	cause    cause
	node     string      // who it is about, if not the move's acceptor
	ballot   ledger.Bal  // the other ballot that matters
	value    spec.Value  // the other value that matters
	who      ledger.Set  // the acceptors that it rests on
	logged   spec.Ballot // a ballot that is out of range
	promised bool        // a quorum had promised the ballot of the unsafe vote
	facts    []fact
	// subject is the vote that is not safe, if that is not the move itself.
	subject *ledger.Vote
	need    *need
}

// A fact is an earlier step.
type fact struct {
	action trace.Action
	node   string
	ledger.Vote
}

// mostFacts bounds the evidence of one kind.
const mostFacts = 7

func (m *move) voteFact(a int, vote ledger.Vote) fact { return fact{trace.VoteFor, m.Members[a], vote} }

// maxBalFact returns the promise or vote that set maxBal[a].
func (m *move) maxBalFact(a int) fact {
	if voters, against := m.Tally(m.MaxBal[a], ""); (voters | against).Has(a) {
		if vote := m.VoteAgainst(a, m.MaxBal[a], ""); vote.At == m.SetAt[a] {
			return m.voteFact(a, vote)
		}
	}
	return fact{trace.IncreaseMaxBal, m.Members[a], ledger.Vote{Ballot: m.MaxBal[a], At: m.SetAt[a]}}
}

func factsOf(who ledger.Set, of func(a int) fact) (facts []fact) {
	for a := range who.All() {
		facts = append(facts, of(a))
		if len(facts) == mostFacts {
			break
		}
	}
	return facts
}

func (m *move) votesFor(b ledger.Bal, v spec.Value) []fact {
	voters, _ := m.Tally(b, v)
	return factsOf(voters, func(a int) fact { return m.voteFact(a, m.VoteFor(a, b, v)) })
}

func (m *move) votesAgainst(who ledger.Set, b ledger.Bal, v spec.Value) []fact {
	return factsOf(who, func(a int) fact { return m.voteFact(a, m.VoteAgainst(a, b, v)) })
}

// wentBack explains a step below the acceptor's maxBal.
func (m *move) wentBack(c cause) finding {
	set := m.maxBalFact(m.a)
	if set.action == trace.VoteFor && c == belowPromise {
		c = belowOwnVote
	}
	if m.b == ledger.None {
		c = promiseLost
	}
	return finding{cause: c, ballot: set.Ballot, facts: []fact{set}}
}

// contradicts explains a vote against those that some acceptors cast in its ballot.
func (m *move) contradicts(c cause, who ledger.Set) finding {
	facts := m.votesAgainst(who, m.b, m.v)
	return finding{cause: c, value: facts[0].Value, who: who, facts: facts}
}

// split explains a ballot that has come to hold two values.
func (m *move) split(c cause) finding {
	if m.action == trace.VoteFor {
		voters, against := m.Tally(m.b, m.v)
		if c == changedVote || against&^ledger.Only(m.a) == 0 {
			return m.contradicts(changedVote, against&voters)
		}
		return m.contradicts(twoValues, against&^ledger.Only(m.a))
	}
	for b := range m.Rounds(ledger.Unbounded) {
		if values := m.ValuesIn(b); len(values) > 1 {
			return finding{cause: splitState, ballot: b, value: values[1], facts: append(m.votesFor(b, values[0]), m.votesFor(b, values[1])...)}
		}
	}
	return finding{cause: splitState}
}

// whyUnsafe explains why SafeAt(b, v) is false, by the strongest reason.
func (p *paxos) whyUnsafe(m *move, b ledger.Bal, v spec.Value) finding {
	lens := p.bestCase()
	f := finding{cause: mayBeChosen, ballot: m.Blocker(lens, b, v)}
	choice := slices.IndexFunc(m.Chosen[:min(2, len(m.Chosen))], func(c ledger.Vote) bool { return c.Value != v && m.Less(c.Ballot, b) })
	switch {
	case choice >= 0 && f.ballot != ledger.None:
		f.cause = chosenEarlier
		f.ballot = m.Chosen[choice].Ballot
		f.value = m.Chosen[choice].Value
		f.who, _ = m.Tally(f.ballot, f.value)
		f.facts = m.votesFor(f.ballot, f.value)
		f.promised = m.Promised(lens, b)
	case !m.Promised(lens, b) || f.ballot == ledger.None:
		f = m.fewPromises(lens, b)
	default:
		_, f.who = m.Tally(f.ballot, v)
		if f.who == 0 { // Voting counts no acceptor that may yet vote there
			return m.fewPromises(lens, b)
		}
		f.facts = m.votesAgainst(f.who, f.ballot, v)
		f.value = f.facts[0].Value
	}
	if m.action == trace.VoteFor && !m.added && f.cause != chosenEarlier {
		f.need = p.needOfPromises(m)
	}
	return f
}

func (m *move) fewPromises(lens ledger.Lens, b ledger.Bal) finding {
	f := finding{cause: fewPromises, ballot: b, who: m.Reached(lens, b)}
	if m.added && m.b == b && m.Less(m.was, b) {
		f.who &^= ledger.Only(m.a) // its own vote is no promise
	}
	var below ledger.Set
	for a, maxBal := range m.MaxBal {
		if maxBal != ledger.None && m.Less(maxBal, b) && !f.who.Has(a) {
			below |= ledger.Only(a)
		}
	}
	f.facts = append(factsOf(f.who&m.Reached(ledger.Lens{}, b), m.maxBalFact), factsOf(below, m.maxBalFact)...)
	return f
}

// whyNowUnsafe explains a vote that is not safe after a move.
func (p *paxos) whyNowUnsafe(m *move, b ledger.Bal, v spec.Value) finding {
	f := p.whyUnsafe(m, b, v)
	if !m.added || b != m.b || v != m.v {
		votes := m.votesFor(b, v)
		f.subject = &votes[0].Vote
		f.facts = append(f.facts, votes[0])
	}
	return f
}

// whyNotShown explains why no quorum shows a vote safe under Voting.
func (p *paxos) whyNotShown(m *move) finding {
	if !m.SafeAt(ledger.Lens{}, m.b, m.v) {
		voteProof := *p
		voteProof.lens.Voting = false
		f := voteProof.whyUnsafe(m, m.b, m.v)
		if f.need != nil {
			f.need = p.needOfPromises(m)
		}
		return f
	}
	f := m.fewPromises(ledger.Lens{}, m.b)
	f.cause = firstBallotUnpromised
	if m.Phase1.In(f.who) {
		f.cause, f.facts = notShown, nil
		for a := range f.who.All() {
			for vote := range m.VotesBelow(a, m.b) {
				f.facts = append(f.facts, m.voteFact(a, vote))
				break
			}
		}
		f.facts = f.facts[:min(len(f.facts), mostFacts)]
	}
	f.need = p.needOfPromises(m)
	return f
}

// leftBehind explains an acceptor whose maxBal is below one of its votes.
func (m *move) leftBehind(a int) finding {
	vote := m.HighestVote(a)
	return finding{cause: maxBalBehind, node: m.Members[a], ballot: vote.Ballot, value: vote.Value, logged: m.Ballot(m.MaxBal[a]), facts: []fact{m.voteFact(a, vote)}}
}

func (m *move) vanished(a int, vote ledger.Vote) finding {
	return finding{cause: voteVanished, node: m.Members[a], ballot: vote.Ballot, value: vote.Value, facts: []fact{m.voteFact(a, vote)}}
}

func (m *move) whyNoAction(changes []change) finding {
	var moved ledger.Set
	for _, c := range changes {
		moved |= ledger.Only(c.a)
		if len(c.lost) > 0 {
			return m.vanished(c.a, c.lost[0])
		}
	}
	c := changes[0]
	f := finding{cause: severalMoved, who: moved}
	if len(changes) == 1 {
		f.cause = severalActions
		f.node = m.Members[c.a]
		f.ballot = c.added[0].Ballot
		f.value = c.added[0].Value
		f.logged = m.Ballot(c.maxBal)
		if len(c.added) == 1 && m.Less(c.maxBal, f.ballot) {
			f.cause = maxBalBehind
		}
	}
	return f
}

// secondChoice explains the newest of several chosen values.
func (m *move) secondChoice() finding {
	first, second := m.Chosen[0], m.Chosen[len(m.Chosen)-1]
	facts := append(m.votesFor(first.Ballot, first.Value), m.votesFor(second.Ballot, second.Value)...)
	return finding{cause: secondChoice, ballot: first.Ballot, value: first.Value, subject: &second, facts: facts}
}

func (m *move) whyChosenChanged(before []ledger.Vote) finding {
	if i := slices.IndexFunc(before, func(c ledger.Vote) bool { return !m.IsChosen(c.Value) }); i >= 0 {
		return finding{cause: unchosen, ballot: before[i].Ballot, value: before[i].Value, facts: []fact{{trace.Choose, "", before[i]}}}
	}
	return m.secondChoice()
}

// closestRound returns the recent ballot with the most votes for what a move learns.
func (m *move) closestRound() (best ledger.Bal, voters ledger.Set) {
	if m.v == "" {
		voters, _ = m.Tally(m.b, m.learned())
		return m.b, voters
	}
	searched := 0
	for b := range m.Rounds(ledger.Unbounded) {
		if who, _ := m.Tally(b, m.v); who.Len() > voters.Len() {
			best, voters = b, who
		}
		searched++
		if searched == 1000 {
			break
		}
	}
	return best, voters
}

func (m *move) whyNotChosen() finding {
	if m.v != "" && len(m.Chosen) > 0 {
		c := m.Chosen[0]
		return finding{cause: learnedAnother, ballot: c.Ballot, value: c.Value, facts: m.votesFor(c.Ballot, c.Value)}
	}
	if believed := m.Believed; believed.Value != "" && believed.Value != m.learned() {
		return finding{cause: learnersDisagree, value: believed.Value, facts: []fact{{trace.Learn, m.learner(believed.At), believed}}}
	}
	f := finding{cause: learnedEarly}
	f.ballot, f.who = m.closestRound()
	if f.who == 0 {
		return finding{cause: learnedUnvoted}
	}
	f.facts = m.votesFor(f.ballot, m.learned())
	return f
}

func (m *move) disprovesBelief() finding {
	return finding{cause: beliefDisproved, value: m.Believed.Value, facts: []fact{{trace.Learn, m.learner(m.Believed.At), m.Believed}}}
}

func (m *move) learner(at ledger.Pos) string {
	if i := slices.IndexFunc(m.Learned, func(l ledger.Learning) bool { return l.At == at }); i >= 0 {
		return m.Learned[i].Node
	}
	return ""
}

// stall explains why an instance has chosen nothing. By VoteProof's theorem VT4
// some value is safe at any ballot that a quorum has reached, and its
// LiveAssumption is that a quorum then stays there until it has voted.
func (p *paxos) stall(in *ledger.Instance) finding {
	m, f := &move{Instance: in}, finding{cause: noQuorumPromised}
	var promised ledger.Set
	for a, b := range in.MaxBal {
		if b == ledger.None {
			continue
		}
		promised |= ledger.Only(a)
		if in.Phase1.In(in.Reached(ledger.Lens{}, b)) || b == in.First() && !p.lens.Voting {
			f.ballot = in.Max(f.ballot, b)
		}
	}
	f.who = promised
	f.facts = factsOf(promised, m.maxBalFact)
	if f.ballot == ledger.None {
		return f
	}
	if values := in.ValuesIn(f.ballot); len(values) > 0 {
		f.value = values[0]
	} else if live := in.Blocker(ledger.Lens{}, f.ballot, ""); live != ledger.None {
		f.value = in.ValuesIn(live)[0]
	}
	voted, against := in.Tally(f.ballot, f.value)
	for a, b := range in.MaxBal {
		f.who &^= ledger.Only(a)
		if !in.Less(f.ballot, b) && !(voted | against).Has(a) {
			f.who |= ledger.Only(a)
		}
	}
	f.facts = append(f.facts, m.votesFor(f.ballot, f.value)...)
	switch {
	case !in.Phase2.In(voted | f.who):
		f.cause = abandoned
	case in.Raised > 2:
		f.cause = preempted
	default:
		f.cause = awaitingVotes
	}
	return f
}
