// Package shard divides a long run of several groups among shards, which are checked
// side by side. That also takes many steps of one group in a row, while they are in a cache.
//
// A [Router] reads the steps, and hands them in pages to the shards. A report counts the
// steps before a violation across all groups, which only a pass in order can do. So the
// shards only find out which groups fail, and not why. Neither the shards nor their
// batches depend on the number of cores, and so neither does the report.
//
// A search costs far more than reading. So where the machines search, a shard that fails
// does not stop the others, and the pass in order leaves out their groups.
//
// Start with router.go.
package shard

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/orient"
	"github.com/tracecheck/tracecheck/checker/internal/plan"
	"github.com/tracecheck/tracecheck/trace"
)

const (
	shardCount = 64

	stepsInBurst  = 256 // that are read from one series at a time
	stepsPerGroup = 64  // in a round
	shortestRound = 1 << 15
	longestRound  = 1 << 19
	bytesPerStep  = 32 // of a round, since half of its steps wait at a time
	// A pile this high does not wait for its turn, as when one group has all the steps.
	mostPages = 2 * longestRound / shardCount / stepsInPage
)

// An Input is the pass whose work the shards do.
type Input struct {
	Engine  *engine.Engine // has had no step, and ends up standing for all the shards
	Reading *orient.Reading
	Feeds   int                                                        // the series of the reading, or 1 if they are merged
	Next    func(ctx context.Context, feed int) (*trace.Record, error) // is nil at the end
	Kind    *machine.Kind
	Guesses *plan.Guesses   // takes in the steps, unless it is nil
	Failing map[string]bool // takes the groups that fail; if it is nil, none may
}

// A Router reads the logs, and sends each step to the shard of its group.
//
// Steps wait in a pile until it is their shard's turn, which comes once in a round.
// The first step of a group in a batch misses every cache and the others do not, so
// a round is longer the more groups there are.
type Router struct {
	in     Input
	shards []*shard
	piles  [shardCount]pile
	groups []newGroup // those that a shard has been told about
	steps  int        // read so far
	// ahead has, by series, how many steps have been read and are not known to be applied.
	ahead  []int
	ended  []bool // by feed
	routed bool   // every step has been handed over
}

// A pile is the steps that wait for one shard.
type pile struct {
	open   page
	closed []*page
	places map[string]int32 // of the groups that the shard has been told about
}

// NewRouter returns a router that has read nothing.
func NewRouter(in Input) *Router {
	all := in.Reading.Series
	r := &Router{in: in, ahead: make([]int, len(all)), ended: make([]bool, in.Feeds)}
	seriesOf := map[string]int{}
	for i, series := range all {
		for _, file := range series.Files {
			seriesOf[in.Engine.Result.Files[file]] = i
		}
	}
	cores := newCores()
	for i := range shardCount {
		r.shards = append(r.shards, newShard(&r.in, seriesOf, cores))
		r.piles[i].places = map[string]int32{}
	}
	return r
}

// Check checks all the steps, and reports whether the result stands. If it does not,
// only a pass in order can tell why.
func (r *Router) Check(ctx context.Context) (stands bool) {
	var running sync.WaitGroup
	for _, s := range r.shards {
		running.Go(func() { s.run(ctx) })
	}
	r.routed = r.route(ctx)
	for _, s := range r.shards {
		s.busy.Wait()
		s.abandoned = !r.routed
		close(s.batches)
	}
	running.Wait()
	if ctx.Err() != nil || !r.routed || slices.ContainsFunc(r.shards, func(s *shard) bool { return s.failed }) {
		for _, s := range r.shards {
			r.in.Engine.Result.Steps += s.Result.Steps
			if ctx.Err() != nil && r.in.Kind.Searches { // their groups can tell where the time went
				r.in.Engine.GroupList = append(r.in.Engine.GroupList, s.GroupList...)
			}
		}
		return false
	}
	var engines []*engine.Engine
	for _, s := range r.shards {
		engines = append(engines, s.Engine)
		maps.Copy(r.in.Failing, s.failing)
		if s.guesses != nil {
			r.in.Guesses.Absorb(s.guesses)
		}
	}
	slices.SortFunc(r.groups, func(a, b newGroup) int { return cmp.Compare(a.sequence, b.sequence) })
	var names []string
	for _, g := range r.groups {
		names = append(names, g.name)
	}
	r.in.Engine.Absorb(engines, names)
	return true
}

// IsUnsorted reports whether a search has met a step that starts before an earlier one.
func (r *Router) IsUnsorted() bool { return slices.ContainsFunc(r.shards, (*shard).isUnsorted) }

// Valid returns the groups that need not be searched again, although the result does not stand.
func (r *Router) Valid() map[string]*machine.Group {
	if !r.routed || !r.in.Kind.Searches {
		return nil
	}
	valid := map[string]*machine.Group{}
	for _, s := range r.shards {
		if !s.failed && len(s.Waived) == 0 {
			maps.Copy(valid, s.Groups)
		}
	}
	return valid
}

