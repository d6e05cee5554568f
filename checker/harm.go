package checker

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// traceHarm gives each first fault its outcome: the disagreement in its own
// instance, or in those of the violations that follow from it.
func (c *Checker) traceHarm() {
	type reach struct {
		first    *Violation
		instance string
	}
	seen, further := map[reach]bool{}, map[*Violation]int{}
	for _, v := range c.result.Violations {
		first := v
		if v.Follows != nil {
			first = v.Follows
		}
		if seen[reach{first, v.Instance}] {
			continue
		}
		seen[reach{first, v.Instance}] = true
		switch harm := c.groups[v.Group].machine.harm(v.Instance); {
		case harm == nil:
		case first.Outcome == nil:
			first.Outcome = harm
		default:
			further[first]++
		}
	}
	for _, v := range c.result.Violations {
		if v.Follows == nil && v.Outcome == nil {
			v.Outcome = c.harmless()
		}
		if n := further[v]; n > 0 {
			v.Outcome.Message += fmt.Sprintf("; there is disagreement in %d more %s", n, plural(n, "instance"))
		}
	}
}

func (c *Checker) harmless() *Outcome {
	if c.result.Stopped {
		return &Outcome{Message: "no disagreement in the steps checked"}
	}
	return &Outcome{Message: "no disagreement in this log"}
}

func (p *paxos) find(instance string) *ledger.Instance {
	if instance == "" {
		return p.unnamed
	}
	return p.ledger.Find(instance)
}

func (p *paxos) harm(instance string) *Outcome {
	in := p.find(instance)
	if in == nil {
		return nil
	}
	choices := slices.Concat(in.Unchosen(), in.Chosen)
	var values []spec.Value
	for _, c := range choices[:min(len(choices), mostFacts)] {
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

	var facts []fact
	var told, learned []string
	for i, v := range values[:min(len(values), 3)] {
		if i < chosen {
			c := choices[slices.IndexFunc(choices, func(c ledger.Vote) bool { return c.Value == v })]
			told = append(told, p.show(v)+" at "+p.place(p.positions.unpack(c.At)))
			facts = append(facts, fact{trace.Choose, "", c})
		}
		var nodes []string
		for _, l := range in.Learned {
			if l.Value == v {
				nodes = append(nodes, p.nodeName(l.Node, trace.Learn))
				facts = append(facts, fact{trace.Learn, l.Node, ledger.Vote{Value: v, At: l.At}})
			}
		}
		if nodes != nil {
			learned = append(learned, list(nodes)+" "+p.did(trace.Learn, spec.Ballot{}, v))
		}
	}
	where := p.within(p.words.instance, instance)
	var message string
	switch chosen {
	case 0:
		message = "nodes disagree" + where
	case 1:
		message = fmt.Sprintf("nodes disagree with the one value chosen%s, %s", where, told[0])
	case 2:
		message = fmt.Sprintf("two values were chosen%s: %s", where, list(told))
	default:
		message = fmt.Sprintf("%d values were chosen%s, first %s", max(chosen, len(in.Chosen)), where, list(told))
	}
	if learned == nil {
		learned = []string{"the log shows no node learning them"}
	}
	return &Outcome{Harm: true, Message: message + "; " + strings.Join(learned, "; "), Evidence: p.evidence(facts, 0, false)}
}
