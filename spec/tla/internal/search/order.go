package search

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
)

// A Timing says where a line stands among the others. Package tla documents its fields.
type Timing struct {
	Node       string
	Start, End int64
	Clock      map[string]uint64
	Optional   bool
	Rank       int64
}

// ErrUnsorted is the error for a line that comes too late for a search that streams.
var ErrUnsorted = errors.New("this line starts before an earlier one, which has been checked already")

// An entry is a line in its lane.
type entry struct {
	line             *system.Line
	start, end, rank int64
	isReadOnly       bool // as its line is; it is asked for often
	*causes               // nil unless it has a vector clock
}

// A lane is a chain of lines, each of which comes after the one before.
type lane struct {
	deque[entry]
	lastEnd int64
	owner   *node // whose next line has to join it; nil if there is none
}

// A node is the source of some lines that are in order.
type node struct {
	last Timing // of its latest line
	lane int    // where that is, if it owns that lane
}

// A cut is the set of lines that a point has taken: how many of each lane. It does
// not end in a zero.
type cut []int

func (c cut) at(lane int) int {
	if lane < len(c) {
		return c[lane]
	}
	return 0
}

func (c cut) isWithin(other cut) bool {
	for lane, taken := range c {
		if taken > other.at(lane) {
			return false
		}
	}
	return true
}

// An order is the lines of a log, as lanes. A lane is used again once its last line
// has ended, so there are only as many as there are lines at one time.
type order struct {
	lanes []*lane
	nodes map[string]*node
	// The lines that may not have happened are in lanes of their own, one for all that
	// are alike. Of those it is never better to take a later one first.
	optional []*lane
	laneOf   map[string]int // by likeness
	clocks   clocks

	unsorted []unsortedLine
	// watermark is a time before which no line that is yet to come starts.
	watermark  int64
	isComplete bool
	// horizons has, for the nth line, the latest end of the first n. Once the watermark
	// has passed it, every line is known that could be taken after n-1 others.
	horizons deque[int64]
	horizon  int64
}

type unsortedLine struct {
	line     *system.Line
	timing   Timing
	likeness string
}

// addNext adds a line that comes after all earlier ones, and before all later ones.
func (o *order) addNext(line *system.Line) {
	if len(o.lanes) == 0 {
		o.lanes = []*lane{{}}
	}
	now := int64(o.horizons.end)
	o.watermark = now + 1
	o.push(o.lanes[0], entry{line: line, start: now, end: now, isReadOnly: line.IsReadOnly()})
}

// add adds a line. Lines that may not have happened are alike if their likeness is.
func (o *order) add(line *system.Line, t Timing, likeness string, isSorted bool) error {
	if t.Clock != nil {
		t.Rank = sumOf(t.Clock)
	}
	t = o.afterItsNode(t)
	if !isSorted {
		o.unsorted = append(o.unsorted, unsortedLine{line, t, likeness})
		return nil
	}
	if err := o.admit(t); err != nil {
		return err
	}
	o.place(line, &t, likeness)
	return nil
}

// admit moves the watermark up to a line, unless that lies below it.
func (o *order) admit(t Timing) error {
	if t.Start < o.watermark || t.Clock != nil {
		return ErrUnsorted
	}
	o.watermark = t.Start
	return nil
}

// afterItsNode holds back a timing that is earlier than that of its node's last line.
func (o *order) afterItsNode(t Timing) Timing {
	if t.Node == "" {
		return t
	}
	n := o.nodes[t.Node]
	if n == nil {
		if o.nodes == nil {
			o.nodes = map[string]*node{}
		}
		n = &node{last: t}
		o.nodes[t.Node] = n
	}
	t.Start, t.End, t.Rank = max(t.Start, n.last.Start), max(t.End, n.last.End), max(t.Rank, n.last.Rank)
	n.last = t
	return t
}

