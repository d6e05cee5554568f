package tla

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/search"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
)

const defaultBudget = 1_000_000

// ReplayOptions say how to check a log.
type ReplayOptions struct {
	Silent  []string // the actions that may happen between lines, unlogged
	Partial bool     // a first line that gives the whole state need not satisfy Init
	Skip    []string // the invariants and properties to leave out

	// Budget is how many states a search may try without getting a line further, and
	// how many it may hold. By default it is a million.
	Budget int
	// Unsorted lets [Run.Add] take lines in any order of their starts. They are then
	// all held until the run is complete.
	Unsorted bool
	// Hasty gives up old choices that have not been tried, so that a valid log costs
	// one path. A failure may then end in [ErrHasty].
	Hasty bool
	// KeepsBehaviour holds every state of the behaviour, for [Run.Behaviour].
	KeepsBehaviour bool
	// Watch is told now and then how many states have been tried. Its error ends the
	// search. It may be nil.
	Watch func(tried int) error
	// Profile times each conjunct, for [Replayer.Profile].
	Profile bool
	// OnSlowing is called once for a run whose lines take more and more work. It may be nil.
	OnSlowing func(costliest Conjunct)
}

// A Replayer is the compiled code of a Model. It and its runs belong to one goroutine.
type Replayer struct {
	model  *Model
	system *system.System
	engine *search.Engine

	isProfiled bool
	onSlowing  func(Conjunct)
}

// NewReplayer compiles m. Its work ends with an error when ctx does.
func (m *Model) NewReplayer(ctx context.Context, opts ReplayOptions) (*Replayer, error) {
	config := m.spec.Config
	sys, err := system.New(ctx, m.spec, m.Name, system.Options{
		Invariants:   without(config.Invariants, opts.Skip),
		Properties:   without(config.Properties, opts.Skip),
		Final:        without(m.final, opts.Skip),
		Partial:      opts.Partial,
		KeepsParents: opts.KeepsBehaviour,
		Profile:      opts.Profile,
	})
	if err != nil {
		return nil, exported(err)
	}
	if sys == nil {
		return nil, m.errNoBehaviour()
	}
	engine := &search.Engine{System: sys, Final: sys.Final, Budget: cmp.Or(opts.Budget, defaultBudget), Unsorted: opts.Unsorted, Hasty: opts.Hasty}
	engine.Watch = watching(ctx, opts.Watch)
	for _, name := range opts.Silent {
		line, err := sys.Through(name)
		if err != nil {
			return nil, fmt.Errorf("--silent: %w", err)
		}
		engine.Silent = append(engine.Silent, line)
	}
	return &Replayer{model: m, system: sys, engine: engine, isProfiled: opts.Profile, onSlowing: opts.OnSlowing}, nil
}

func without(names []*syntax.Name, skipped []string) []*syntax.Name {
	return slices.DeleteFunc(slices.Clone(names), func(name *syntax.Name) bool { return slices.Contains(skipped, name.Text) })
}

// watching returns a watch that also ends with a context. The given one may be nil.
func watching(ctx context.Context, watch func(tried int) error) func(tried int) error {
	return func(tried int) error {
		if ctx.Err() != nil || watch == nil {
			return ctx.Err()
		}
		return watch(tried)
	}
}

// Untaken returns the actions that no line of r's runs has taken.
func (r *Replayer) Untaken() (untaken []string) {
	for _, a := range listed(r.system.Behaviour) {
		if !a.Taken {
			untaken = append(untaken, a.Name)
		}
	}
	return untaken
}
