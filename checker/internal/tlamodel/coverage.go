package tlamodel

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/goccy/go-json/jsontext"
	json "github.com/goccy/go-json/v2"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla"
	"github.com/tracecheck/tracecheck/trace"
)

// mostIgnoredKeys bounds the keys that are remembered, since a log may make them up.
const mostIgnoredKeys = 1000

// mostListed bounds the names in a caveat.
const mostListed = 40

// coverage is what the lines have said so far.
type coverage struct {
	initName         string
	constrainsModel  bool     // some line names an action or gives a value
	hasStart, hasEnd bool     // of some line
	unlogged         []string // the variables that no line has given
	ignored          map[string]bool
	lastIgnored      []string        // those of the last line that had any
	withoutArgs      map[string]bool // the actions of lines that have ignored keys and no arguments
}

func newCoverage(model *tla.Model) coverage {
	return coverage{initName: model.Init, unlogged: slices.Clone(model.Variables), ignored: map[string]bool{}, withoutArgs: map[string]bool{}}
}

func (c *coverage) note(step *spec.Step) {
	if !c.constrainsModel {
		c.constrainsModel = !slices.Contains([]string{"", stuttering, c.initName}, step.Action) || step.Where != nil
	}
	c.hasStart = c.hasStart || step.Interval.HasStart
	c.hasEnd = c.hasEnd || step.Interval.HasEnd
	if len(step.Whole)+len(step.Partial)+len(step.Updates) > 0 {
		c.noteLogged(step.Whole)
		c.noteLogged(step.Partial)
		c.noteLogged(step.Updates)
	}
	if len(step.Ignored) > 0 && len(step.Args)+len(step.NamedArgs) == 0 {
		c.withoutArgs[step.Action] = true
	}
	if len(step.Ignored) > 0 && len(c.ignored) < mostIgnoredKeys && !slices.Equal(step.Ignored, c.lastIgnored) {
		c.lastIgnored = step.Ignored
		for _, key := range step.Ignored {
			c.ignored[key] = true
		}
	}
}

func (c *coverage) noteLogged(fields []spec.Field) {
	for _, field := range fields {
		if i := slices.Index(c.unlogged, field.Name); i >= 0 && field.Value != "null" && !isUnknown(jsontext.Value(field.Value)) {
			c.unlogged = slices.Delete(c.unlogged, i, i+1)
			c.constrainsModel = true
		}
	}
}

// isUnknown reports whether a value is null, or an object that holds nothing else.
func isUnknown(v jsontext.Value) bool {
	if string(v) == "null" {
		return true
	}
	var fields map[string]jsontext.Value
	if !bytes.Contains(v, []byte("null")) || v[0] != '{' || json.Unmarshal(v, &fields) != nil {
		return false
	}
	for _, field := range fields {
		if !isUnknown(field) {
			return false
		}
	}
	return len(fields) > 0
}

var errUnconstrained = errors.New("no line names an action of the spec or gives a variable a value, so nothing was checked; " +
	"tracecheck spec shows what to log")

// add takes in what the lines of another engine have said.
func (c *coverage) add(more *coverage) {
	c.constrainsModel = c.constrainsModel || more.constrainsModel
	c.hasStart = c.hasStart || more.hasStart
	c.hasEnd = c.hasEnd || more.hasEnd
	c.unlogged = slices.DeleteFunc(c.unlogged, func(name string) bool { return !slices.Contains(more.unlogged, name) })
	maps.Copy(c.ignored, more.ignored)
	maps.Copy(c.withoutArgs, more.withoutArgs)
}

// gather adds up the coverage of the engines that some groups were checked in. It returns
// the steps that the groups took of each action, and what the conjuncts have cost.
func (s *compiled) gather(groups []*follower) (steps map[string]int, costs []tla.Cost) {
	seen := map[*compiled]bool{}
	steps = map[string]int{}
	for _, r := range groups {
		if r.shared.err != nil {
			continue
		}
		for action, count := range r.states.Coverage() {
			steps[action] += count
		}
		if !seen[r.shared] {
			seen[r.shared] = true
			costs = append(costs, r.shared.replayer.Profile()...)
			if r.shared != s {
				s.coverage.add(&r.shared.coverage)
			}
		}
	}
	return steps, costs
}

