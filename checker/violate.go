package checker

import (
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
)

var ruleOrder = spec.Rules()

// violate records that the step in hand breaks rules in an instance. Unless
// all are waived, explain is asked to tell it by the first of them.
func (g *group) violate(instance string, rules []spec.Rule, explain func(first spec.Rule) *Violation) {
	broken := slices.DeleteFunc(sortedRules(rules), func(rule spec.Rule) bool {
		ignored := slices.Contains(g.opts.Ignore, rule)
		if ignored {
			g.waived[rule]++
		}
		return ignored
	})
	if len(broken) == 0 || g.keeps != nil && !g.keeps(g.name, instance) {
		return
	}
	if v := g.current(); v != nil { // a record that makes several moves is still one step
		v.Rules = sortedRules(append(v.Rules, broken...))
		return
	}
	v := explain(broken[0])
	v.Instance = instance
	v.Group = g.name
	v.Rules = broken
	if !g.finished {
		v.Step = g.result.Steps
	}
	if len(v.Evidence) == 0 {
		v.Reason = fullStop(v.Reason)
	}
	g.relate(v)
	g.result.Violations = append(g.result.Violations, v)
}

// current returns the violation of the step in hand, or nil.
func (c *Checker) current() *Violation {
	if n := len(c.result.Violations); n > 0 && !c.finished && c.result.Violations[n-1].Step == c.result.Steps {
		return c.result.Violations[n-1]
	}
	return nil
}

func sortedRules(rules []spec.Rule) []spec.Rule {
	return slices.DeleteFunc(slices.Clone(ruleOrder), func(rule spec.Rule) bool { return !slices.Contains(rules, rule) })
}

// relate ties a violation to the first fault that it shares an origin with: its
// instance, the promise that it breaks, or the ballot that had no quorum.
func (c *Checker) relate(v *Violation) {
	inInstance := instanceOrigin(v.Group, v.Instance)
	candidates := v.origins
	if v.Rules[0] != spec.IncreaseMaxBalHigher { // which no other node's fault can cause
		candidates = append([]string{inInstance}, candidates...)
	}
	first := v
	for _, o := range candidates {
		if earlier := c.origins[o]; earlier != nil {
			first, v.Follows = earlier, earlier
			break
		}
	}
	for _, o := range append(v.origins, inInstance) {
		if c.origins[o] == nil {
			c.origins[o] = first
		}
	}
}

func originOf(kind string, parts ...any) string { return fmt.Sprintf("%s %#v", kind, parts) }

func instanceOrigin(group, instance string) string { return originOf("instance", group, instance) }
