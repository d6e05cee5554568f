package tla

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/pattern"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
)

// stuttering is the action that changes nothing.
const stuttering = "Stuttering"

// ReplayOptions say how to check a log.
type ReplayOptions struct {
	Silent  []string // the actions that may happen between lines, unlogged
	Partial bool     // a first line that gives the whole state need not satisfy Init
	Skip    []string // the invariants and properties to leave out
}

// A Replayer is the compiled code of a Model. It and its runs belong to one goroutine.
type Replayer struct {
	model     *Model
	opts      ReplayOptions
	e         *eval.Evaluator
	behaviour *eval.Behaviour

	init, anyStep *eval.Search
	actions       map[string]*action
	silent        []*eval.Search
	rules         []*rule
	initial       *stateSet // all the states of Init, once they are needed

	patterns map[spec.Value]*pattern.Pattern // of recent arguments
	line     line
	step     step
}

type action struct {
	*eval.Action
	search *eval.Search
}

// A rule is an invariant or a property. Any of its parts may be nil.
type rule struct {
	name                        string
	kind                        FailureKind
	initially, eachStep, always *eval.Predicate
}

// NewReplayer compiles m. Its work ends with an error when ctx does.
func (m *Model) NewReplayer(ctx context.Context, opts ReplayOptions) (*Replayer, error) {
	r := &Replayer{model: m, opts: opts, e: eval.New(ctx, m.spec), actions: map[string]*action{}, patterns: map[spec.Value]*pattern.Pattern{}}
	if config := m.spec.Config; len(config.Properties) > mostProperties {
		return nil, exported(syntax.Errorf(config.Properties[mostProperties], "there are more properties than the limit of %d; join some with /\\", mostProperties))
	}
	if err := r.e.Catch(workForAStep, r.compile); err != nil {
		return nil, exported(err)
	}
	if r.behaviour == nil {
		return nil, m.errNoBehaviour()
	}
	r.init, r.anyStep = r.behaviour.Init.Search(""), r.behaviour.Next.Search("")
	for _, a := range r.behaviour.Next.Actions {
		r.actions[a.Name] = &action{a, r.behaviour.Next.Search(a.Name)}
	}
	for _, name := range opts.Silent {
		if r.actions[name] == nil {
			return nil, fmt.Errorf("--silent: %w", r.errNoAction(name))
		}
		r.silent = append(r.silent, r.actions[name].search)
	}
	r.step.attach(r)
	return r, nil
}

func (r *Replayer) compile() {
	r.behaviour = r.e.Behaviour()
	config := r.model.spec.Config
	for _, name := range config.Invariants {
		r.rules = append(r.rules, &rule{name: name.Text, kind: BrokenInvariant, always: r.e.Predicate(name)})
	}
	for _, name := range config.Properties {
		f := r.e.Formula(name)
		r.rules = append(r.rules, &rule{name.Text, BrokenProperty, f.Initially(), f.EachStep(), f.Always()})
	}
	r.rules = slices.DeleteFunc(r.rules, func(x *rule) bool { return slices.Contains(r.opts.Skip, x.name) })
}

func (r *Replayer) errNoAction(name string) error {
	return errUnknown(fmt.Sprintf("%s has no action %q", r.model.Name, name), name, slices.Sorted(maps.Keys(r.actions)))
}

// errUnknown adds to a message the name that was probably meant, or else those there are.
func errUnknown(message, name string, known []string) error {
	const mostListed = 12
	if near := names.Nearest(name, known); near != "" {
		return fmt.Errorf("%s; did you mean %s?", message, near) //nolint:staticcheck // it ends in a question
	}
	if len(known) == 0 || len(known) > mostListed {
		return errors.New(message + "; tracecheck spec lists what there is to log")
	}
	return fmt.Errorf("%s; it has %v", message, known)
}

// Untaken returns the actions that no line of r's runs has taken.
func (r *Replayer) Untaken() (untaken []string) {
	for _, a := range listed(r.behaviour) {
		if !a.Taken {
			untaken = append(untaken, a.Name)
		}
	}
	return untaken
}
