package shard

import (
	"context"
	"errors"
	"runtime"
	"sync"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/order"
	"github.com/tracecheck/tracecheck/checker/internal/plan"
	"github.com/tracecheck/tracecheck/trace"
)

// A shard checks some of the groups of a divided pass, on a goroutine of its own.
type shard struct {
	*engine.Engine
	batches chan batch
	busy    sync.WaitGroup // is done once the last batch has been checked
	cores   cores

	// The router looks at the rest only while the shard is not busy.

	pages     []*page        // what is left of the batch; the first is being read
	records   []trace.Record // of that page
	taken     int            // of those records
	newGroups []newGroup     // of the batch, whose first steps have yet to come

	failed    bool            // the divided pass cannot stand
	err       error           // that ended its work, if one did
	failing   map[string]bool // by group, in a survey
	abandoned bool

	guesses *plan.Guesses // from its own steps; nil unless the pass is guessing
	kind    *machine.Kind

	seriesOf   map[string]int // by file
	lastFile   string         // saves most look-ups in seriesOf
	lastSeries int
	applied    []int // by series, since the batch began
}

// cores has an item for each core that is free. A shard waits for one, since each search
// that is under way takes memory. The item is room for the records of a page, which so
// stays in the cache although the shards take turns.
type cores chan []trace.Record

func newCores() cores {
	free := make(cores, runtime.GOMAXPROCS(0))
	for range cap(free) {
		free <- nil
	}
	return free
}

// A batch is some steps for one shard, with the groups that are new in them.
type batch struct {
	groups []newGroup
	pages  []*page // none is empty
}

type newGroup struct {
	name      string
	sequence  int // of its first step
	constants *config.Constants
}

func newShard(in *Input, seriesOf map[string]int, cores cores) *shard {
	whole := in.Engine
	s := &shard{
		Engine:   engine.New(whole.Opts, whole.Resolver),
		kind:     in.Kind,
		batches:  make(chan batch, 1),
		cores:    cores,
		failing:  map[string]bool{},
		seriesOf: seriesOf,
		applied:  make([]int, len(in.Reading.Series)),
	}
	s.Result.Files = whole.Result.Files
	s.Reordered, s.AnyOrder, s.Search = whole.Reordered, whole.AnyOrder, whole.Search
	if in.Guesses != nil {
		s.guesses = new(plan.NewGuesses(len(whole.Result.Files)))
	}
	s.Keeps = func(group, _ string) bool {
		s.failing[group] = true
		s.failed = s.failed || in.Failing == nil
		return false
	}
	return s
}

func (s *shard) run(ctx context.Context) {
	s.err = s.check(ctx)
	s.failed = s.failed || s.err != nil
	for s.nextStep() != nil { // the router still waits for the batch to end
	}
	if !s.failed && !s.abandoned {
		core := <-s.cores
		s.FinishMachines()
		s.cores <- core
		s.failed = s.failed || s.Mistake != nil || s.Undecided != nil
	}
}

func (s *shard) isUnsorted() bool { return errors.Is(s.err, machine.ErrUnsorted) }

func (s *shard) check(ctx context.Context) error {
	in := order.Input{
		Feeds:   1,
		Next:    func(context.Context, int) (*trace.Record, error) { return s.nextStep(), nil },
		LogOf:   s.series,
		Group:   s.GroupOf,
		Apply:   s.apply,
		Stopped: func() bool { return s.failed },
		Live:    func() bool { return false },
		Misled:  func() { s.failed = true },
		Guesses: &order.Guesses{},
		Skew:    &order.SkewWatch{},
	}
	if s.Reordered && !s.kind.Searches {
		return order.NewScheduler(in).Run(ctx)
	}
	in.Apply = s.Step
	return in.ApplyAsWritten(ctx)
}

func (s *shard) apply(rec *trace.Record) error {
	s.applied[s.series(rec)]++
	return s.Step(rec)
}

// series returns the one that a step was read from.
func (s *shard) series(rec *trace.Record) int {
	if file := rec.Position.File; file != s.lastFile {
		s.lastFile, s.lastSeries = file, s.seriesOf[file]
	}
	return s.lastSeries
}

// nextStep waits for a batch if need be, and returns nil once there are no more.
func (s *shard) nextStep() *trace.Record {
	if s.taken == len(s.records) && !s.turnPage() {
		return nil
	}
	rec, step := &s.records[s.taken], &s.pages[0].steps[s.taken]
	s.taken++
	if int(step.group) == len(s.GroupList) {
		s.AddGroup(s.newGroups[0].name, rec.Position, s.newGroups[0].constants)
		s.newGroups = s.newGroups[1:]
	}
	g := s.GroupList[step.group]
	s.Expect(g)
	rec.Group = g.Name
	if s.guesses != nil {
		s.guesses.Note(int(step.file), rec, s.kind)
	}
	return rec
}

// turnPage moves on to the next page, and reports whether there is one.
func (s *shard) turnPage() bool {
	if len(s.pages) > 0 {
		s.pages[0].recycle()
		s.pages = s.pages[1:]
		if len(s.pages) == 0 {
			s.cores <- s.records
			s.records, s.taken = nil, 0
			s.busy.Done()
		}
	}
	if len(s.pages) == 0 {
		next, more := <-s.batches
		if !more {
			s.failed = s.failed || s.abandoned
			return false
		}
		s.records = <-s.cores
		s.pages, s.newGroups = next.pages, next.groups
	}
	s.records, s.taken = s.pages[0].unpack(s.records, s.Result.Files), 0
	return true
}
