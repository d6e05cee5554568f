package checker

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// This file puts the faults of a move into words.

func (p *paxos) report(m *move) {
	rules := make([]spec.Rule, len(m.faults))
	for i, f := range m.faults {
		rules[i] = f.rule
	}
	p.violate(m.Name, rules, func(first spec.Rule) *Violation {
		return p.explain(m, m.faults[slices.Index(rules, first)])
	})
}

func (p *paxos) reportAtEnd(in *ledger.Instance, at ledger.Pos, f fault) {
	p.report(&move{Instance: in, rec: &trace.Record{Position: p.positions.unpack(at)}, at: at, a: -1, faults: []fault{f}})
}

// explain makes the violation of a move, told by one of its faults.
func (p *paxos) explain(m *move, f fault) *Violation {
	v := &Violation{Position: m.rec.Position, Acceptor: cmp.Or(f.node, m.rec.Acceptor), need: f.need}
	if m.a >= 0 {
		v.Acceptor = cmp.Or(v.Acceptor, m.Members[m.a])
	}
	if f.rule == spec.LearnChosen && m.action == trace.Learn {
		v.need = p.needOfVotes(m)
	} else if f.rule == spec.VoteForProposed {
		v.need = p.needOfProposal(m)
	}
	words := p.words.causes[p.narrow(m, f)]
	if f.subject != nil && f.cause != secondChoice {
		words = p.words.causes[nowUnsafe]
	}
	blanks := p.blanks(m, f, v.Acceptor)
	v.Message = blanks.fill(words.message)
	v.Reason = blanks.fill(words.reason)
	v.UsualCause = words.usualCause
	v.Evidence = p.evidence(f.facts, m.at, m.action != 0)
	v.State = p.diff(m)
	v.Suspect = p.suspect(m, f)
	v.Mentions = p.mentions(m, f)
	v.Hints = p.overruledHeader(m, f)
	v.suggestions = p.suggestions(m, f)

	v.signature = fmt.Sprint(p.narrow(m, f), f.who, m.Ballot(f.ballot), f.value, f.promised)
	switch f.cause {
	case promiseLowered, promiseLost, belowPromise, belowOwnVote:
		v.origins = []string{originOf("broken promise", p.name, v.Acceptor, f.facts[0].At)}
	case fewPromises:
		v.origins = []string{originOf("unelected", p.name, m.b)}
	case undeclaredAcceptor:
		v.origins = []string{originOf("stranger", p.name, v.Acceptor)}
	}
	return v
}

// blanks are what goes into the texts of a wording.
type blanks map[string]string

// fill reads text once, so braces in what it puts in stay as they are.
func (b blanks) fill(text string) string {
	var out strings.Builder
	for {
		before, rest, found := strings.Cut(text, "{")
		out.WriteString(before)
		if !found {
			return out.String()
		}
		var name string
		name, text, _ = strings.Cut(rest, "}")
		if name == "who" && strings.HasPrefix(text, " have ") && b["one"] != "" {
			text = " has " + strings.TrimPrefix(text, " have ")
		}
		out.WriteString(b[name])
	}
}

func (p *paxos) blanks(m *move, f fault, node string) blanks {
	subject := ledger.Vote{Ballot: m.b, Value: m.v}
	if f.subject != nil {
		subject = *f.subject
	} else if f.cause == undeclaredValue {
		subject.Value = cmp.Or(f.value, m.v)
	}
	b := blanks{
		"node": p.nodeName(node, m.action), "did": p.did(m.action, m.Ballot(m.b), m.v),
		"ballot": m.Ballot(m.b).String(), "value": p.show(m.v),
		"b": m.Ballot(subject.Ballot).String(), "v": p.show(subject.Value),
		"c": m.Ballot(f.ballot).String(), "w": p.show(f.value), "who": p.nodeNames(m.Names(f.who)),
		"phase1": p.quorumsText(m.Config, &m.Phase1, "a phase 1 quorum"), "phase2": p.quorumsText(m.Config, &m.Phase2, "a phase 2 quorum"),
		"acceptors": list(m.Members), "first": m.Ballot(m.First()).String(), "logged": f.logged.String(),
		"raised": strconv.FormatUint(m.Raised, 10), "safe": "a value (any is safe)",
		"instance": scopeName(p.words.instance, m.Name, p.name), "in": p.within(p.words.instance, m.Name),
	}
	if f.who.Len() == 1 {
		b["one"] = "yes"
	}
	if f.value != "" {
		b["safe"] = p.show(f.value)
	}
	switch f.rule {
	case spec.VoteForSafeAt:
		b["guard"] = b.fill("VoteFor({node}, {b}, {v}) needs SafeAt({b}, {v})")
	case spec.VoteForShowsSafeAt:
		b["guard"] = b.fill("VoteFor({node}, {b}, {v}) needs ShowsSafeAt(Q, {b}, {v}) for some quorum Q")
	default:
		b["guard"] = string(f.rule) + b.fill(" needs SafeAt({b}, {v}) of this vote")
	}
	return b
}

func (p *paxos) nodeName(node string, action trace.Action) string {
	if node != "" {
		return p.words.node + node
	}
	switch action {
	case trace.Learn:
		return "a learner"
	case trace.Propose:
		return "a client"
	case trace.Choose:
		return "a vote"
	}
	return "the state"
}

func (p *paxos) nodeNames(names []string) string {
	if p.words.node == "" || len(names) == 0 {
		return list(names)
	}
	return plural(len(names), strings.TrimSpace(p.words.node)) + " " + list(names)
}

// did says what an action did, without saying who did it.
func (p *paxos) did(action trace.Action, b spec.Ballot, v spec.Value) string {
	if action == trace.Learn && v == "" {
		return "learned the value of ballot " + b.String()
	}
	return blanks{"ballot": b.String(), "value": p.show(v)}.fill(p.words.actions[action])
}

func (p *paxos) show(v spec.Value) string {
	switch {
	case p.Spec == trace.Raft:
		return showEntry(v)
	case p.ballotsOnly:
		return "a value"
	}
	return show(v)
}

// evidence words the facts, in the order of the log. A step is no evidence of itself.
func (p *paxos) evidence(facts []fact, step ledger.Pos, hasStep bool) (evidence []Evidence) {
	slices.SortStableFunc(facts, func(x, y fact) int { return cmp.Compare(x.At, y.At) })
	for _, f := range facts {
		e := Evidence{p.positions.unpack(f.At), p.nodeName(f.node, f.action) + " " + p.did(f.action, p.ledger.Ballot(f.Ballot), f.Value)}
		if (f.At != step || !hasStep) && !slices.Contains(evidence, e) {
			evidence = append(evidence, e)
		}
	}
	return evidence
}

func (p *paxos) quorumsText(c *ledger.Config, q *ledger.Quorums, listed string) string {
	if q.Size == 0 {
		return listed
	}
	return fmt.Sprintf("a quorum (%d of %d %s)", q.Size, len(c.Members), plural(len(c.Members), cmp.Or(strings.TrimSpace(p.words.node), "acceptor")))
}
