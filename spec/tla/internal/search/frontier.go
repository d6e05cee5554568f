package search

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A place is where a behaviour stands in its log.
type place struct {
	cut cut
	// used has the number of a lane for each optional line that was taken, sorted.
	// It never changes, so points share it.
	used []int
}

// A point is a node at a place, and how far the search has got from there.
type point struct {
	node *system.Node // nil before the initial state
	place
	// detour counts the silent steps and optional lines since the last line.
	detour int

	linesTried int // of those that are ready
	// A line or a silent action may allow very many steps, so they are taken in
	// batches. These count the steps of earlier ones.
	lineSteps, silentSteps int
	// isCovered is set once another point leads to all that this one could.
	isCovered bool

	// These are those of an [Arrival].
	met        int
	isAccepted bool

	sameHash *point // the next in the visited set
}

// covers reports whether a point leads to all that a state at a place could.
func (p *point) covers(state system.State, at *place, breaches int) bool {
	return slices.Equal(p.cut, at.cut) && p.node.Breaches() <= breaches && isSubset(p.used, at.used) && system.SameState(p.node.State, state)
}

// isSubset compares two sorted lists that may have repeats.
func isSubset(few, many []int) bool {
	for i, item := range many {
		switch {
		case len(few) == 0:
			return true
		case len(few) > len(many)-i || few[0] < item:
			return false
		case few[0] == item:
			few = few[1:]
		}
	}
	return len(few) == 0
}

// A frontier holds the points of one level, each once.
type frontier struct {
	points []*point
	first  point // room for the first, which is often the only one
	// byHash is nil while the points are few. A nil point in it stands for one that
	// was not kept, and covers every state with its hash.
	byHash map[uint64]*point

	stack    []*point   // those with a line yet to try, the next one last
	queues   [][]*point // those with silent steps yet to try, by their detour
	queued   int
	shortest int      // no queue before this one has a point
	setAside []*point // those with more breaches than are tolerated
}

const mostUnhashed = 4

func hashOf(state system.State, c cut) uint64 {
	hash := system.Hash(state)
	for _, taken := range c {
		hash = value.Combine(hash, uint64(taken))
	}
	return hash
}

// covers reports whether any of the points does.
func (f *frontier) covers(state system.State, at *place, breaches int) bool {
	_, isCovered := f.coverOf(state, at, breaches)
	return isCovered
}

// coverOf finds a point that covers a state. That point is nil if it was not kept.
func (f *frontier) coverOf(state system.State, at *place, breaches int) (_ *point, found bool) {
	if f.byHash == nil {
		for _, p := range f.points {
			if p.covers(state, at, breaches) {
				return p, true
			}
		}
		return nil, false
	}
	p, found := f.byHash[hashOf(state, at.cut)]
	if found && p == nil {
		return nil, true
	}
	for p != nil && !p.covers(state, at, breaches) {
		p = p.sameHash
	}
	return p, p != nil
}

// visit adds a point that the frontier does not cover.
func (f *frontier) visit(n *system.Node, at *place, detour int) *point {
	p := &f.first
	if len(f.points) > 0 {
		p = new(point)
	}
	p.node, p.cut, p.used, p.detour = n, append(p.cut[:0], at.cut...), at.used, detour
	f.points = append(f.points, p)
	switch {
	case f.byHash != nil:
		f.index(p)
	case len(f.points) > mostUnhashed:
		f.byHash = map[uint64]*point{}
		for _, p := range f.points {
			f.index(p)
		}
	}
	return p
}

// index puts a point into the visited set, in place of those that it covers.
func (f *frontier) index(p *point) {
	hash := hashOf(p.node.State, p.cut)
	p.sameHash = f.byHash[hash]
	f.byHash[hash] = p
	for link := &p.sameHash; *link != nil; {
		other := *link
		if p.covers(other.node.State, &other.place, other.node.Breaches()) {
			other.isCovered = true
			*link = other.sameHash
		} else {
			link = &other.sameHash
		}
	}
}

// visitHash notes a state by its hash alone, as TLC does.
func (f *frontier) visitHash(state system.State) { f.byHash[hashOf(state, nil)] = nil }

// enqueue adds a point whose silent steps are yet to be tried.
func (f *frontier) enqueue(p *point) {
	for len(f.queues) <= p.detour {
		f.queues = append(f.queues, nil)
	}
	f.queues[p.detour] = append(f.queues[p.detour], p)
	f.queued++
	f.shortest = min(f.shortest, p.detour)
}

// dequeue removes the oldest of the points with the shortest detour. There must be one.
func (f *frontier) dequeue() *point {
	for len(f.queues[f.shortest]) == 0 {
		f.shortest++
	}
	queue := f.queues[f.shortest]
	p := queue[0]
	queue[0] = nil
	f.queues[f.shortest] = queue[1:]
	f.queued--
	return p
}

func (f *frontier) hasWork() bool { return len(f.stack) > 0 || f.queued > 0 }

// reset empties a frontier. It keeps its room if that is small.
func (f *frontier) reset() {
	if len(f.points) > 1 || f.queues != nil || f.setAside != nil {
		*f = frontier{}
		return
	}
	f.points, f.stack = f.points[:0], f.stack[:0]
	f.first.linesTried, f.first.lineSteps, f.first.isCovered = 0, 0, false
}
