package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/trace"
)

// An arrangement is what their times show about how the logs were put together.
//
// Reading every time would slow every run. What can hide a fault, a log that is
// newest first, shows in a sample of its start. What can only feign one, a batch
// that was delivered twice or one node's log after another's, is looked for in
// the whole of the logs once a pass has failed.
type arrangement struct {
	sampledFor *plan        // nil until there are samples
	samples    []chronology // by file
	reversed   []bool       // by file

	reviewed bool           // the whole of the logs has been looked at
	wentBack trace.Position // where a node's time goes back, if it does
	// order replaces the default for a lone log that is concatenated.
	order trace.Order
}

// mayRepeat reports whether passes have to look out for redelivered steps.
func (a *arrangement) mayRepeat() bool { return a.wentBack != trace.Position{} }

// arrange samples each log, unless that has been done.
func (r *Run) arrange(ctx context.Context) {
	a, plan := &r.arrangement, r.plan()
	if a.sampledFor != nil && config.SameSettings(a.sampledFor.Settings, plan.Settings) {
		return
	}
	*a = arrangement{sampledFor: &plan, samples: make([]chronology, len(r.sources)), reversed: make([]bool, len(r.sources))}
	for again := true; again; {
		for file := range r.sources {
			a.samples[file] = r.sample(ctx, file, plan)
		}
		again, _ = r.clock.Settle() // the error matters only under time order, and comes again
	}
	// A file that is too short to tell is taken to be like the others.
	some := slices.ContainsFunc(a.samples, func(t chronology) bool { return t.isNewestFirst() })
	for file, t := range a.samples {
		a.reversed[file] = some && t.mostlyFalls()
		if !a.reversed[file] && !a.mayRepeat() {
			a.wentBack = t.firstNodeFall
		}
	}
}

// isPlain reports whether the start of a lone log gives no cause to read it again.
func (a *arrangement) isPlain() bool {
	return !a.reversed[0] && !a.mayRepeat() && !a.samples[0].isConcatenated()
}

// span returns the earlier and the later end of the sample of a file.
func (a *arrangement) span(file int) (from, to time.Time) {
	t := &a.samples[file]
	if a.reversed[file] {
		return t.last, t.first
	}
	return t.first, t.last
}

func (a *arrangement) timed(files []int) bool {
	return !slices.ContainsFunc(files, func(file int) bool { return a.samples[file].timed == 0 })
}

func (a *arrangement) compareTimes(x, y int) int {
	xFrom, xTo := a.span(x)
	yFrom, yTo := a.span(y)
	return cmp.Or(xFrom.Compare(yFrom), xTo.Compare(yTo))
}

var errConcatenated = errors.New("the log holds one node's steps after another's, and is legal only in an order that its times rule out; " +
	"give --order time if the nodes' clocks agree, and otherwise --max-skew or --order any")

// reconsider holds a finished pass against what times have shown since it
// began, and reports whether another pass is needed.
func (r *Run) reconsider(ctx context.Context, p *Pass, failure error) (again bool, err error) {
	if p.live {
		return p.stale, failure
	}
	a := &r.arrangement
	misread, incomparable := r.clock.Settle()
	if failure == nil && incomparable == nil && !misread && !p.stale {
		p.FinishMachines() // some rules, such as Raft's own, are judged only then
	}
	failed := failure == nil && len(p.Result.Violations) > 0
	switch {
	case misread:
		a.sampledFor = nil
		r.guesses.order.Disorder = 0
		r.guesses.overlap = false
		return true, nil
	case incomparable != nil && p.plan.order == trace.TimeOrder:
		p.Result.Violations = nil
		return false, incomparable
	case p.stale:
		return true, nil
	case failed && !a.reviewed:
		return r.review(ctx, p), ctx.Err()
	case failed && a.order == trace.TimeOrder: // skew may be all that is wrong
		a.order = trace.AnyOrder
		return true, nil
	case !failed && failure == nil && a.order == trace.AnyOrder && !p.Cut && p.skip == nil:
		return false, &trace.Error{Position: trace.Position{File: p.Result.Files[0]}, Err: errConcatenated}
	}
	return false, failure
}

// review reads all the times after a pass has failed, and reports whether they
// show a better way to read the logs.
func (r *Run) review(ctx context.Context, p *Pass) (changed bool) {
	a := &r.arrangement
	a.reviewed = true
	for _, c := range p.Series {
		if !slices.ContainsFunc(c.files, func(file int) bool { return a.samples[file].timed > 0 }) {
			continue
		}
		var t chronology
		for _, file := range c.files {
			r.extend(ctx, &t, file, p.plan)
		}
		if t.nodeFalls > 0 && (!a.mayRepeat() || c.merged) {
			// Files may overlap only because one repeats the end of another.
			a.wentBack = t.firstNodeFall
			r.guesses.overlap = false
			changed = true
		}
		if len(r.sources) == 1 && p.plan.order == trace.FileOrder && r.settings.Settings("").Order == "" && t.isConcatenated() {
			a.order, changed = trace.TimeOrder, true
		}
	}
	return changed
}

// arrangementWarnings tells how the logs were read, where that is not as written.
func (p *Pass) arrangementWarnings() (warnings []string) {
	a, names := &p.run.arrangement, p.Result.Files
	var reversed []string
	for file, is := range a.reversed {
		if is {
			reversed = append(reversed, names[file])
		}
	}
	if len(reversed) == 1 {
		warnings = append(warnings, reversed[0]+" is newest first, so it was read from its end")
	} else if len(reversed) > 1 {
		warnings = append(warnings, fmt.Sprintf("%s and %d more are newest first, so each was read from its end", reversed[0], len(reversed)-1))
	}
	if a.order != "" {
		warnings = append(warnings, fmt.Sprintf("%s holds one node's steps after another's, so it was checked with --order %s", names[0], a.order))
	}
	if p.repeats > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: left out %d %s from here on that came twice with the same time, as when a batch is delivered again",
			p.firstRepeat, p.repeats, prose.Plural(p.repeats, "step")))
	} else if a.mayRepeat() && !p.run.guesses.overlap {
		warnings = append(warnings, fmt.Sprintf("%s: the node's time goes back here, and its steps were taken as written. "+
			"If the clock was not set back, sort the log oldest first", a.wentBack))
	}
	if unit := p.run.clock.Unit(); unit != 0 && p.plan.Settings.MaxSkew > 0 {
		warnings = append(warnings, fmt.Sprintf("the times are numbers but no dates, so --max-skew rests on a guess that they count units of %s", unit))
	}
	return warnings
}