// inOrderOfActions lists the steps of each action as the model does.
func inOrderOfActions(model *config.Model, steps map[string]int) (taken []result.Count) {
	for _, action := range model.Actions {
		if count, isListed := steps[action.Name]; isListed {
			taken = append(taken, result.Count{Name: action.Name, Count: count})
		}
	}
	return taken
}

// neverTaken returns the actions that have no step.
func neverTaken(taken []result.Count) (names []string) {
	for _, action := range taken {
		if action.Count == 0 {
			names = append(names, action.Name)
		}
	}
	return names
}

// finish says what was checked, and what played no part.
func (s *compiled) finish(env *machine.Env, groups []*machine.Group) {
	tellOfModel(s.model, env)
	followers := make([]*follower, len(groups))
	slowing := ""
	for i, g := range groups {
		followers[i] = g.Machine.(*follower)
		slowing = cmp.Or(slowing, followers[i].slowing)
	}
	steps, costs := s.gather(followers)
	tellOfCosts(env, costs, slowing)
	if s.err != nil || env.Result.Steps == 0 {
		return
	}
	if !env.Result.Stopped { // otherwise the lines that seem to be missing may be unread
		env.Result.Warn(skippedCounts(followers)...)
	}
	env.Result.Stopped = !env.ChecksTheEnd() || env.Undecided != nil
	for _, r := range followers {
		r.tellOfUnchecked(env)
	}
	env.Result.Coverage = inOrderOfActions(s.model, steps)
	if !s.coverage.constrainsModel && !env.Result.Stopped && len(env.Result.Violations) == 0 {
		env.Mistake = errUnconstrained
	}
	if s.coverage.hasStart && !s.coverage.hasEnd && !env.Result.Stopped {
		env.Result.Warn(trace.Gap{Kind: trace.GapUnchecked, Message: `no line has an "end", so none of them need have happened; log it, or name its field in the map`})
	}
	env.Result.Warn(s.misplacedArguments()...)
	noteNames(env, "actions assumed wherever they fit: ", env.Opts.Settings.Module.Silent)
	noteNames(env, "actions never taken: ", neverTaken(env.Result.Coverage))
	if env.Opts.Settings.Module.Path != tla.Register { // whose user has no say in what is logged
		noteNames(env, "variables never logged: ", s.coverage.unlogged)
	}
	noteNames(env, "keys ignored: ", slices.Sorted(maps.Keys(s.coverage.ignored)))
	noteUnchecked(s.model, env)
}

// noteNames adds a caveat that lists some names, unless there are none.
func noteNames(env *machine.Env, lead string, names []string) {
	if len(names) > 0 {
		env.Coverage.Note("", lead+prose.JoinFirst(names, mostListed))
	}
}

// noteUnchecked adds a gap for the parts of the .cfg file that are not judged.
func noteUnchecked(model *config.Model, env *machine.Env) {
	if len(model.Skipped) > 0 {
		env.Coverage.NoteGap(trace.GapUnchecked, "", "left out by --checks or --ignore: "+prose.JoinFirst(model.Skipped, mostListed))
	}
	if len(model.Unchecked) > 0 {
		env.Coverage.NoteGap(trace.GapUnchecked, "", strings.Join(model.Unchecked, "; "))
	}
}

// misplacedArguments warns of ignored keys that have the names of parameters.
func (s *compiled) misplacedArguments() (gaps []trace.Gap) {
	for _, action := range s.model.Actions {
		i := slices.IndexFunc(action.Params, func(name string) bool { return s.coverage.ignored[name] })
		if i >= 0 && s.coverage.withoutArgs[action.Name] {
			text := fmt.Sprintf(`the key %q is ignored, so that argument of %s was not checked; log it as "args":{%[1]q:…}`,
				action.Params[i], action.Name)
			gaps = append(gaps, trace.Gap{Kind: trace.GapUnchecked, Message: text})
		}
	}
	return gaps
}

// tellOfModel gives a result the model's warnings, and the rules that the options enforce.
func tellOfModel(model *config.Model, env *machine.Env) {
	env.Result.Warnings = append(env.Result.Warnings, model.Warnings...)
	env.Result.Checked = slices.DeleteFunc(rulesOf(model.Model, &env.Opts), func(rule spec.Rule) bool {
		if rule == initRule || rule == nextRule {
			return !env.Opts.Enforces(result.Next, rule)
		}
		return slices.Contains(model.Skipped, string(rule))
	})
}
