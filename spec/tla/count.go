package tla

import (
	"context"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// mostCounted is the limit on the states that Count finds.
const mostCounted = 20_000_000

// Counts are the figures of a breadth-first search, as TLC gives them.
type Counts struct {
	States int // distinct ones
	Depth  int // the initial states have 1
	// Broken is the first invariant that was false, which ended the search.
	Broken string
	Notes  []string // on how the search differs from TLC's
}

// A counter is a breadth-first search. Like TLC, it knows a state by a hash of 64 bits.
type counter struct {
	Counts
	e                                          *eval.Evaluator
	names                                      []*syntax.Name // of the invariants
	invariants, constraints, actionConstraints []*eval.Predicate
	seen                                       map[uint64]struct{}
	frontier                                   []eval.State
	isStep                                     bool // the state in hand is no initial one
}

// Count searches the model breadth first, within its CONSTRAINT and ACTION_CONSTRAINT.
func (m *Model) Count(ctx context.Context) (Counts, error) {
	config := m.spec.Config
	c := &counter{e: eval.New(ctx, m.spec), names: config.Invariants, seen: map[uint64]struct{}{}}
	if config.Symmetry != nil || config.View != nil {
		c.Notes = append(c.Notes, "SYMMETRY and VIEW are ignored, so TLC may count fewer states")
	}
	var b *eval.Behaviour
	err := c.e.Catch(10*workForAStep, func() {
		c.invariants = c.predicates(config.Invariants)
		c.constraints = c.predicates(config.Constraints)
		c.actionConstraints = c.predicates(config.ActionConstraints)
		if b = c.e.Behaviour(); b != nil {
			c.e.SetLevel(1)
			b.Init.Search("").Run(nil, &eval.Query{}, c.visit)
		}
	})
	if err == nil && b != nil {
		err = c.explore(ctx, b.Next.Search(""))
	}
	return c.Counts, exported(err)
}

func (c *counter) predicates(names []*syntax.Name) (all []*eval.Predicate) {
	for _, name := range names {
		all = append(all, c.e.Predicate(name))
	}
	return all
}

func (c *counter) explore(ctx context.Context, next *eval.Search) error {
	c.isStep = true
	anything, visit := &eval.Query{}, c.visit
	for len(c.frontier) > 0 {
		c.Depth++
		level := c.frontier
		c.frontier = nil
		for _, state := range level {
			switch {
			case c.Broken != "":
				return nil
			case ctx.Err() != nil:
				return ctx.Err()
			case c.States > mostCounted:
				return fmt.Errorf("the model has more than the limit of %d states; bound it with a CONSTRAINT or smaller constants", mostCounted)
			}
			c.e.SetLevel(c.Depth)
			if err := c.e.Catch(10*workForAStep, func() { next.Run(state, anything, visit) }); err != nil {
				return err
			}
		}
	}
	return nil
}

// visit takes the state that a search has found. One that fails a constraint is
// checked against the invariants, but is not counted or expanded.
func (c *counter) visit() bool {
	state := c.e.Next()
	hash := hashOf(state)
	if _, seen := c.seen[hash]; seen {
		return true
	}
	fails := func(p *eval.Predicate) bool { return !p.HoldsIn(state, eval.Everything) }
	failsOfStep := func(p *eval.Predicate) bool { return c.isStep && !p.HoldsOfStep() }
	c.e.SetLevel(c.Depth + 1)
	defer c.e.SetLevel(max(c.Depth, 1))
	if !slices.ContainsFunc(c.constraints, fails) && !slices.ContainsFunc(c.actionConstraints, failsOfStep) {
		c.seen[hash] = struct{}{}
		c.States++
		c.frontier = append(c.frontier, slices.Clone(state))
	}
	if i := slices.IndexFunc(c.invariants, fails); i >= 0 {
		c.Broken = c.names[i].Text
	}
	return c.Broken == "" && c.States <= mostCounted
}
