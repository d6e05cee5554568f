package replay

import (
	"context"
	"sync"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/checker/internal/order"
	"github.com/tracecheck/tracecheck/trace"
)

// A shard checks some of the groups of a divided pass, on a goroutine of its own. It
// only finds out whether anything is wrong with them, and not what.
type shard struct {
	*engine.Engine
	rounds  chan round
	busy    *sync.WaitGroup // counts the shards that are at work on a round
	filling round           // belongs to the divider

	// The divider looks at the rest only between rounds.

	current    round
	next       int // the step of current to check next
	inRound    bool
	failed     bool            // the divided pass cannot stand
	failing    map[string]bool // by group, in a survey
	abandoned  bool
	seriesOf   map[string]int // by file
	lastFile   string         // saves most look-ups in seriesOf
	lastSeries int
	applied    []int // by series, since the round began
}

// A round is a shard's share of some steps, with the groups that are new in them.
type round struct {
	groups []newGroup
	steps  []trace.Record
}

type newGroup struct {
	name      string
	start     trace.Position
	constants *config.Constants
}

func newShard(p *Pass, seriesOf map[string]int, busy *sync.WaitGroup) *shard {
	s := &shard{
		Engine:   engine.New(p.Opts, p.Run),
		rounds:   make(chan round, 1),
		busy:     busy,
		failing:  map[string]bool{},
		seriesOf: seriesOf,
		applied:  make([]int, len(p.Series)),
	}
	s.Result.Files = p.Result.Files
	s.Reordered, s.AnyOrder = p.Reordered, p.AnyOrder
	isSurvey := p.failing != nil
	s.Keeps = func(group, _ string) bool {
		s.failing[group] = true
		s.failed = s.failed || !isSurvey
		return false
	}
	return s
}

// startRound hands over what has been filled, and takes what the last round
// applied off the counts of steps that are ahead.
func (s *shard) startRound(ahead []int) {
	for series, count := range s.applied {
		ahead[series] -= count
	}
	clear(s.applied)
	if len(s.filling.steps) == 0 {
		return
	}
	full := s.filling
	s.filling = round{steps: s.current.steps[:0]}
	s.busy.Add(1)
	s.rounds <- full
}

func (s *shard) run(ctx context.Context) {
	err := s.check(ctx)
	s.failed = s.failed || err != nil
	for s.nextStep() != nil { // the divider still waits for the round to end
	}
	if !s.failed && !s.abandoned {
		s.FinishMachines()
		s.failed = s.failed || s.Mistake != nil
	}
}

func (s *shard) check(ctx context.Context) error {
	if s.Reordered {
		return order.NewScheduler(order.Input{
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
		}).Run(ctx)
	}
	for !s.failed {
		rec := s.nextStep()
		if rec == nil {
			break
		}
		if err := s.Step(rec); err != nil {
			return err
		}
	}
	return nil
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

// nextStep waits for a round if need be, and returns nil once there are no more.
func (s *shard) nextStep() *trace.Record {
	if s.next == len(s.current.steps) {
		if s.inRound {
			s.inRound = false
			s.busy.Done()
		}
		next, more := <-s.rounds
		if !more {
			s.failed = s.failed || s.abandoned
			return nil
		}
		s.current, s.next, s.inRound = next, 0, true
		for _, g := range next.groups {
			s.AddGroup(g.name, g.start, g.constants)
		}
	}
	s.next++
	return &s.current.steps[s.next-1]
}
