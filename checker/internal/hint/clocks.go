package hint

import (
	"cmp"
	"errors"
	"time"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/plan"
	"github.com/tracecheck/tracecheck/checker/internal/replay"
	"github.com/tracecheck/tracecheck/spec/tla"
	"github.com/tracecheck/tracecheck/trace"
)

// This file tries looser orders for machines that search. Nothing tells what their
// failed step lacked, so the only sign is that its whole group passes.

const (
	// searchBudget is the budget of states in a trial.
	searchBudget = 20_000
	// longestSearch is the most steps that a group may have to be tried.
	longestSearch = 1 << 18
)

// An outcome is how a trial with a looser order has ended.
type outcome uint8

const (
	fails outcome = iota
	passes
	tooWide // the search gave up
	unusable
)

// clockHint offers the strictest order under which the failed group passes, or "".
func (r *retrier) clockHint() string {
	order := r.pass.Plan.Order
	if !r.hasSeveralNodes() || r.pass.Live || r.failed.Step > longestSearch || order != trace.FileOrder && order != trace.TimeOrder {
		return ""
	}
	anyOrder := r.tryOrder(trace.AnyOrder, 0)
	if anyOrder == fails || anyOrder == unusable { // then so does every stricter one
		return ""
	}
	const sign = "The nodes' steps are legal in another order."
	var s *machine.Suggestion
	switch skew, found := r.leastSkew(); {
	case found:
		s = r.suggestOrder(sign, trace.TimeOrder, skew)
	case anyOrder == passes:
		s = r.suggestOrder(sign, trace.AnyOrder, 0)
	default:
		return ""
	}
	if len(r.pass.GroupList) > 1 || r.failed.Group != "" {
		return wordHint(s, "this group passes")
	}
	return wordHint(s, r.subject+" passes")
}

// hasSeveralNodes reports whether there are several logs, or the failed pass has met a line that names its node.
func (r *retrier) hasSeveralNodes() bool { return len(r.pass.Logs.Sources) > 1 || r.pass.NamesNodes }

// leastSkew returns the smallest round skew under which the group passes, by bisection.
func (r *retrier) leastSkew() (least time.Duration, found bool) {
	skews := roundSkews()
	for len(skews) > 0 && r.pass.Plan.Order == trace.TimeOrder && skews[0] <= r.pass.Logs.Settings().MaxSkew {
		skews = skews[1:]
	}
	for len(skews) > 0 {
		middle := len(skews) / 2
		switch r.tryOrder(trace.TimeOrder, skews[middle]) {
		case fails:
			skews = skews[middle+1:]
		case passes:
			least, found = skews[middle], true
			skews = skews[:middle]
		case tooWide:
			skews = skews[:middle]
		default:
			return least, found
		}
	}
	return least, found
}

// roundSkews returns 0, and then 1, 2 and 5 times each power of ten from a microsecond
// up, and last some round numbers of minutes.
func roundSkews() []time.Duration {
	skews := []time.Duration{0}
	for unit := time.Microsecond; unit <= 10*time.Second; unit *= 10 {
		skews = append(skews, unit, 2*unit, 5*unit)
	}
	return append(skews, 2*time.Minute, 5*time.Minute, 10*time.Minute, 30*time.Minute, time.Hour)
}

// tryOrder checks the group of the failed step alone, under another order and within a small budget.
func (r *retrier) tryOrder(order trace.Order, skew time.Duration) outcome {
	opts := r.opts
	opts.OnWarning = nil
	module := *opts.Settings.Module
	module.Budget = min(cmp.Or(module.Budget, searchBudget), searchBudget)
	opts.Settings.Module, opts.Settings.Order, opts.Settings.MaxSkew = &module, order, skew
	opts.Budget = opts.Budget.Apart() // a trial that runs out of memory must not cost the verdict
	defer opts.Budget.Close()
	logs, err := plan.Of(r.ctx, opts, r.pass.Logs.Sources)
	if err != nil {
		return unusable
	}
	p, err := replay.Passes(r.ctx, logs, func(p *replay.Pass) {
		p.Only(r.failed.Group)
		p.Until = func(*trace.Record) bool { return p.Result.Steps > longestSearch }
	})
	_, gaveUp := errors.AsType[*tla.LimitError](err)
	switch {
	case gaveUp:
		return tooWide
	case err != nil || p.Cut:
		return unusable
	case len(p.Result.Violations) > 0:
		return fails
	}
	return passes
}
