package order

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/trace"
)

// An Input is where a scheduler gets its steps, and what it does with them.
type Input struct {
	Feeds   int  // how many logs are read side by side
	Timed   bool // the order is by time, and not free
	MaxSkew time.Duration
	// Eager is set for a lone log. It may be a live stream, whose next line is
	// long in coming, so each step is applied as soon as it can be.
	Eager bool

	Next func(ctx context.Context, feed int) (*trace.Record, error) // is nil at the end
	// LogOf tells the logs apart where one feed has the steps of several. It may be nil.
	LogOf   func(*trace.Record) int
	Group   func(*trace.Record) (*machine.Group, error)
	Apply   func(*trace.Record) error
	Stopped func() bool
	Live    func() bool // reports that the logs cannot be read again
	// Misled is called when a guess has proved wrong, and has been corrected.
	Misled  func()
	Guesses *Guesses
	Skew    *SkewWatch
}

// Guesses let a scheduler apply steps before it has read all of them. The zero
// value is the first guess, and each pass over the logs improves on it.
type Guesses struct {
	Disorder   time.Duration // how far a node's times lag behind another's in one file
	waitForEOF bool          // a deadlock is not to be declared before the end
}

// usualDisorder is the least that is guessed.
const usualDisorder = time.Second

// A Scheduler finds a legal order for the steps of different nodes, if there is
// one. It needs no search: what a step can wait for stays true once it is true,
// so taking any step that is ready never hurts.
type Scheduler struct {
	Input
	all     []*feed
	open    Heap[*feed]            // those that have not ended, the most awaited first
	waiting int                    // how many queues have steps queued
	groups  map[string]*groupQueue // by group
	latest  *groupQueue
	busy    []*groupQueue // those with steps queued
	budget  int           // of records to look ahead at
}

// A feed is one log being read.
type feed struct {
	done         bool
	queued, read int
	// led counts the steps of a long log that were the first of their instance. They
	// count twice when a feed is picked, which keeps the feeds abreast, and so the
	// instances between the first feed and the last within the processor's cache.
	led    int
	newest int64 // the latest time so far
	place  int   // in feeds
}

// burst returns how many steps to read before another feed has its turn.
func (f *feed) burst() int {
	if f.read > longLog {
		return 64
	}
	return 256
}

// A groupQueue is the queues of one group.
type groupQueue struct {
	name   string
	group  *machine.Group // nil until it has a step to apply
	nodes  []*nodeQueue
	byName map[queueName]*nodeQueue
	// The queues with steps queued are due, in the order of queues, or else later,
	// if the window has not reached them.
	due    []*nodeQueue
	later  Heap[*nodeQueue]
	queued int
	moved  bool // since it was last swept
	listed bool // in busy
	// deadlockGuessed is set once a deadlock has been declared before the end, on the
	// guess that the group has no queues but these.
	deadlockGuessed bool
}

type queueName struct {
	feed *feed
	log  int // within the feed
	node string
}

// A nodeQueue is the steps of one node that have been read and not yet applied.
type nodeQueue struct {
	queueName
	queue  []waiting
	head   int
	place  int   // in the group's nodes
	listed bool  // in the group's due or later
	time   int64 // of its last step. A node's own order beats its clock.
}

type waiting struct {
	trace.Record
	time int64
}

func (l *nodeQueue) rest() []waiting { return l.queue[l.head:] }

func startsEarlier(x, y *nodeQueue) bool { return x.rest()[0].time < y.rest()[0].time }

const (
	longLog = 1 << 14 // steps
	// deadlockBacklog is how many steps of a file may queue up before a deadlock is
	// taken to be for good.
	deadlockBacklog = 1 << 14
	// Nodes beyond mostQueues can only be clients, and share queues.
	mostQueues = 4 * trace.MaxAcceptors
)

// NewScheduler returns a scheduler that has read nothing.
func NewScheduler(in Input) *Scheduler {
	s := &Scheduler{Input: in, groups: map[string]*groupQueue{}, budget: 1 << 20}
	s.Guesses.Disorder = max(s.Guesses.Disorder, usualDisorder)
	for place := range in.Feeds {
		s.all = append(s.all, &feed{newest: math.MinInt64, place: place})
	}
	s.open = Heap[*feed]{Items: slices.Clone(s.all), Less: s.isAwaitedMore}
	return s
}

