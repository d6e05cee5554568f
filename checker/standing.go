package checker

import (
	"fmt"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
)

// This file says how an instance stands at the end of its story.

func (p *paxos) conclude(s *Story) bool {
	in := p.find(s.Instance)
	if in == nil {
		return false
	}
	if len(in.Chosen) == 0 || s.At.Line > 0 {
		p.tellLifts(in)
	}
	m := &move{Instance: in, a: -1}
	now := m.picture(nil)
	s.Acceptors = in.Members
	s.State = compare(now, now)
	s.Safe = p.safeValues(in)
	if len(in.Chosen) == 0 {
		f := fault{spec.ConsensusSuccess, p.stall(in)}
		words, blanks := p.words.causes[f.cause], p.blanks(m, f, "")
		s.Standing = blanks.fill(words.message)
		s.Reason = fullStop(blanks.fill(words.reason))
		return true
	}
	first := in.Chosen[0]
	s.Standing = fmt.Sprintf("in %s %s, %s was chosen at %s", p.words.ballot, in.Ballot(first.Ballot), p.show(first.Value), p.place(p.positions.unpack(first.At)))
	if others := len(in.Chosen) - 1; others > 0 {
		s.Standing += fmt.Sprintf(", and then %d more %s", others, plural(others, "value"))
	}
	return true
}

// safeValues says which values are safe at the highest ballot so far, and at
// the next.
func (p *paxos) safeValues(in *ledger.Instance) (sentences []string) {
	// safeAt words which values no ballot below b stands in the way of.
	safeAt := func(lens ledger.Lens, b ledger.Bal) string {
		live := in.Blocker(lens, b, "")
		if live == ledger.None {
			return "any value is safe"
		}
		for _, v := range in.ValuesIn(live) {
			if in.Blocker(lens, b, v) == ledger.None {
				return "only " + p.show(v) + " is safe"
			}
		}
		return "no value is safe"
	}
	highest := ledger.None
	for _, b := range in.MaxBal {
		highest = in.Max(highest, b)
	}
	at := fmt.Sprintf("At %s %s, ", p.words.ballot, in.Ballot(highest))
	switch {
	case highest == ledger.None:
	case !in.Promised(ledger.Lens{}, highest):
		sentences = append(sentences, at+"no value is safe yet: no quorum has promised it.")
	default:
		at += safeAt(ledger.Lens{}, highest)
		if len(in.ValuesIn(highest)) == 1 {
			at += ", and it carries " + p.show(in.ValuesIn(highest)[0])
		}
		sentences = append(sentences, at+".")
	}

	known := in.Known
	in.Known = 0 // so that the hopeful lens has everyone promise
	best := safeAt(ledger.Lens{Hopeful: true}, ledger.Unbounded)
	in.Known = known
	next := fmt.Sprintf("At the next %s, once a quorum has promised it, ", p.words.ballot)
	for b := range in.Rounds(ledger.Unbounded) {
		if best == "any value is safe" && !in.Dead(b) {
			v := in.ValuesIn(b)[0]
			voters, _ := in.Tally(b, v)
			return append(sentences, fmt.Sprintf("%s%s is safe. Another value is safe only if a quorum without %s promises.", next, p.show(v), p.nodeNames(in.Names(voters))))
		}
	}
	return append(sentences, next+best+".")
}
