package paxos

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// This file puts the faults of a move into words.

func (p *Machine) report(m *Move) {
	rules := make([]spec.Rule, len(m.Failures))
	for i, f := range m.Failures {
		rules[i] = f.rule
	}
	p.Violate(m.Name, rules, func(first spec.Rule) *machine.Fault {
		return p.explain(m, m.Failures[slices.Index(rules, first)])
	})
}

func (p *Machine) reportAtEnd(in *ledger.Instance, at ledger.Pos, f Failure) {
	p.report(&Move{Instance: in, Record: &trace.Record{Position: p.Positions.Unpack(at)}, at: at, Member: -1, Failures: []Failure{f}})
}

// explain makes the violation of a move, told by one of its faults.
func (p *Machine) explain(m *Move, f Failure) *machine.Fault {
	v := &machine.Fault{Violation: &result.Violation{Position: m.Record.Position, Acceptor: cmp.Or(f.node, m.Record.Acceptor)}, Lacks: f.lacks}
	if m.Member >= 0 {
		v.Acceptor = cmp.Or(v.Acceptor, m.Members[m.Member])
	}
	if f.rule == spec.LearnChosen && m.action == trace.Learn {
		v.Lacks = p.lacksVotes(m)
	} else if f.rule == spec.VoteForProposed {
		v.Lacks = p.lacksProposal(m)
	}
	words := p.words.Causes[p.narrow(m, f)]
	if f.subject != nil && f.Cause != SecondChoice {
		words = p.words.Causes[nowUnsafe]
	}
	args := p.templateArgs(m, f, v.Acceptor)
	v.Message = args.Fill(words.Message)
	v.Reason = args.Fill(words.Reason)
	v.UsualCause = words.UsualCause
	v.Evidence = p.evidence(f.Facts, m.at, m.action != 0)
	v.State = p.diff(m)
	v.Suspect = p.suspect(m, f)
	v.Mentions = p.mentions(m, f)
	v.Hints = p.overruledHeader(m, f)
	v.Suggestions = p.suggestions(m, f)

	v.Signature = fmt.Sprint(p.narrow(m, f), f.Who, m.Ballot(f.Ballot), f.Value, f.promised)
	switch f.Cause {
	case PromiseLowered, promiseLost, BelowPromise, BelowOwnVote:
		v.Origins = []string{machine.OriginOf("broken promise", p.Name, v.Acceptor, uint64(f.Facts[0].At))}
	case FewPromises:
		v.Origins = []string{machine.OriginOf("unelected", p.Name, "", uint64(m.Bal))}
	case UndeclaredAcceptor:
		v.Origins = []string{machine.OriginOf("stranger", p.Name, v.Acceptor, 0)}
	}
	return v
}

func (p *Machine) templateArgs(m *Move, f Failure, node string) prose.TemplateArgs {
	subject := ledger.Vote{Ballot: m.Bal, Value: m.Value}
	if f.subject != nil {
		subject = *f.subject
	} else if f.Cause == undeclaredValue {
		subject.Value = cmp.Or(f.Value, m.Value)
	}
	b := prose.TemplateArgs{
		"node": p.nodeName(node, m.action), "did": p.did(m.action, m.Ballot(m.Bal), m.Value),
		"ballot": m.Ballot(m.Bal).String(), "value": p.show(m.Value),
		"b": m.Ballot(subject.Ballot).String(), "v": p.show(subject.Value),
		"c": m.Ballot(f.Ballot).String(), "w": p.show(f.Value), "who": p.nodeNames(m.Names(f.Who)),
		"phase1": p.quorumsText(m.Config, &m.Phase1, "a phase 1 quorum"), "phase2": p.quorumsText(m.Config, &m.Phase2, "a phase 2 quorum"),
		"acceptors": prose.List(m.Members), "first": m.Ballot(m.First()).String(), "logged": f.logged.String(),
		"raised": strconv.FormatUint(m.Raised, 10), "safe": "a value (any is safe)",
		"instance": prose.ScopeName(p.Kind.Vocabulary.Instance, m.Name, p.Name), "in": p.Within(p.Kind.Vocabulary.Instance, m.Name),
	}
	if f.Who.Len() == 1 {
		b["one"] = "yes"
	}
	if f.Value != "" {
		b["safe"] = p.show(f.Value)
	}
	switch f.rule {
	case spec.VoteForSafeAt:
		b["guard"] = b.Fill("VoteFor({node}, {b}, {v}) needs SafeAt({b}, {v})")
	case spec.VoteForShowsSafeAt:
		b["guard"] = b.Fill("VoteFor({node}, {b}, {v}) needs ShowsSafeAt(Q, {b}, {v}) for some quorum Q")
	default:
		b["guard"] = string(f.rule) + b.Fill(" needs SafeAt({b}, {v}) of this vote")
	}
	return b
}

func (p *Machine) nodeName(node string, action trace.Action) string {
	if node != "" {
		return p.words.Node + node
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

func (p *Machine) nodeNames(names []string) string {
	if p.words.Node == "" || len(names) == 0 {
		return prose.List(names)
	}
	return prose.Plural(len(names), strings.TrimSpace(p.words.Node)) + " " + prose.List(names)
}

// did says what an action did, without saying who did it.
func (p *Machine) did(action trace.Action, b spec.Ballot, v spec.Value) string {
	if action == trace.Learn && v == "" {
		return "learned the value of ballot " + b.String()
	}
	return prose.TemplateArgs{"ballot": b.String(), "value": p.show(v)}.Fill(p.words.Actions[action])
}

func (p *Machine) show(v spec.Value) string {
	switch {
	case p.words.Show != nil:
		return p.words.Show(v)
	case p.BallotsOnly:
		return "a value"
	}
	return prose.Show(v)
}

// evidence words the facts, in the order of the log. A step is no evidence of itself.
func (p *Machine) evidence(facts []Fact, step ledger.Pos, hasStep bool) (evidence []result.Evidence) {
	slices.SortStableFunc(facts, func(x, y Fact) int { return cmp.Compare(x.At, y.At) })
	for _, f := range facts {
		e := result.Evidence{Position: p.Positions.Unpack(f.At), Message: p.nodeName(f.Node, f.Action) + " " + p.did(f.Action, p.Ledger.Ballot(f.Ballot), f.Value)}
		if (f.At != step || !hasStep) && !slices.Contains(evidence, e) {
			evidence = append(evidence, e)
		}
	}
	return evidence
}

func (p *Machine) quorumsText(c *ledger.Config, q *ledger.Quorums, listed string) string {
	if q.Size == 0 {
		return listed
	}
	return fmt.Sprintf("a quorum (%d of %d %s)", q.Size, len(c.Members), prose.Plural(len(c.Members), cmp.Or(strings.TrimSpace(p.words.Node), "acceptor")))
}