// Run reads the logs and applies their steps, until they end or the input stops.
func (s *Scheduler) Run(ctx context.Context) error {
	for unswept := 0; !s.Stopped(); {
		if len(s.open.Items) == 0 {
			return s.sweep(ctx)
		}
		f := s.open.Items[0]
		for range f.burst() {
			rec, err := s.Next(ctx, f.place)
			f.done = rec == nil && err == nil
			if err == nil && rec != nil {
				err = s.enqueue(f, rec)
			}
			if err == nil && rec != nil && s.Eager && !s.Timed && s.latest.queued > 0 && !s.Stopped() {
				err = s.advance(s.latest, math.MaxInt64)
			}
			if err != nil {
				return err
			}
			unswept++
			if rec == nil || s.Stopped() {
				break
			}
		}
		if f.done {
			s.open.Pop()
		} else {
			s.open.sink(0)
		}
		// A sweep takes time for each waiting queue and open feed, which must not
		// outweigh the reading.
		if unswept >= max(len(s.busy), (s.waiting+len(s.open.Items))/4) {
			if err := s.sweep(ctx); err != nil {
				return err
			}
			s.open.restore()
			unswept = 0
		}
	}
	return nil
}

// isAwaitedMore reports whether the other feeds are more likely to wait for x than for y.
func (s *Scheduler) isAwaitedMore(x, y *feed) bool {
	if s.Timed {
		return cmp.Or(cmp.Compare(x.newest, y.newest), x.place-y.place) < 0
	}
	return cmp.Or(x.queued-y.queued, x.read+x.led-y.read-y.led, x.place-y.place) < 0
}

func (s *Scheduler) enqueue(f *feed, rec *trace.Record) error {
	g, err := s.Group(rec)
	if err != nil {
		return err
	}
	t := s.queueOf(g.Name)
	t.group = g
	l, at := s.place(t, f, rec)
	f.read++
	t.moved = true
	opened := g.Opened
	isReady := !s.Timed && len(l.rest()) == 0 && g.IsReady(rec)
	if f.read > longLog {
		f.led += g.Opened - opened
	}
	if isReady {
		return s.Apply(rec)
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
		t.later.Push(l)
	}
	f.queued++
	t.queued++
	if !t.listed {
		t.listed, s.busy = true, append(s.busy, t)
	}
	return nil
}

func (s *Scheduler) queueOf(name string) *groupQueue {
	if s.latest == nil || s.latest.name != name {
		if s.groups[name] == nil {
			s.groups[name] = &groupQueue{name: name, byName: map[queueName]*nodeQueue{}, later: Heap[*nodeQueue]{Less: startsEarlier}}
		}
		s.latest = s.groups[name]
	}
	return s.latest
}

// place returns the queue and the time of a record, and checks both against
// what the pass has guessed.
func (s *Scheduler) place(t *groupQueue, f *feed, rec *trace.Record) (*nodeQueue, int64) {
	name := queueName{feed: f, node: rec.Acceptor}
	if s.LogOf != nil {
		name.log = s.LogOf(rec)
	}
	l, isNew := t.queueOf(name, rec)
	if isNew && t.deadlockGuessed {
		s.Guesses.waitForEOF = true
		s.Misled()
	}
	if !s.Timed {
		return l, 0
	}
	l.time = max(l.time, rec.Time.UnixNano())
	f.newest = max(f.newest, l.time)
	if lag := time.Duration(saturatingAdd(f.newest, -l.time)); lag > s.Guesses.Disorder {
		s.Guesses.Disorder = lag
		s.Misled()
	}
	return l, l.time
}

