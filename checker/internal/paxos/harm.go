package paxos

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

func (p *Machine) find(instance string) *ledger.Instance {
	if instance == "" {
		return p.Unnamed
	}
	return p.Ledger.Find(instance)
}

// Harm tells of the different values that were chosen or learned in an instance.
func (p *Machine) Harm(instance string) *result.Outcome {
	in := p.find(instance)
	if in == nil {
		return nil
	}
	choices := slices.Concat(in.Unchosen(), in.Chosen)
	var values []spec.Value
	for _, c := range choices[:min(len(choices), prose.MostFacts)] {
		if !slices.Contains(values, c.Value) {
			values = append(values, c.Value)
		}
	}
	chosen := len(values)
	for _, l := range in.Learned {
		if l.Value != "" && !slices.Contains(values, l.Value) {
			values = append(values, l.Value)
		}
	}
	if len(values) < 2 {
		return nil
	}

	var facts []Fact
	var told, learned []string
	for i, v := range values[:min(len(values), 3)] {
		if i < chosen {
			c := choices[slices.IndexFunc(choices, func(c ledger.Vote) bool { return c.Value == v })]
			told = append(told, p.show(v)+" at "+p.Place(p.Positions.Unpack(c.At)))
			facts = append(facts, Fact{trace.Choose, "", c})
		}
		var nodes []string
		for _, l := range in.Learned {
			if l.Value == v {
				nodes = append(nodes, p.nodeName(l.Node, trace.Learn))
				facts = append(facts, Fact{trace.Learn, l.Node, ledger.Vote{Value: v, At: l.At}})
			}
		}
		if nodes != nil {
			learned = append(learned, prose.List(nodes)+" "+p.did(trace.Learn, spec.Ballot{}, v))
		}
	}
	where := p.Within(p.Kind.Vocabulary.Instance, instance)
	var message string
	switch chosen {
	case 0:
		message = "nodes disagree" + where
	case 1:
		message = fmt.Sprintf("nodes disagree with the one value %s%s, %s", p.chosenWord(), where, told[0])
	case 2:
		message = fmt.Sprintf("two values were %s%s: %s", p.chosenWord(), where, prose.List(told))
	default:
		message = fmt.Sprintf("%d values were %s%s, first %s", max(chosen, len(in.Chosen)), p.chosenWord(), where, prose.List(told))
	}
	if learned == nil {
		learned = []string{"the log shows no node learning them"}
	}
	return &result.Outcome{Harm: true, Message: message + "; " + strings.Join(learned, "; "), Evidence: p.evidence(facts, 0, false)}
}
