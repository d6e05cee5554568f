package tla

import (
	"context"
	"fmt"

	"github.com/tracecheck/tracecheck/spec/tla/internal/search"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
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
	// Behaviour is a shortest one that breaks that invariant, as the lines of a log.
	Behaviour []string
}

// Count searches the model breadth first, within its CONSTRAINT and ACTION_CONSTRAINT.
// States that are the same but for its SYMMETRY, or that have the same VIEW, count once.
func (m *Model) Count(ctx context.Context) (Counts, error) {
	counts, err := m.count(ctx, false)
	if err != nil || counts.Broken == "" {
		return counts, err
	}
	// Parents take much memory, so only a search that is known to need them keeps them.
	again, err := m.count(ctx, true)
	counts.Behaviour = again.Behaviour
	return counts, err
}

func (m *Model) count(ctx context.Context, keepsParents bool) (counts Counts, _ error) {
	config := m.spec.Config
	counts.Notes = uncounted(config)
	sys, err := system.New(ctx, m.spec, m.Name, system.Options{Invariants: config.Invariants, Bounded: true, Samples: true, KeepsParents: keepsParents, Symmetric: true})
	if sys == nil {
		return counts, exported(err)
	}
	if sys.Evaluator.HasPicks() {
		counts.Notes = append(counts.Notes, "the spec picks at random, so TLC may find other states and another verdict")
	}
	sys.Limit(10 * system.WorkForAStep)
	var broken *system.Node
	defer func() {
		if broken != nil && keepsParents {
			counts.Behaviour = m.logOf(sys, broken)
		}
	}()
	found := search.Explore()

	// A state that fails a constraint is held to the invariants, but is not counted or expanded.
	visit := func(step *system.Step) bool {
		state := sys.View(sys.Representative(step), step.Depth())
		if found.Has(state) {
			return true
		}
		isWithinBounds := sys.IsWithinBounds(step)
		n := sys.Check(step)
		if isWithinBounds {
			found.Add(n, state)
			counts.States, counts.Depth = found.States, n.Depth
		}
		if n.Breach != nil {
			counts.Broken, broken = n.Breach.Rule.Name, n
		}
		return counts.Broken == "" && found.States <= mostCounted
	}
	err = sys.Init(sys.Any, visit)
	for n := range found.Nodes() {
		switch {
		case err != nil || counts.Broken != "":
			return counts, exported(err)
		case ctx.Err() != nil:
			return counts, ctx.Err()
		case found.States > mostCounted:
			return counts, fmt.Errorf("the model has more than the limit of %d states; bound it with a CONSTRAINT or smaller constants", mostCounted)
		}
		err = sys.Next(n, sys.Any, visit)
	}
	return counts, exported(err)
}

// uncounted has a sentence for each section of a .cfg file that a count leaves out.
func uncounted(config *syntax.Config) (notes []string) {
	if len(config.Properties) > 0 {
		notes = append(notes, "a count checks no PROPERTY, so TLC may stop at one that is violated")
	}
	if len(config.Postconditions) > 0 {
		notes = append(notes, "a count checks no POSTCONDITION")
	}
	if config.ChecksDeadlock {
		notes = append(notes, "a count ignores CHECK_DEADLOCK, so TLC may stop at a deadlock")
	}
	if config.Alias != nil {
		notes = append(notes, "a count ignores ALIAS, so that a behaviour is a log of the spec's own variables")
	}
	for _, keyword := range config.Unsupported {
		notes = append(notes, keyword+" is not supported, and has no effect")
	}
	return notes
}
