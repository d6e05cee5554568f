package checker

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/trace"
)

// A scheduler finds a legal order for the steps of different nodes, if there is
// one. It needs no search: what a step can wait for stays true once it is true,
// so taking any step that is ready never hurts.
type scheduler struct {
	*pass
	timed   bool
	maxSkew int64
	feeds   []*feed           // by chain
	open    heap[*feed]       // those that have not ended, the hungriest first
	waiting int               // how many lanes have steps queued
	tracks  map[string]*track // by group
	latest  *track
	busy    []*track // those with steps queued
	budget  int      // of records to look ahead at
}

// A feed is a chain being read.
type feed struct {
	*chain
	queued, read int
	newest       int64 // the latest time so far
	place        int   // in feeds
}

// A track is the lanes of one group.
type track struct {
	*group
	lanes  []*lane
	byName map[laneName]*lane
	// The lanes with steps queued are due, in the order of lanes, or else later,
	// if the window has not reached them.
	due    []*lane
	later  heap[*lane]
	queued int
	moved  bool // since it was last swept
	listed bool // in busy
	// called is set once a standstill has been called before the end, on the
	// guess that the group has no lanes but these.
	called bool
}

type laneName struct {
	feed *feed
	node string
}

// A lane is the steps of one node that have been read and not yet applied.
type lane struct {
	laneName
	queue  []waiting
	head   int
	place  int   // in the track's lanes
	listed bool  // in the track's due or later
	time   int64 // of its last step. A node's own order beats its clock.
}

type waiting struct {
	trace.Record
	time int64
}

func (l *lane) rest() []waiting { return l.queue[l.head:] }

func startsEarlier(x, y *lane) bool { return x.rest()[0].time < y.rest()[0].time }

const (
	burst = 256
	// patience is how many steps of a file may queue up before a standstill is
	// taken to be for good.
	patience = 1 << 14
	// Nodes beyond mostLanes can only be clients, and share lanes.
	mostLanes = 4 * trace.MaxAcceptors
)

func newScheduler(p *pass) *scheduler {
	s := &scheduler{pass: p, timed: p.plan.order == trace.TimeOrder, maxSkew: int64(p.plan.Settings.MaxSkew), tracks: map[string]*track{}, budget: 1 << 20}
	for place, c := range p.chains {
		s.feeds = append(s.feeds, &feed{chain: c, newest: math.MinInt64, place: place})
	}
	s.open = heap[*feed]{items: slices.Clone(s.feeds), less: s.isHungrier}
	return s
}

func (s *scheduler) run(ctx context.Context) error {
	for unswept := 0; !s.stopped(); {
		if len(s.open.items) == 0 {
			return s.sweep(ctx)
		}
		f := s.open.items[0]
		for range burst {
			rec, err := s.next(ctx, f.chain)
			if err == nil && rec != nil {
				err = s.enqueue(f, rec)
			}
			// A lone log may be a live stream, whose next line is long in coming.
			if err == nil && rec != nil && len(s.of.sources) == 1 && !s.timed && s.latest.queued > 0 && !s.stopped() {
				err = s.advance(s.latest, math.MaxInt64)
			}
			if err != nil {
				return err
			}
			unswept++
			if rec == nil || s.stopped() {
				break
			}
		}
		if f.done {
			s.open.pop()
		} else {
			s.open.sink(0)
		}
		// A sweep takes time for each waiting lane and open feed, which must not
		// outweigh the reading.
		if unswept >= max(len(s.busy), (s.waiting+len(s.open.items))/4) {
			if err := s.sweep(ctx); err != nil {
				return err
			}
			s.open.restore()
			unswept = 0
		}
	}
	return nil
}

// isHungrier reports whether the other feeds are more likely to wait for x than for y.
func (s *scheduler) isHungrier(x, y *feed) bool {
	if s.timed {
		return cmp.Or(cmp.Compare(x.newest, y.newest), x.place-y.place) < 0
	}
	return cmp.Or(x.queued-y.queued, x.read-y.read, x.place-y.place) < 0
}

func (s *scheduler) enqueue(f *feed, rec *trace.Record) error {
	g, err := s.group(rec)
	if err != nil {
		return err
	}
	t := s.track(g)
	l, at := s.place(t, f, rec)
	f.read++
	t.moved = true
	if !s.timed && len(l.rest()) == 0 && g.machine.ready(rec) {
		return s.apply(rec)
	}
	if l.head > 0 && len(l.queue) == cap(l.queue) && 2*l.head >= len(l.queue) {
		l.queue, l.head = l.queue[:copy(l.queue, l.rest())], 0
	}
	l.queue = append(l.queue, waiting{*rec, at})
	if len(l.rest()) == 1 {
		s.waiting++
	}
	if !l.listed {
		l.listed = true
		t.later.push(l)
	}
	f.queued++
	t.queued++
	if !t.listed {
		t.listed, s.busy = true, append(s.busy, t)
	}
	return nil
}

func (s *scheduler) track(g *group) *track {
	if s.latest == nil || s.latest.group != g {
		if s.tracks[g.name] == nil {
			s.tracks[g.name] = &track{group: g, byName: map[laneName]*lane{}, later: heap[*lane]{less: startsEarlier}}
		}
		s.latest = s.tracks[g.name]
	}
	return s.latest
}

