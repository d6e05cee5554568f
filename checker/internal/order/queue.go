package order

import (
	"math"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/trace"
)

const (
	fewQueues = 8 // are quicker to compare one by one than to look up
	// Clients beyond mostQueues share queues, so that blaming one need not look at all.
	mostQueues = 4 * trace.MaxAcceptors
)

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

func (t *groupQueue) queueOf(name queueName, rec *trace.Record) (l *nodeQueue, isNew bool) {
	if rec.Action == trace.WholeState {
		if names := machine.AcceptorsIn(rec.State.State); len(names) == 1 {
			name.node = names[0]
		}
	}
	for _, l := range t.nodes[:min(len(t.nodes), fewQueues)] {
		if l.queueName == name {
			return l, false
		}
	}
	if t.byName[name] == nil && len(t.nodes) >= mostQueues && t.isOfAClient(rec) {
		shared := queueName{name.feed, name.log, "\x00" + rec.Action.String()}
		if l := t.byName[shared]; l == nil || l.time <= rec.Time.UnixNano() { // otherwise the queue would delay the step
			name = shared
		}
	}
	l = t.byName[name]
	if l != nil {
		return l, false
	}
	l = &nodeQueue{queueName: name, time: math.MinInt64 + 1, place: len(t.nodes)}
	t.byName[name], t.nodes = l, append(t.nodes, l)
	return l, true
}

func (t *groupQueue) isOfAClient(rec *trace.Record) bool {
	if rec.Action != trace.Learn && rec.Action != trace.Propose && rec.Action != trace.Choose {
		return false
	}
	return t.group == nil || t.group.First == nil || t.group.EpochWith(rec.Acceptor) == nil
}

// occupied yields the queues that may have steps.
func (t *groupQueue) occupied(yield func(*nodeQueue) bool) {
	for _, queues := range [][]*nodeQueue{t.due, t.later.Items} {
		for _, l := range queues {
			if !yield(l) {
				return
			}
		}
	}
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