// complete places the lines that were held back, and then some that come after all.
func (o *order) complete(last []*system.Line) {
	o.isComplete = true
	slices.SortStableFunc(o.unsorted, func(a, b unsortedLine) int {
		return cmp.Or(cmp.Compare(a.timing.Start, b.timing.Start), cmp.Compare(a.timing.Rank, b.timing.Rank), cmp.Compare(a.timing.Node, b.timing.Node))
	})
	for i := range o.unsorted {
		held := &o.unsorted[i]
		o.place(held.line, &held.timing, held.likeness)
	}
	o.unsorted = nil
	if len(last) == 0 || len(o.lanes)+len(o.optional) == 0 {
		return
	}
	all := &causes{}
	for _, l := range o.lanes {
		all.needs = append(all.needs, l.end)
	}
	if len(o.lanes) == 0 {
		o.lanes = []*lane{{}}
	}
	for _, line := range last {
		o.push(o.lanes[0], entry{line: line, start: math.MinInt64, end: math.MaxInt64, causes: all, isReadOnly: line.IsReadOnly()})
	}
}

// place puts a line into a lane. No line before it has a later start.
func (o *order) place(line *system.Line, t *Timing, likeness string) {
	e := entry{line: line, start: t.Start, end: t.End, rank: t.Rank, isReadOnly: line.IsReadOnly()}
	switch {
	case t.Optional && e.isReadOnly: // it explains nothing
	case t.Optional:
		o.optionalLane(likeness).push(e)
	case t.Clock != nil:
		e.causes = o.clocks.causesOf(t.Clock, o.lanes)
		o.push(o.laneNumbered(e.latestLane(o.lanes)), e)
	default:
		o.push(o.laneFor(o.nodes[t.Node], t.Start), e)
	}
}

func (o *order) push(l *lane, e entry) {
	if o.horizons.end == 0 || e.end > o.horizon {
		o.horizon = e.end
	}
	o.horizons.push(o.horizon)
	l.push(e)
	l.lastEnd = e.end
}

// laneFor returns the lane for a line of a node, which may be nil.
func (o *order) laneFor(n *node, start int64) *lane {
	if n != nil && n.lane < len(o.lanes) && o.lanes[n.lane].owner == n {
		return o.lanes[n.lane]
	}
	number := 0
	for number < len(o.lanes) && o.lanes[number].lastEnd >= start {
		number++
	}
	l := o.laneNumbered(number)
	l.owner = n
	if n != nil {
		n.lane = number
	}
	return l
}

// laneNumbered returns a lane, or a new one for the number after the last.
func (o *order) laneNumbered(number int) *lane {
	if number == len(o.lanes) {
		o.lanes = append(o.lanes, &lane{})
	}
	return o.lanes[number]
}

func (o *order) optionalLane(likeness string) *lane {
	number, found := o.laneOf[likeness]
	if !found {
		if o.laneOf == nil {
			o.laneOf = map[string]int{}
		}
		number = len(o.optional)
		o.laneOf[likeness] = number
		o.optional = append(o.optional, &lane{})
	}
	return o.optional[number]
}

// isKnown reports whether one more line than so far can be searched for.
func (o *order) isKnown() bool {
	return o.horizons.len() > 0 && (o.isComplete || *o.horizons.at(o.horizons.start) < o.watermark)
}

// head returns the first line of a lane that a cut lacks, or nil.
func (o *order) head(c cut, lane int) *entry {
	l, taken := o.lanes[lane], c.at(lane)
	if taken == l.end {
		return nil
	}
	return l.at(taken)
}

// deadline returns the earliest end of a line that a cut lacks. No line that starts
// after it can come next.
func (o *order) deadline(c cut) int64 {
	earliest := int64(math.MaxInt64)
	for lane := range o.lanes {
		if e := o.head(c, lane); e != nil {
			earliest = min(earliest, e.end)
		}
	}
	return earliest
}

// ready appends the lanes whose heads can come next after a cut, in the order in
// which to try them.
func (o *order) ready(lanes []int, c cut) []int {
	if len(o.lanes) == 1 {
		return append(lanes, 0)
	}
	deadline := o.deadline(c)
	for lane := range o.lanes {
		e := o.head(c, lane)
		if e == nil || e.start > deadline || !e.areWithin(c) {
			continue
		}
		place := len(lanes)
		lanes = append(lanes, lane)
		for place > 0 && e.isTriedBefore(o.head(c, lanes[place-1])) {
			lanes[place] = lanes[place-1]
			place--
		}
		lanes[place] = lane
	}
	return lanes
}

// isTriedBefore puts first the lines that change nothing, and then those of low rank.
func (e *entry) isTriedBefore(other *entry) bool {
	if e.isReadOnly != other.isReadOnly {
		return e.isReadOnly
	}
	return e.rank < other.rank
}
