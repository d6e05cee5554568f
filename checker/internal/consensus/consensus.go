package consensus

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// chosenOnly is the machine for systems that log only their decisions.
type chosenOnly struct {
	*machine.Group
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

func newChosenOnly(g *machine.Group) machine.Machine { return &chosenOnly{Group: g} }

func (c *chosenOnly) Step(rec *trace.Record) error {
	if rec.Action != trace.Choose && rec.Action != trace.WholeState {
		return machine.Unsupported(rec, c.Spec)
	}
	d := c.instances.get(rec.Instance, func() *decision { return &decision{} })
	before, next := d.chosen, d.chosen
	if rec.Action == trace.Choose {
		if v := prose.Short(rec.Value); !slices.Contains(before, v) {
			// Past the first few, the newest value stands for the rest.
			next = append(slices.Clone(before[:min(len(before), 64)]), v)
		}
	} else if rec.State.Chosen != nil {
		next = nil
		for _, v := range rec.State.Chosen {
			next = append(next, prose.Short(v))
		}
	}
	if len(next) == 0 && len(before) > 0 && c.AnyOrder && d.choices[0].at.File != rec.Position.File {
		return errors.New("nothing tells whether this empty chosen comes before or after another file's value; log Choose actions, or give --order time")
	}
	added := slices.DeleteFunc(slices.Clone(next), func(v spec.Value) bool { return slices.Contains(before, v) })

	var rules []spec.Rule
	if slices.ContainsFunc(added, func(v spec.Value) bool { return !c.Allows(v) }) {
		rules = append(rules, spec.TypeOK)
	}
	if !before.Step(next) {
		rules = append(rules, spec.ConsensusNext)
	}
	if rules != nil {
		c.Violate(rec.Instance, rules, func(first spec.Rule) *machine.Fault { return c.explain(rec, first, d, next) })
	}
	for _, v := range added[:min(len(added), prose.MostFacts)] {
		if len(d.choices) < prose.MostFacts && !slices.ContainsFunc(d.choices, func(c choice) bool { return c.value == v }) {
			d.choices = append(d.choices, choice{rec.Position, rec.Acceptor, v})
		}
	}
	d.chosen, d.last = next, rec.Position
	if c.Watches(rec.Instance) {
		e := machine.Event{At: rec.Position, Action: rec.Action, Acceptor: rec.Acceptor, Record: rec}
		e.Describe = func() result.Moment {
			return result.Moment{Message: "chosen became " + prose.SetTerm(next).Text, Value: prose.Show(e.Value), State: chosenDiff(before, next)}
		}
		e.Chose = len(added) > 0
		if e.Chose {
			e.Value = added[0]
		}
		c.Watch.See(e)
	}
	return nil
}

func chosenDiff(before, after spec.Consensus) []result.Variable {
	return prose.Compare(prose.Snapshot{{Name: "chosen", Term: prose.SetTerm(before)}}, prose.Snapshot{{Name: "chosen", Term: prose.SetTerm(after)}})
}

func (c *chosenOnly) explain(rec *trace.Record, rule spec.Rule, d *decision, next spec.Consensus) *machine.Fault {
	v := &machine.Fault{Violation: &result.Violation{
		Position: rec.Position, Acceptor: rec.Acceptor, State: chosenDiff(d.chosen, next), Evidence: choicesMade(d.choices, "chose"),
		Reason:     "Consensus lets chosen go from no value to one, and never change again:",
		UsualCause: "Two nodes decided differently.",
	}}
	if rec.Acceptor != "" && len(d.choices) == 1 && d.choices[0].node == rec.Acceptor {
		v.UsualCause = "One node contradicts itself."
	}
	if c.Script == nil { // a script, as in a recipe, reads a log that its user cannot add to
		v.UsualCause += " Log promises and votes, and check them with --spec voteproof, to find the step that went wrong."
	}
	for _, value := range slices.Concat(d.chosen, next) {
		v.Mentions.Values = append(v.Mentions.Values, prose.Show(value))
	}
	where := c.Within("instance", rec.Instance)
	switch {
	case rule == spec.TypeOK:
		words := prose.ValueNotDeclared
		v.Message = fmt.Sprintf("chosen became %s%s, which is not within the declared values", prose.SetTerm(next).Text, where)
		v.Reason = words.Reason
		v.UsualCause = words.UsualCause
		v.Evidence = nil
		v.Signature = "type"
	case rec.Raft != nil && rec.Raft.Difference != "":
		v.Message = rec.Acceptor + " " + rec.Raft.Difference
		v.Reason = "What a majority has stored may have been acknowledged, so every later leader must hold it:"
		v.UsualCause = "A node was restored from an older copy, lost its disk, or was forced to start a cluster of its own."
		v.State = nil
		v.Signature = "changed"
	case len(d.chosen) == 0:
		v.Message = fmt.Sprintf("the values %s were chosen at once%s", prose.SetTerm(next).Text, where)
		v.Reason = "Consensus lets chosen go from no value to one, not to several."
		v.Evidence = nil
		v.Signature = "several"
	case len(next) == 0:
		v.Message = fmt.Sprintf("%s is no longer chosen%s", prose.Show(d.chosen[0]), where)
		v.UsualCause, v.Signature = "A node forgot a decision, as in a restart before it was durable.", "undone"
	default:
		v.Message = fmt.Sprintf("chosen went from %s to %s%s", prose.SetTerm(d.chosen).Text, prose.SetTerm(next).Text, where)
		v.Signature = "changed"
	}
	return v
}

func choicesMade(choices []choice, verb string) (evidence []result.Evidence) {
	for _, c := range choices {
		message := prose.Show(c.value) + " was chosen"
		if c.node != "" {
			message = c.node + " " + verb + " " + prose.Show(c.value)
		}
		evidence = append(evidence, result.Evidence{Position: c.at, Message: message})
	}
	return evidence
}

func (c *chosenOnly) Finish() {
	for _, name := range c.instances.names {
		c.Result.Instances++
		if d := c.instances.byName[name]; d.chosen.Success() {
			c.Result.Chosen++
		} else if c.RequireChosen && c.ChecksTheEnd() {
			c.Violate(name, []spec.Rule{spec.ConsensusSuccess}, func(spec.Rule) *machine.Fault {
				return &machine.Fault{Violation: &result.Violation{
					Position: d.last, Message: "nothing was chosen" + c.Within("instance", name), State: chosenDiff(nil, nil),
					Reason: "Under --require-chosen, chosen must hold a value at the end of the log.", UsualCause: prose.Stalled,
				}}
			})
		}
	}
}

func (c *chosenOnly) Harm(instance string) *result.Outcome {
	return disagreement(c.Group, instance, c.instances.byName[instance].choices, "chose")
}

// disagreement tells of the first two different values among some choices.
func disagreement(g *machine.Group, instance string, choices []choice, verb string) *result.Outcome {
	i := slices.IndexFunc(choices, func(c choice) bool { return c.value != choices[0].value })
	if i < 0 {
		return nil
	}
	return &result.Outcome{Harm: true, Evidence: choicesMade(choices, verb), Message: fmt.Sprintf("two values were chosen%s: %s at %s and %s at %s",
		g.Within("instance", instance), prose.Show(choices[0].value), g.Place(choices[0].at), prose.Show(choices[i].value), g.Place(choices[i].at))}
}

func (c *chosenOnly) Summarize(s *result.Story) bool {
	d := c.instances.byName[s.Instance]
	if d == nil {
		return false
	}
	s.State = chosenDiff(d.chosen, d.chosen)
	s.Standing = "nothing was chosen"
	if len(d.chosen) > 0 {
		s.Standing = "chosen is " + prose.SetTerm(d.chosen).Text
	}
	return true
}
