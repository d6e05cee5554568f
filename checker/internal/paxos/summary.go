package paxos

import (
	"cmp"
	"fmt"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
)

// This file says how an instance stands at the end of its story.

// Summarize says what the instance chose or why it did not, and which values are safe.
func (p *Machine) Summarize(s *result.Story) bool {
	in := p.find(s.Instance)
	if in == nil {
		return false
	}
	if len(in.Chosen) == 0 || s.At.Line > 0 {
		p.emitPromises(in)
	}
	p.tabulate(s)
	m := &Move{Instance: in, Member: -1}
	now := m.snapshot(nil)
	s.Acceptors = in.Members
	s.State = prose.Compare(now, now)
	hasNamedInstances := p.Highest > 0 || p.Watch != nil && p.Watch.PassedOver
	if s.Instance == "" && hasNamedInstances && in.TopBallot() == ledger.None {
		s.Standing = "these are the promises that cover all instances; --instance tells the story of one"
		return true
	}
	s.Safe = p.safeValues(in)
	if len(in.Chosen) == 0 {
		f := Failure{spec.ConsensusSuccess, p.stall(in)}
		words, args := p.words.Causes[f.Cause], p.templateArgs(m, f, "")
		s.Standing = args.Fill(words.Message)
		s.Reason = prose.FullStop(args.Fill(words.Reason))
		return true
	}
	first := in.Chosen[0]
	s.Standing = fmt.Sprintf("in %s %s, %s was %s at %s", p.Kind.Vocabulary.Ballot, in.Ballot(first.Ballot), p.show(first.Value), p.chosenWord(), p.Place(p.Positions.Unpack(first.At)))
	if others := len(in.Chosen) - 1; others > 0 {
		s.Standing += fmt.Sprintf(", and then %d more %s", others, prose.Plural(others, "value"))
	}
	return true
}

func (p *Machine) chosenWord() string { return cmp.Or(p.Kind.Vocabulary.Chosen, "chosen") }

// safeValues says which values are safe at the highest ballot so far, and at
// the next.
func (p *Machine) safeValues(in *ledger.Instance) (sentences []string) {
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
	at := fmt.Sprintf("At %s %s, ", p.Kind.Vocabulary.Ballot, in.Ballot(highest))
	switch {
	case highest == ledger.None:
	case !in.Promised(ledger.Lens{}, highest):
		sentences = append(sentences, at+"no value is safe yet: no quorum has "+p.Kind.Vocabulary.Promised+" it.")
	default:
		at += safeAt(ledger.Lens{}, highest)
		if len(in.ValuesIn(highest)) == 1 {
			at += ", and it carries " + p.show(in.ValuesIn(highest)[0])
		}
		sentences = append(sentences, at+".")
	}

	known := in.Known
	in.Known = 0 // so that the best case has everyone promise
	best := safeAt(ledger.Lens{AssumeBest: true}, ledger.Unbounded)
	in.Known = known
	next := fmt.Sprintf("At the next %s, once a quorum has %s it, ", p.Kind.Vocabulary.Ballot, p.Kind.Vocabulary.Promised)
	for b := range in.Rounds(ledger.Unbounded) {
		if best == "any value is safe" && !in.Dead(b) {
			v := in.ValuesIn(b)[0]
			voters, _ := in.Tally(b, v)
			return append(sentences, fmt.Sprintf("%s%s is safe. Another value is safe only if a quorum without %s promises.", next, p.show(v), p.nodeNames(in.Names(voters))))
		}
	}
	return append(sentences, next+best+".")
}