// shardOf hashes the name of a group, the same way in every run. To look the name up
// instead would miss the cache at each step.
func shardOf(group string) int {
	const goldenRatio = 0x9e3779b97f4a7c15
	var hash uint64
	for i := range len(group) {
		hash = (hash ^ hash>>32 ^ uint64(group[i])) * goldenRatio
	}
	return int(hash >> 32 * shardCount >> 32)
}

// route reads the logs to their end, and reports whether every step was handed over.
func (r *Router) route(ctx context.Context) bool {
	turn, sinceTurn := 0, 0
	for series := r.mostAwaited(); series >= 0; series = r.mostAwaited() {
		if !r.readBurst(ctx, series) {
			return false
		}
		sinceTurn += stepsInBurst
		if sinceTurn < r.stepsInRound()/shardCount {
			continue
		}
		if !r.handOver(turn) {
			return false
		}
		turn = (turn + 1) % shardCount
		sinceTurn = 0
	}
	for shard := range shardCount {
		if !r.handOver(shard) {
			return false
		}
	}
	return true
}

func (r *Router) stepsInRound() int {
	steps := min(stepsPerGroup*len(r.groups), longestRound)
	for steps > shortestRound && !r.in.Engine.Opts.Budget.CanSpare(steps*bytesPerStep) {
		steps /= 2
	}
	return max(steps, shortestRound)
}

// mostAwaited returns the series with the fewest steps that wait, or -1 if all have ended.
func (r *Router) mostAwaited() int {
	best := -1
	for i, ended := range r.ended {
		if !ended && (best < 0 || r.ahead[i] < r.ahead[best]) {
			best = i
		}
	}
	return best
}

// readBurst puts some steps of a series on the piles, and reports whether all is well.
func (r *Router) readBurst(ctx context.Context, series int) bool {
	reading := r.in.Reading
	var last trace.Record
	shard := 0
	for i := range stepsInBurst {
		rec, err := r.in.Next(ctx, series)
		if rec == nil {
			r.ended[series] = true
			return err == nil
		}
		r.ahead[series]++
		r.steps++
		continues := i > 0 && rec.Group == last.Group && rec.Instance == last.Instance && rec.Value == last.Value
		if !continues {
			last.Group, last.Instance, last.Value = rec.Group, rec.Instance, rec.Value
			shard = shardOf(rec.Group)
		}
		pile := &r.piles[shard]
		pile.open.add(rec, label{sequence: r.steps, file: int32(reading.File), continues: continues}, r.in.Engine.Result.Files[reading.File])
		if !pile.open.isFull() {
			continue
		}
		pile.closePage()
		if len(pile.closed) >= mostPages && !r.handOver(shard) {
			return false
		}
	}
	return true
}

// closePage opens a spare page in the place of the open one.
func (p *pile) closePage() {
	other := sparePages.Get().(*page)
	// To bring its memory into the cache all at once is quicker than step by step.
	clear(other.steps[:cap(other.steps)])
	clear(other.packed[:cap(other.packed)])
	*other, p.open = p.open, *other
	p.closed = append(p.closed, other)
}

// handOver waits until a shard has checked its last batch, and makes its pile the next.
// It reports whether all is well. The constants of new groups are settled here, because
// the headers and guesses that they come from change while the shards work.
func (r *Router) handOver(shard int) bool {
	e, s, pile := r.in.Engine, r.shards[shard], &r.piles[shard]
	s.busy.Wait()
	if s.failed && (!r.in.Kind.Searches || s.isUnsorted()) { // the other searches go on, so as not to be repeated
		return false
	}
	for series, count := range s.applied {
		r.ahead[series] -= count
	}
	clear(s.applied)
	if len(pile.open.steps) > 0 {
		pile.closePage()
	}
	next := batch{pages: pile.closed}
	pile.closed = nil
	for _, page := range next.pages {
		next.groups = append(next.groups, page.placeGroups(pile.places)...)
	}
	for i, g := range next.groups {
		constants, err := e.Resolver.Constants(g.name, e.Infer)
		if err != nil {
			return false
		}
		next.groups[i].constants = constants
	}
	r.groups = append(r.groups, next.groups...)
	if len(next.pages) > 0 {
		s.busy.Add(1)
		s.batches <- next
	}
	return true
}

// Admits reports whether a header changes nothing for the steps before it.
func (r *Router) Admits(header *trace.Record) bool {
	bearsOnSteps := r.steps > 0
	if header.Group != "" {
		shard := shardOf(header.Group)
		if !r.handOver(shard) { // its pile may have the group's first step
			return false
		}
		_, bearsOnSteps = r.piles[shard].places[header.Group]
	}
	if !bearsOnSteps {
		return true
	}
	if len(header.Settings.Membership) > 0 {
		return false
	}
	changed, err := r.in.Engine.Resolver.Add(header)
	return !changed && err == nil
}
