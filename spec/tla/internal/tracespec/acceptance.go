package tracespec

import (
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/search"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
)

// A condition is a part of the .cfg file that the end of a behaviour has to meet.
type condition struct {
	name      string
	promise   *eval.Promise   // of a property, or else
	predicate *eval.Predicate // a postcondition, or a rule that asks about the run
	// met is the bit of [search.Arrival.Met] that says that an earlier state has met <>P.
	met int
}

func (c *condition) holdsAt(a search.Arrival) bool {
	if c.promise == nil {
		return c.predicate.HoldsIn(a.Node.State, model.Everything)
	}
	return a.Met&c.met != 0 || c.promise.HoldsAtRest(a.Node.State)
}

// compileConditions is called once the cursors are known.
func (c *checker) compileConditions(initial system.State) {
	for _, name := range c.opts.Postconditions {
		c.conditions = append(c.conditions, &condition{name: name.Text, predicate: c.e.Predicate(name)})
	}
	for _, name := range c.opts.Invariants {
		if c.boundsCursor(name) {
			c.endMarkers = append(c.endMarkers, name.Text)
		} else {
			c.addAlways(name, c.e.Predicate(name))
		}
	}
	for _, name := range c.opts.Properties {
		promises := c.e.Promises(name)
		isAwaited := func(p *eval.Promise) bool { return !p.HoldsAtRest(initial) }
		if c.boundsCursor(name) && !slices.ContainsFunc(promises, isAwaited) {
			c.endMarkers = append(c.endMarkers, name.Text)
			continue
		}
		c.addAlways(name, c.e.Formula(name).Always())
		for _, promise := range promises {
			c.addPromise(name, promise)
		}
	}
}

func (c *checker) boundsCursor(name *syntax.Name) bool {
	return len(c.cursors) > 0 && c.e.BoundsOnly(name, c.cursorVariables)
}

// addAlways asks a rule about every state, which may be nil, once more when TLC's queue is empty.
func (c *checker) addAlways(name *syntax.Name, always *eval.Predicate) {
	if always != nil && always.AsksTheRun() {
		c.conditions = append(c.conditions, &condition{name: name.Text, predicate: always})
	}
}

func (c *checker) addPromise(name *syntax.Name, promise *eval.Promise) {
	const mostRemembered = 62
	switch {
	case promise.Form == eval.Fairness:
		c.note(fmt.Sprintf("the fairness in the property %s is not checked, since no finite log can break it", name.Text))
	case promise.Form == eval.Eventually && len(c.conditions) < mostRemembered:
		c.conditions = append(c.conditions, &condition{name: name.Text, promise: promise, met: 1 << len(c.conditions)})
	case promise.Form == eval.InTheEnd || promise.AsksTheRun || promise.Variables&^c.cursorVariables == 0:
		c.conditions = append(c.conditions, &condition{name: name.Text, promise: promise})
	default:
		c.unevaluated = syntax.Errorf(promise.Place, "the whole log was matched, but this part of the property %s cannot be evaluated, "+
			"so there is no verdict; take %[1]s out of the .cfg file, or name it in --ignore", name.Text)
	}
}

// remember returns the conditions of the form <>P that an arrival or an earlier one has met.
func (c *checker) remember(a search.Arrival) (met int) {
	for _, condition := range c.conditions {
		if condition.met != 0 && condition.holdsAt(a) {
			met |= condition.met
		}
	}
	return met
}

// unmet returns the first condition that would be false if TLC's search ended at an
// arrival, with some diameter. It returns nil if there is none.
func (c *checker) unmet(a search.Arrival, diameter int) *condition {
	searching := c.run
	defer func() { c.run = searching }()
	c.run.Diameter, c.run.Queue, c.run.Distinct = diameter, 0, c.pursuit.States+1
	for _, condition := range c.conditions {
		if !condition.holdsAt(a) {
			return condition
		}
	}
	return nil
}

// isAccepted reports whether a behaviour may end in an arrival. Without a cursor, only
// a condition that was false at the start can show that the log was matched.
func (c *checker) isAccepted(a search.Arrival) bool {
	if len(c.cursors) > 0 {
		return a.Taken == c.lines && c.unmet(a, a.Node.Depth) == nil
	}
	unmet := c.unmet(a, a.Node.Depth)
	if a.Node.Depth == 1 && unmet != nil {
		c.awaitsCondition = unmet.promise == nil || unmet.promise.AsksTheRun || unmet.promise.ReadsFile
	}
	return a.Node.Depth > 1 && c.awaitsCondition && unmet == nil
}

// check judges a step. A rule that is meant to be broken at the end of the log is
// left out there, and at the last line too, where some modules have it.
func (c *checker) check(step *system.Step, taken int) *system.Node {
	if taken >= c.lines-1 && len(c.endMarkers) > 0 {
		defer c.sys.Waive(c.endMarkers)()
	}
	return c.sys.Check(step)
}