func (t *groupQueue) queueOf(name queueName, rec *trace.Record) (l *nodeQueue, isNew bool) {
	if rec.Action == trace.WholeState {
		if names := machine.AcceptorsIn(rec.State.State); len(names) == 1 {
			name.node = names[0]
		}
	}
	for _, l := range t.nodes[:min(len(t.nodes), 8)] {
		if l.queueName == name {
			return l, false
		}
	}
	if t.byName[name] == nil && len(t.nodes) >= mostQueues && (rec.Action == trace.Learn || rec.Action == trace.Propose || rec.Action == trace.Choose) {
		name.node = "\x00" + rec.Action.String()
	}
	l = t.byName[name]
	if l != nil {
		return l, false
	}
	l = &nodeQueue{queueName: name, time: math.MinInt64 + 1, place: len(t.nodes)}
	t.byName[name], t.nodes = l, append(t.nodes, l)
	return l, true
}

// Notice checks the guesses against a record that will not be applied.
func (s *Scheduler) Notice(feed int, rec *trace.Record) {
	s.place(s.queueOf(rec.Group), s.all[feed], rec)
}

// HasGuessed reports whether records not yet read could have been needed earlier.
func (s *Scheduler) HasGuessed() bool {
	for _, t := range s.groups {
		if t.deadlockGuessed {
			return true
		}
	}
	return s.Timed
}

// horizon returns the time before which every record has been read.
func (s *Scheduler) horizon() int64 {
	if len(s.open.Items) == 0 {
		return math.MaxInt64
	}
	return saturatingAdd(s.open.Items[0].newest, -int64(s.Guesses.Disorder))
}

// sweep applies every queued step that can be, and breaks the deadlocks that
// no unread record can.
func (s *Scheduler) sweep(ctx context.Context) error {
	horizon, busy := s.horizon(), s.busy[:0]
	for _, t := range s.busy {
		for t.queued > 0 && !s.Stopped() {
			if t.moved || s.Timed {
				if err := s.advance(t, horizon); err != nil {
					return err
				}
			}
			t.moved = false
			if t.queued == 0 || s.Stopped() || !s.isDeadlock(t, horizon) {
				break
			}
			if err := s.breakDeadlock(t, horizon); err != nil {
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
func (s *Scheduler) window(t *groupQueue, horizon int64) int64 {
	if !s.Timed {
		return math.MaxInt64
	}
	return saturatingAdd(min(horizon, t.earliest()), int64(s.MaxSkew))
}

func (t *groupQueue) earliest() int64 {
	earliest := int64(math.MaxInt64)
	if len(t.later.Items) > 0 {
		earliest = t.later.Items[0].rest()[0].time
	}
	for _, l := range t.due {
		if rest := l.rest(); len(rest) > 0 {
			earliest = min(earliest, rest[0].time)
		}
	}
	return earliest
}

// admit makes due the queues whose next step is within the window, and no others.
func (t *groupQueue) admit(window int64) {
	t.due = slices.DeleteFunc(t.due, func(l *nodeQueue) bool {
		l.listed = len(l.rest()) > 0
		if l.listed && l.rest()[0].time > window {
			t.later.Push(l)
			return true
		}
		return !l.listed
	})
	kept := len(t.due)
	for len(t.later.Items) > 0 && t.later.Items[0].rest()[0].time <= window {
		t.due = append(t.due, t.later.Pop())
	}
	if len(t.due) > kept {
		slices.SortFunc(t.due, func(x, y *nodeQueue) int { return x.place - y.place })
	}
}

// advance applies the steps of a group until none is ready.
func (s *Scheduler) advance(t *groupQueue, horizon int64) error {
	for progress := true; progress; {
		promises := t.group.Promises // a Raft node can enter a term without completing its step
		progress = false
		window := s.window(t, horizon)
		t.admit(window)
		for _, l := range t.due {
			for l.head < len(l.queue) && l.queue[l.head].time <= window && t.group.IsReady(&l.queue[l.head].Record) {
				if err := s.take(t, l); err != nil || s.Stopped() {
					return err
				}
				progress = true
			}
		}
		progress = progress || t.group.Promises != promises
	}
	return nil
}

func (s *Scheduler) take(t *groupQueue, l *nodeQueue) error {
	rec := &l.queue[l.head].Record
	l.head++
	if l.head == len(l.queue) {
		l.queue, l.head = l.queue[:0], 0
		s.waiting--
	}
	l.feed.queued--
	t.queued--
	s.budget += 4
	return s.Apply(rec)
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
