package checker

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// consensus is the machine for systems that log only their decisions.
type consensus struct {
	*group
	instances table[decision]
}

// A decision is one instance of Consensus.
type decision struct {
	chosen  spec.Consensus
	choices []choice // the first few values that were ever chosen
	last    trace.Position
}

type choice struct {
	at    trace.Position
	node  string
	value spec.Value
}

// A table holds the instances of a small specification in the order first seen.
type table[T any] struct {
	byName map[string]*T
	names  []string
}

func (t *table[T]) get(name string, initial func() *T) *T {
	if t.byName[name] == nil {
		if t.byName == nil {
			t.byName = map[string]*T{}
		}
		t.byName[name], t.names = initial(), append(t.names, name)
	}
	return t.byName[name]
}

func startConsensus(g *group) machine { return &consensus{group: g} }

func (c *consensus) step(rec *trace.Record) error {
	if rec.Action != trace.Choose && rec.Action != trace.WholeState {
		return unsupported(rec, c.Spec)
	}
	d := c.instances.get(rec.Instance, func() *decision { return &decision{} })
	before, next := d.chosen, d.chosen
	if rec.Action == trace.Choose {
		if v := short(rec.Value); !slices.Contains(before, v) {
			// Past the first few, the newest value stands for the rest.
			next = append(slices.Clone(before[:min(len(before), 64)]), v)
		}
	} else if rec.State.Chosen != nil {
		next = nil
		for _, v := range rec.State.Chosen {
			next = append(next, short(v))
		}
	}
	if len(next) == 0 && len(before) > 0 && c.anyOrder && d.choices[0].at.File != rec.Position.File {
		return errors.New("nothing tells whether this empty chosen comes before or after another file's value; log Choose actions, or give --order time")
	}
	added := slices.DeleteFunc(slices.Clone(next), func(v spec.Value) bool { return slices.Contains(before, v) })

	var rules []spec.Rule
	if slices.ContainsFunc(added, func(v spec.Value) bool { return !c.allows(v) }) {
		rules = append(rules, spec.TypeOK)
	}
	if !before.Step(next) {
		rules = append(rules, spec.ConsensusNext)
	}
	if rules != nil {
		c.violate(rec.Instance, rules, func(first spec.Rule) *Violation { return c.explain(rec, first, d, next) })
	}
	for _, v := range added[:min(len(added), mostFacts)] {
		if len(d.choices) < mostFacts && !slices.ContainsFunc(d.choices, func(c choice) bool { return c.value == v }) {
			d.choices = append(d.choices, choice{rec.Position, rec.Acceptor, v})
		}
	}
	d.chosen, d.last = next, rec.Position
	if c.watches(rec.Instance) {
		e := event{at: rec.Position, action: rec.Action, acceptor: rec.Acceptor, record: rec, state: chosenDiff(before, next), text: "chosen became " + setTerm(next).Text}
		e.chose = len(added) > 0
		if e.chose {
			e.value = added[0]
		}
		c.watch.see(e)
	}
	return nil
}

func chosenDiff(before, after spec.Consensus) []Variable {
	return compare(picture{{Name: "chosen", Term: setTerm(before)}}, picture{{Name: "chosen", Term: setTerm(after)}})
}

func (c *consensus) explain(rec *trace.Record, rule spec.Rule, d *decision, next spec.Consensus) *Violation {
	v := &Violation{
		Position: rec.Position, Acceptor: rec.Acceptor, State: chosenDiff(d.chosen, next), Evidence: choicesMade(d.choices, "chose"),
		Reason:     "Consensus lets chosen go from no value to one, and never change again:",
		UsualCause: "Two nodes decided differently. Log promises and votes, and check them with --spec voteproof, to find the step that went wrong.",
	}
	for _, value := range slices.Concat(d.chosen, next) {
		v.Mentions.Values = append(v.Mentions.Values, show(value))
	}
	where := c.within("instance", rec.Instance)
	switch {
	case rule == spec.TypeOK:
		words := paxosWording.causes[undeclaredValue]
		v.Message = fmt.Sprintf("chosen became %s%s, which is not within the declared values", setTerm(next).Text, where)
		v.Reason = words.reason
		v.UsualCause = words.usualCause
		v.Evidence = nil
		v.signature = "type"
	case len(d.chosen) == 0:
		v.Message = fmt.Sprintf("the values %s were chosen at once%s", setTerm(next).Text, where)
		v.Reason = "Consensus lets chosen go from no value to one, not to several."
		v.Evidence = nil
		v.signature = "several"
	case len(next) == 0:
		v.Message = fmt.Sprintf("%s is no longer chosen%s", show(d.chosen[0]), where)
		v.UsualCause, v.signature = "A node forgot a decision, as in a restart before it was durable.", "undone"
	default:
		v.Message = fmt.Sprintf("chosen went from %s to %s%s", setTerm(d.chosen).Text, setTerm(next).Text, where)
		v.signature = "changed"
	}
	return v
}

func choicesMade(choices []choice, verb string) (evidence []Evidence) {
	for _, c := range choices {
		message := show(c.value) + " was chosen"
		if c.node != "" {
			message = c.node + " " + verb + " " + show(c.value)
		}
		evidence = append(evidence, Evidence{c.at, message})
	}
	return evidence
}

func (c *consensus) ready(*trace.Record) bool { return true }

func (c *consensus) need(*trace.Record) *need { return &need{} }

func (c *consensus) finish() {
	for _, name := range c.instances.names {
		c.result.Instances++
		if d := c.instances.byName[name]; d.chosen.Success() {
			c.result.Chosen++
		} else if c.RequireChosen && c.checksTheEnd() {
			c.violate(name, []spec.Rule{spec.ConsensusSuccess}, func(spec.Rule) *Violation {
				return &Violation{
					Position: d.last, Message: "nothing was chosen" + c.within("instance", name), State: chosenDiff(nil, nil),
					Reason: "Under --require-chosen, chosen must hold a value at the end of the log.", UsualCause: stalled,
				}
			})
		}
	}
}

func (c *consensus) harm(instance string) *Outcome {
	return c.disagreement(instance, c.instances.byName[instance].choices, "chose")
}

// disagreement tells of the first two different values among some choices.
func (g *group) disagreement(instance string, choices []choice, verb string) *Outcome {
	i := slices.IndexFunc(choices, func(c choice) bool { return c.value != choices[0].value })
	if i < 0 {
		return nil
	}
	return &Outcome{Harm: true, Evidence: choicesMade(choices, verb), Message: fmt.Sprintf("two values were chosen%s: %s at %s and %s at %s",
		g.within("instance", instance), show(choices[0].value), g.place(choices[0].at), show(choices[i].value), g.place(choices[i].at))}
}

func (c *consensus) conclude(s *Story) bool {
	d := c.instances.byName[s.Instance]
	if d == nil {
		return false
	}
	s.State = chosenDiff(d.chosen, d.chosen)
	s.Standing = "nothing was chosen"
	if len(d.chosen) > 0 {
		s.Standing = "chosen is " + setTerm(d.chosen).Text
	}
	return true
}
