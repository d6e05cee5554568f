package replay

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/trace"
)

// A long run of several groups is divided among shards, which are checked side by
// side. That also takes many steps of one group in a row, while they are in a cache.
//
// A report counts the steps before a violation across all groups, which only a pass
// in order can do. So a divided pass stands only if it is a survey or finds nothing
// wrong, and is otherwise made again in order. Neither the shards nor the rounds depend on the
// number of cores, and so neither does the report.
const (
	shardCount = 64
	// A longer round has more steps of each group, and takes more memory.
	shortRound    = 1 << 15
	longRound     = 1 << 17
	longRoundSize = 40 << 20 // in bytes
	stepsInBurst  = 256      // that are read from one series at a time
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

// A divider reads the logs, and deals their steps out to the shards in rounds.
type divider struct {
	*Pass
	shards []*shard
	routes map[string]route // by group
	order  []string         // the groups, as first seen
	busy   sync.WaitGroup
	// ahead has, by series, how many steps have been read and are not known to be applied.
	ahead []int
}

// A route says where the steps of a group go.
type route struct {
	shard *shard
	group string // the copy of the name that the shard has, which compares fastest
}

// inShards does the work of a divided pass. It returns errUndo if that does not stand.
func (p *Pass) inShards(ctx context.Context) error {
	d := &divider{Pass: p, routes: map[string]route{}, ahead: make([]int, len(p.Series))}
	p.divider = d
	var running sync.WaitGroup
	seriesOf := p.seriesByFile()
	for range shardCount {
		s := newShard(p, seriesOf, &d.busy)
		d.shards = append(d.shards, s)
		running.Go(func() { s.run(ctx) })
	}
	err := d.deal(ctx)
	d.busy.Wait()
	for _, s := range d.shards {
		s.abandoned = err != nil
		close(s.rounds)
	}
	running.Wait()
	p.divider = nil
	switch {
	case ctx.Err() != nil:
		for _, s := range d.shards {
			p.Result.Steps += s.Result.Steps
		}
		return ctx.Err()
	case err != nil || d.hasFailed():
		return errUndo
	}
	engines := make([]*engine.Engine, len(d.shards))
	for i, s := range d.shards {
		engines[i] = s.Engine
		maps.Copy(p.failing, s.failing)
	}
	p.Absorb(engines, d.order)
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

func (d *divider) hasFailed() bool {
	for _, s := range d.shards {
		if s.failed {
			return true
		}
	}
	return false
}

func (d *divider) deal(ctx context.Context) error {
	for ended := false; !ended; {
		stepsInRound := shortRound
		if d.records > longRound && d.Opts.Budget.CanSpare(longRoundSize) {
			stepsInRound = longRound
		}
		d.makeRoom(stepsInRound)
		for steps := 0; steps < stepsInRound && !ended; steps += stepsInBurst {
			series := d.mostAwaited()
			ended = series < 0
			if ended {
				break
			}
			if err := d.readBurst(ctx, series); err != nil {
				return err
			}
		}
		d.busy.Wait()
		if d.hasFailed() || d.stale {
			return errUndo
		}
		for _, s := range d.shards {
			s.startRound(d.ahead)
		}
	}
	return nil
}

// makeRoom gives each shard that has a group room for its share of a round, and
// an eighth more. Growing by small steps would leave several times as much garbage.
func (d *divider) makeRoom(steps int) {
	used := d.shards[:min(len(d.order), len(d.shards))]
	for _, s := range used {
		share := steps / len(used)
		s.filling.steps = slices.Grow(s.filling.steps, share+share/8)
	}
}

// mostAwaited returns the series with the fewest steps that wait, or -1 if all have ended.
func (d *divider) mostAwaited() int {
	best := -1
	for i, series := range d.Series {
		if !series.done && (best < 0 || d.ahead[i] < d.ahead[best]) {
			best = i
		}
	}
	return best
}

func (d *divider) readBurst(ctx context.Context, series int) error {
	var to route // that of the last step
	for range stepsInBurst {
		rec, err := d.next(ctx, d.Series[series])
		if rec == nil {
			return err
		}
		if to.shard == nil || rec.Group != to.group {
			to = d.routes[rec.Group]
		}
		if to.shard == nil {
			to, err = d.addGroup(rec)
			if err != nil {
				return err
			}
		}
		steps := append(to.shard.filling.steps, *rec)
		steps[len(steps)-1].Group = to.group
		to.shard.filling.steps = steps
		d.ahead[series]++
	}
	return nil
}

func (d *divider) addGroup(first *trace.Record) (route, error) {
	constants, err := d.Run.Constants(first.Group, d.Infer)
	if err != nil {
		return route{}, err
	}
	s := d.shards[len(d.order)%len(d.shards)]
	name := strings.Clone(first.Group) // the names then lie together, and keep nothing else alive
	s.filling.groups = append(s.filling.groups, newGroup{name, first.Position, constants})
	d.routes[name] = route{s, name}
	d.order = append(d.order, name)
	return d.routes[name], nil
}

// admitHeader makes sure that a header changes nothing that a shard may be reading.
func (d *divider) admitHeader(rec *trace.Record) error {
	bearsOnSteps := len(d.order) > 0 && rec.Group == "" || d.routes[rec.Group].shard != nil
	if !bearsOnSteps {
		return nil
	}
	if len(rec.Settings.Membership) > 0 {
		return errUndo
	}
	changed, err := d.Run.Add(rec)
	if changed || err != nil {
		return errUndo
	}
	return nil
}
