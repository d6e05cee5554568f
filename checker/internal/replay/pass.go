package replay

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/order"
	"github.com/tracecheck/tracecheck/checker/internal/orient"
	"github.com/tracecheck/tracecheck/checker/internal/plan"
	"github.com/tracecheck/tracecheck/checker/internal/shard"
	"github.com/tracecheck/tracecheck/checker/internal/spill"
	"github.com/tracecheck/tracecheck/trace"
)

// A Pass reads the logs once and checks them.
type Pass struct {
	*engine.Engine
	Logs       *plan.Logs
	Plan       plan.Plan
	Reading    *orient.Reading
	Division   Division
	Live       bool // the lone stream is checked as it comes, and its end is not waited for
	Skew       order.SkewWatch
	NamesNodes bool           // some line of a user's own specification has said which node logged it
	At         trace.Position // of the last step that was read
	Summary    trace.Summary  // of the lines up to where checking ended

	again     reason // "" while the pass stands
	scheduler *order.Scheduler
	merge     *order.Merge // nil unless the machines search for the order
	progress  progress
	// valid has the groups that the shards of an earlier pass have found valid to their ends.
	valid     map[string]*machine.Group
	router    *shard.Router   // nil unless the pass is at work in shards
	failing   map[string]bool // by group; nil unless the pass only lists those
	guessing  bool            // the steps go into the guesses
	joins     int             // how many the guesses had at the start
	readingOn bool            // checking has ended
	records   int             // read so far
	announced int             // the violations given to OnViolation, by this pass or an earlier one
	header    trace.Position  // of the last header before the pass was given a reason
	forgotten bool            // the live stream is no longer kept
	failed    bool            // a step has been found illegal

	// skip and Until let a pass attend to part of the run.
	skip   func(*trace.Record) bool
	Until  func(*trace.Record) bool // is true of the first record not to apply
	Cut    bool                     // Until has ended the pass
	onRead func(*trace.Record)      // is called for each step, before it is ordered; it may be nil
}

// A Division says whether the groups of a run are checked in shards.
type Division uint8

// An undecided pass begins in order, and decides within stepsToDivide steps.
const (
	Undecided Division = iota
	Divided
	InOrder

	stepsToDivide = 1 << 13
)

func newPass(logs *plan.Logs, division Division) *Pass {
	guesses := &logs.Guesses
	p := &Pass{Engine: engine.New(logs.Opts, logs.Resolver), Logs: logs, Plan: logs.Plan(), Division: division, joins: guesses.Joins}
	p.Reading = logs.Read(p.Plan)
	p.Result.Files = logs.Names
	p.Reordered, p.AnyOrder = p.Plan.Order != trace.FileOrder, p.Plan.Order == trace.AnyOrder
	p.guessing = guesses.Prescanned && !guesses.Complete
	if guesses.Prescanned {
		p.Infer = guesses.AcceptorsSoFar()
	}
	p.progress.tell = logs.Opts.OnProgress
	if p.Plan.Kind.Searches {
		p.prepareSearch()
	}
	return p
}

// ListFailing makes a pass note the groups that fail, and go on without a violation.
func (p *Pass) ListFailing() {
	p.failing = map[string]bool{}
	p.Keeps = func(group, _ string) bool {
		p.failing[group] = true
		return false
	}
}

// Failing returns the groups that have been noted, sorted.
func (p *Pass) Failing() []string { return slices.Sorted(maps.Keys(p.failing)) }

func (p *Pass) execute(ctx context.Context) (err error) {
	defer p.Reading.Close()
	if p.Division == Divided {
		err = p.inShards(ctx)
	} else {
		err = p.inOrder(ctx)
	}
	p.Result.Stopped = err != nil || p.Done() || p.Cut
	p.Summary, p.readingOn = p.Reading.Summary(), true

	if errors.Is(err, config.ErrNoAcceptors) && !p.Logs.Guesses.Prescanned {
		p.Logs.Guesses.Wanted = true
		err = needsAcceptors
	}
	if p.takeReason(err) {
		return nil
	}
	p.repeatIf(errors.Is(err, engine.ErrLateHeader), lateHeader)
	return p.readOn(ctx, err)
}

// inOrder applies the steps as written, or else in an order that is legal, if there is one.
func (p *Pass) inOrder(ctx context.Context) error {
	in := order.Input{
		Feeds:   p.feeds(),
		Timed:   p.Plan.Order == trace.TimeOrder,
		MaxSkew: p.Plan.Settings.MaxSkew,
		Eager:   len(p.Logs.Sources) == 1,
		Long:    len(p.Logs.Sources) > 1 && p.Logs.Guesses.Long,
		Next:    p.nextOfFeed,
		Group:   p.GroupOf,
		Apply:   p.apply,
		Stopped: func() bool { return p.Cut || p.again != "" || p.Done() },
		Live:    func() bool { return p.Live },
		Misled:  func() { p.again = wrongGuess },
		Guesses: &p.Logs.Guesses.Order,
		Skew:    &p.Skew,
	}
	if !p.Reordered || p.merge != nil {
		return in.ApplyAsWritten(ctx)
	}
	p.scheduler = order.NewScheduler(in)
	return p.scheduler.Run(ctx)
}

