package tlamodel

import (
	"cmp"
	"fmt"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec/tla"
	"github.com/tracecheck/tracecheck/trace"
)

// This file tells the user where the time goes: by a profile, and by a warning.

// noteSlowing keeps the warning that a group is slowing down. The first of a run is
// also given at once, since the end may be far off.
func (r *narrator) noteSlowing(costliest tla.Conjunct) {
	if r.Opts.Settings.Module.Path == tla.Register { // whose user cannot change it
		return
	}
	r.slowing = fmt.Sprintf("checking is slowing down as the run grows, most of all in %s at %s:%d; --profile shows where the time goes",
		cmp.Or(costliest.Definition, "the conjunct"), costliest.File, costliest.Line)
	if r.Opts.OnWarning != nil {
		r.model.Slowing.Do(func() { r.Opts.OnWarning(r.slowing) })
	}
}

// tellOfCosts gives a result its profile, and the warning that it slowed down unless that is "".
func tellOfCosts(env *machine.Env, costs []tla.Cost, slowing string) {
	var all result.Profile
	for _, c := range costs {
		at := trace.Position{File: c.File, Line: c.Line}
		all = append(all, result.Cost{Position: at, Column: c.Column, Definition: c.Definition, Text: c.Text, Runs: c.Runs, Time: c.Time})
	}
	env.Result.Profile = all.Summed()
	if slowing != "" {
		env.Result.Warnings = append(env.Result.Warnings, slowing)
	}
}
