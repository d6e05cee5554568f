package replay

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/trace"
)

// A long run of several groups is divided among shards, which are checked side by
// side. That also takes many steps of one group in a row, while they are in a cache.
//
// A report counts the steps before a violation across all groups, which only a pass
// in order can do. So a divided pass stands only if it is a survey or finds nothing
// wrong, and is otherwise made again in order. Neither the shards nor their batches
// depend on the number of cores, and so neither does the report.
const (
	shardCount = 64
	// stepsToDivide is when a pass in order decides whether to start again divided.
	stepsToDivide = 1 << 13
)

// A division says whether a run is to be divided.
type division uint8

const (
	undecided division = iota
	divided
	inOrder
)

var (
	errDivide = errors.New("the run is to be divided")
	errUndo   = errors.New("the run cannot be checked in shards")
)

// shouldDivide reports whether a pass that has just begun is better made in shards.
func (p *Pass) shouldDivide() bool {
	return p.run.division == undecided && p.run.once && len(p.GroupList) > 1 && len(p.Result.Violations) == 0 &&
		!p.live && p.plan.order != trace.TimeOrder && p.Opts.Model == nil
}

// inShards does the work of a divided pass. It returns errUndo if that does not stand.
func (p *Pass) inShards(ctx context.Context) error {
	d := newDealer(p)
	p.dealer = d
	var running sync.WaitGroup
	for _, s := range d.shards {
		running.Go(func() { s.run(ctx) })
	}
	err := d.deal(ctx)
	for _, s := range d.shards {
		s.busy.Wait()
		s.abandoned = err != nil
		close(s.batches)
	}
	running.Wait()
	p.dealer = nil
	switch {
	case ctx.Err() != nil:
		for _, s := range d.shards {
			p.Result.Steps += s.Result.Steps
		}
		return ctx.Err()
	case err != nil || slices.ContainsFunc(d.shards, func(s *shard) bool { return s.failed }):
		return errUndo
	}
	engines := make([]*engine.Engine, len(d.shards))
	for i, s := range d.shards {
		engines[i] = s.Engine
		maps.Copy(p.failing, s.failing)
		if p.guessing {
			p.run.guesses.absorb(s.guesses)
		}
	}
	p.Absorb(engines, d.groupsAsFirstSeen())
	return nil
}

func (p *Pass) seriesByFile() map[string]int {
	seriesOf := map[string]int{}
	for i, series := range p.Series {
		for _, file := range series.files {
			seriesOf[p.Result.Files[file]] = i
		}
	}
	return seriesOf
}
