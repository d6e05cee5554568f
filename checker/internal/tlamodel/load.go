package tlamodel

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla"
	"github.com/tracecheck/tracecheck/trace"
)

// The rules that every model has, whatever it calls its formulas.
const (
	initRule spec.Rule = "Init"
	nextRule spec.Rule = "Next"
)

// load reads the model that some options name, checks them against it, and
// leaves it in them. It does nothing if they have it already.
func load(ctx context.Context, opts *config.Options) error {
	if opts.Model != nil {
		return nil
	}
	module := opts.Settings.Module
	if module == nil || module.Path == "" {
		return errors.New("the settings name no .tla file")
	}
	model, inputs, err := loadWithInputs(ctx, opts)
	if err != nil {
		return err
	}
	if err := opts.Validate(rulesOf(model, opts)); err != nil {
		return err
	}
	skipped := leftOut(model, opts)
	if model.ReadsLog() {
		opts.Settings.Module = new(*module)
		opts.Settings.Module.ReadsLog = true
		opts.Model = &config.Model{Model: model, Skipped: skipped, Trace: inputs.traceSpec(ctx, model)}
		return refuseForTraceSpec(model.Name, opts)
	}
	if !opts.Enforces(result.Next, nextRule) && len(skipped) == len(formulasOf(model, opts)) {
		return fmt.Errorf("--checks and --ignore leave no step, invariant or property of %s to check", model.Name)
	}
	withVariables := *module
	withVariables.Variables = model.Variables
	withVariables.Parameters = map[string]int{}
	withVariables.Picks = map[string]map[string]string{}
	for _, action := range model.Actions {
		withVariables.Parameters[action.Name] = len(action.Params)
		withVariables.Picks[action.Name] = action.Picks
	}
	opts.Settings.Module = &withVariables
	partial := opts.Settings.Partial
	opts.Model = &config.Model{Model: model, Skipped: skipped, NewReplayer: func(replay tla.ReplayOptions) (*tla.Replayer, error) {
		replay.Silent, replay.Partial, replay.Skip = module.Silent, partial, skipped
		return model.NewReplayer(ctx, replay)
	}}
	if len(module.Silent)+len(module.Final) > 0 { // a wrong name is found before any log is read
		_, err = opts.Model.NewReplayer(tla.ReplayOptions{})
	}
	return err
}

// formulasOf returns the names of the invariants, the properties and the final predicates, each once.
func formulasOf(model *tla.Model, opts *config.Options) (names []string) {
	for _, name := range slices.Concat(model.Invariants, model.Properties, opts.Settings.Module.Final) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func rulesOf(model *tla.Model, opts *config.Options) []spec.Rule {
	rules := []spec.Rule{initRule, nextRule}
	for _, name := range formulasOf(model, opts) {
		rules = append(rules, spec.Rule(name))
	}
	return rules
}

// leftOut returns the formulas that the options do not enforce. A final predicate counts as an invariant.
func leftOut(model *tla.Model, opts *config.Options) []string {
	return slices.DeleteFunc(formulasOf(model, opts), func(name string) bool {
		if slices.Contains(model.Properties, name) {
			return opts.Enforces(result.Refinement, spec.Rule(name))
		}
		return opts.Enforces(result.Invariants, spec.Rule(name))
	})
}

// refuse returns why some settings make no sense for a model, if they do not.
func refuse(s *trace.Settings) error {
	const (
		constants = "its constants are in its .cfg file"
		formulas  = "it is checked as it is written"
	)
	return firstRefusal("a .tla spec", []refusal{
		{s.Acceptors != nil, "--acceptors", constants},
		{cmp.Or(s.Quorums, s.Phase1, s.Phase2) != nil, "a setting of quorums", constants},
		{len(s.Membership) > 0, "a membership", constants},
		{s.Values != nil, "a setting of values", constants},
		{!s.FirstBallot.IsNone(), "--first-ballot", constants},
		{s.NoBallot != "", "noBallot", constants},
		{s.Bootstrap != 0, "--bootstrap", constants},
		{s.PromiseScope != "", "--promise-scope", formulas},
		{s.Reconfigure != "", "--reconfigure", formulas},
		{s.BallotsOnly, "--ballots-only", formulas},
		{s.RequireProposed, "--require-proposed", formulas},
		{s.RequireChosen, "--require-chosen", formulas},
	})
}

// A refusal is an option that a spec cannot take.
type refusal struct {
	isSet       bool
	option, why string
}

func firstRefusal(specName string, refusals []refusal) error {
	for _, r := range refusals {
		if r.isSet {
			return fmt.Errorf("%s cannot be used with %s: %s", r.option, specName, r.why)
		}
	}
	return nil
}
