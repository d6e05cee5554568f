package search

import (
	"math"
	"sort"
)

// clocks numbers the nodes that the vector clocks of a log name.
type clocks map[string]int

// The causes of a line are the lines whose vector clocks are below its own.
type causes struct {
	clock []uint64 // by the number of the node; the counts that it lacks are 0
	needs cut      // how many lines of each lane they are; it may end in a zero
}

// sumOf returns a rank that is higher than that of every clock below.
func sumOf(clock map[string]uint64) int64 {
	var sum uint64
	for _, count := range clock {
		sum = min(sum+min(count, math.MaxInt64), math.MaxInt64)
	}
	return int64(sum)
}

// causesOf finds the causes of a line among some lanes, which must hold them all.
func (c *clocks) causesOf(clock map[string]uint64, lanes []*lane) *causes {
	if *c == nil {
		*c = clocks{}
	}
	for name := range clock {
		if _, found := (*c)[name]; !found {
			(*c)[name] = len(*c)
		}
	}
	found := &causes{clock: make([]uint64, len(*c)), needs: make(cut, len(lanes))}
	for name, count := range clock {
		found.clock[(*c)[name]] = count
	}
	for number, l := range lanes {
		found.needs[number] = sort.Search(l.end, func(i int) bool { return !l.at(i).isBelow(found.clock) })
	}
	return found
}

// isBelow compares the clock of a line with that of one that was placed later.
func (c *causes) isBelow(later []uint64) bool {
	if c == nil {
		return false
	}
	isLower := false
	for i, count := range later {
		own := uint64(0)
		if i < len(c.clock) {
			own = c.clock[i]
		}
		if own > count {
			return false
		}
		isLower = isLower || own < count
	}
	return isLower
}

// latestLane returns the lane that ends in the latest cause, or the number of the
// lanes if none ends in any.
func (c *causes) latestLane(lanes []*lane) int {
	best, bestRank := len(lanes), int64(math.MinInt64)
	for number, l := range lanes {
		if rank := l.at(l.end - 1).rank; c.needs[number] == l.end && rank > bestRank {
			best, bestRank = number, rank
		}
	}
	return best
}

// areWithin reports whether a cut holds all the causes, of which there may be none.
func (c *causes) areWithin(taken cut) bool { return c == nil || c.needs.isWithin(taken) }