// inShards leaves the steps to package shard.
func (p *Pass) inShards(ctx context.Context) error {
	in := shard.Input{Engine: p.Engine, Reading: p.Reading, Feeds: p.feeds(), Next: p.nextOfFeed, Kind: p.Plan.Kind, Failing: p.failing}
	if p.guessing {
		in.Guesses = &p.Logs.Guesses
	}
	p.router = shard.NewRouter(in)
	router := p.router
	stands := router.Check(ctx)
	p.router = nil
	if stands || ctx.Err() != nil {
		return ctx.Err()
	}
	if router.IsUnsorted() {
		return machine.ErrUnsorted
	}
	p.Division, p.valid = InOrder, router.Valid()
	return notDivisible
}

// feeds returns how many feeds of steps there are: the series, or else their merge.
func (p *Pass) feeds() int {
	if p.merge != nil {
		return 1
	}
	return len(p.Reading.Series)
}

// nextOfFeed returns the next step of a feed, or nil at its end.
func (p *Pass) nextOfFeed(ctx context.Context, feed int) (*trace.Record, error) {
	if p.merge != nil {
		return p.merge.Next(ctx)
	}
	return p.next(ctx, p.Reading.Series[feed])
}

// next returns the next step of a series, or nil at its end.
func (p *Pass) next(ctx context.Context, series *orient.Series) (*trace.Record, error) {
	rec, err := series.Next(ctx)
	for rec != nil && rec.Action == trace.Header {
		if err := p.takeHeader(rec); err != nil {
			return nil, err
		}
		rec, err = series.Next(ctx)
	}
	p.repeatIf(p.Reading.Reoriented, rearranged)
	if rec == nil {
		return nil, err
	}
	p.repeatIf(p.Reading.Overlapped, wrongGuess)
	if p.router != nil && p.again != "" {
		return nil, notDivisible
	}
	p.noteRead(rec)
	if p.records%spill.CheckInterval == 0 {
		if err := p.Opts.Budget.Check(); err != nil {
			return nil, err
		}
	}
	return rec, nil
}

func (p *Pass) takeHeader(rec *trace.Record) error {
	if p.again == "" {
		p.header = rec.Position
	}
	if p.readingOn {
		changed, err := p.Resolver.Add(rec)
		p.repeatIf(changed, lateHeader)
		return err
	}
	if p.router != nil && !p.router.Admits(rec) {
		return notDivisible
	}
	err := p.TakeHeader(rec)
	p.repeatIf(p.MayHaveMisjudged, lateHeader)
	if p.Logs.Keeps(p.Plan) {
		return err
	}
	p.Logs.Guesses.Prescanned, p.Logs.Guesses.Complete = false, false
	return planChanged
}

func (p *Pass) noteRead(rec *trace.Record) {
	if p.guessing && p.router == nil { // otherwise the shards note it
		p.Logs.Guesses.Note(p.Reading.File, rec, p.Plan.Kind)
	}
	if p.Skew.Watching() {
		p.Skew.Offer(rec)
	}
	if p.onRead != nil {
		p.onRead(rec)
	}
	p.At = rec.Position
	if rec.Action == trace.Step && !p.NamesNodes { // the end of other records is left in the reader's cache
		p.NamesNodes = rec.Step != nil && namesNode(rec.Step)
	}
	p.records++
	if p.records == 1 {
		p.Live = p.Logs.Once && p.Logs.MayBeLive(p.Plan) && p.Logs.StartsPlainly() && !p.lacksAcceptors()
	}
	if p.records == keptSteps && p.Live {
		p.forgotten = true
		p.Logs.Sources[0].Forget()
	}
	if p.records%(1<<16) == 0 {
		p.progress.advance(p.At, p.records)
	}
}

// apply checks one step.
func (p *Pass) apply(rec *trace.Record) error {
	if p.Until != nil && p.Until(rec) {
		p.Cut = true
	}
	if p.Cut || p.skip != nil && p.skip(rec) {
		return nil
	}
	if p.valid != nil && p.valid[rec.Group] != nil {
		p.Count(p.valid[rec.Group])
		return nil
	}
	if err := p.Step(rec); err != nil {
		return err
	}
	// A search may take long over a few steps.
	if (p.Result.Steps == stepsToDivide || p.merge != nil && p.Result.Steps < stepsToDivide) && p.shouldDivide() {
		p.Division = Divided
		return worthDividing
	}
	if !p.failed && len(p.Result.Violations) > 0 {
		p.failed = true
		switch p.Plan.Order {
		case trace.FileOrder:
			p.Skew.Watch(p.Faults[0], time.Time{})
		case trace.TimeOrder:
			p.Skew.Watch(p.Faults[0], rec.Time)
		}
	}
	if p.Live && p.announced < len(p.Result.Violations) {
		p.announce()
	}
	return nil
}

// shouldDivide reports whether a pass that has just begun is better made in shards.
func (p *Pass) shouldDivide() bool {
	return p.Division == Undecided && p.Logs.Once && len(p.GroupList) > 1 && len(p.Result.Violations) == 0 &&
		!p.Live && (p.Plan.Order != trace.TimeOrder || p.Plan.Kind.Searches)
}

// lookForSkew reads ahead after a pass has stopped. Errors there are of no interest.
func (p *Pass) lookForSkew(ctx context.Context) {
	if p.Live {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, streamGrace)
		defer cancel()
	}
	for _, c := range p.Reading.Series {
		for p.Skew.Watching() {
			if rec, _ := p.next(ctx, c); rec == nil {
				break
			}
		}
	}
}