// place returns the lane and the time of a record, and checks both against
// what the pass has guessed.
func (s *scheduler) place(t *track, f *feed, rec *trace.Record) (*lane, int64) {
	l, isNew := t.lane(f, rec)
	if isNew && t.called {
		s.stale, s.of.survey.patient = true, true
	}
	if !s.timed {
		return l, 0
	}
	l.time = max(l.time, rec.Time.UnixNano())
	f.newest = max(f.newest, l.time)
	if lag := time.Duration(saturatingAdd(f.newest, -l.time)); lag > s.of.survey.disorder {
		s.stale, s.of.survey.disorder = true, lag
	}
	return l, l.time
}

func (t *track) lane(f *feed, rec *trace.Record) (l *lane, isNew bool) {
	name := laneName{f, rec.Acceptor}
	if rec.Action == trace.WholeState {
		if names := mentioned(rec.State.State); len(names) == 1 {
			name.node = names[0]
		}
	}
	for _, l := range t.lanes[:min(len(t.lanes), 8)] {
		if l.feed == f && l.node == name.node {
			return l, false
		}
	}
	if t.byName[name] == nil && len(t.lanes) >= mostLanes && (rec.Action == trace.Learn || rec.Action == trace.Propose || rec.Action == trace.Choose) {
		name.node = "\x00" + rec.Action.String()
	}
	l = t.byName[name]
	if l != nil {
		return l, false
	}
	l = &lane{laneName: name, time: math.MinInt64 + 1, place: len(t.lanes)}
	t.byName[name], t.lanes = l, append(t.lanes, l)
	return l, true
}

// notice checks the guesses against a record that will not be applied.
func (s *scheduler) notice(f *feed, rec *trace.Record) {
	g := s.groups[rec.Group]
	if g == nil {
		g = &group{name: rec.Group}
	}
	s.place(s.track(g), f, rec)
}

// hasGuessed reports whether records not yet read could have been needed earlier.
func (s *scheduler) hasGuessed() bool {
	for _, t := range s.tracks {
		if t.called {
			return true
		}
	}
	return s.timed
}

// horizon returns the time before which every record has been read.
func (s *scheduler) horizon() int64 {
	if len(s.open.items) == 0 {
		return math.MaxInt64
	}
	return saturatingAdd(s.open.items[0].newest, -int64(s.of.survey.disorder))
}

// sweep applies every queued step that can be, and breaks the standstills that
// no unread record can.
func (s *scheduler) sweep(ctx context.Context) error {
	horizon, busy := s.horizon(), s.busy[:0]
	for _, t := range s.busy {
		for t.queued > 0 && !s.stopped() {
			if t.moved || s.timed {
				if err := s.advance(t, horizon); err != nil {
					return err
				}
			}
			t.moved = false
			if t.queued == 0 || s.stopped() || !s.isStandstill(t, horizon) {
				break
			}
			if err := s.force(t, horizon); err != nil {
				return err
			}
			t.moved = true
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
		t.listed = t.queued > 0
		if t.listed {
			busy = append(busy, t)
		}
	}
	s.busy = busy
	return nil
}

// window returns the latest time at which a step may be applied next: no step
// of another node may be more than the skew before it.
func (s *scheduler) window(t *track, horizon int64) int64 {
	if !s.timed {
		return math.MaxInt64
	}
	return saturatingAdd(min(horizon, t.earliest()), s.maxSkew)
}

func (t *track) earliest() int64 {
	earliest := int64(math.MaxInt64)
	if len(t.later.items) > 0 {
		earliest = t.later.items[0].rest()[0].time
	}
	for _, l := range t.due {
		if rest := l.rest(); len(rest) > 0 {
			earliest = min(earliest, rest[0].time)
		}
	}
	return earliest
}

// admit makes due the lanes whose next step is within the window, and no others.
func (t *track) admit(window int64) {
	t.due = slices.DeleteFunc(t.due, func(l *lane) bool {
		l.listed = len(l.rest()) > 0
		if l.listed && l.rest()[0].time > window {
			t.later.push(l)
			return true
		}
		return !l.listed
	})
	kept := len(t.due)
	for len(t.later.items) > 0 && t.later.items[0].rest()[0].time <= window {
		t.due = append(t.due, t.later.pop())
	}
	if len(t.due) > kept {
		slices.SortFunc(t.due, func(x, y *lane) int { return x.place - y.place })
	}
}

// advance applies the steps of a track until none is ready.
func (s *scheduler) advance(t *track, horizon int64) error {
	for progress := true; progress; {
		promises := s.promises // a Raft node can enter a term without completing its step
		progress = false
		window := s.window(t, horizon)
		t.admit(window)
		for _, l := range t.due {
			for l.head < len(l.queue) && l.queue[l.head].time <= window && t.machine.ready(&l.queue[l.head].Record) {
				if err := s.take(t, l); err != nil || s.stopped() {
					return err
				}
				progress = true
			}
		}
		progress = progress || s.promises != promises
	}
	return nil
}

func (s *scheduler) take(t *track, l *lane) error {
	rec := &l.queue[l.head].Record
	l.head++
	if l.head == len(l.queue) {
		l.queue, l.head = l.queue[:0], 0
		s.waiting--
	}
	l.feed.queued--
	t.queued--
	s.budget += 4
	return s.apply(rec)
}

func saturatingAdd(x, y int64) int64 {
	sum := x + y
	switch {
	case y > 0 && sum < x:
		return math.MaxInt64
	case y < 0 && sum > x:
		return math.MinInt64
	}
	return sum
}
