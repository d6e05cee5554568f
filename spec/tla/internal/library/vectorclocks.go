package library

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

var vectorClocks = []*Operator{operator("CausalOrder", causalOrder, 0, 1, 1, 1)}

// A timeline is the entries of one node, in the order of its own clock.
type timeline struct {
	node    value.Value
	entries []clocked
	taken   int
}

type clocked struct {
	entry, clock value.Value
	time         int64
}

// reaches reports whether the first n entries have all that a time stands for. As in TLC,
// that is as many entries as the time says. It is fewer if the log has gaps, where TLC
// may find a cycle and drop the rest of the log.
func (t *timeline) reaches(n int, time int64) bool {
	if int64(n) >= time {
		return true
	}
	if n < len(t.entries) {
		return t.entries[n].time > time
	}
	return t.entries[n-1].time >= time
}

// causalOrder lets the nodes take turns.
func causalOrder(c *Context, v []value.Value, operators []Callback) value.Value {
	log := v[0].Items()
	timelines, nodesOf := timelinesOf(log, operators[0], operators[1]), operators[2]
	isReady := func(own *timeline, next clocked) bool {
		for _, node := range nodesOf(next.clock).Elements() {
			time := next.clock.Apply(node).Int()
			if time <= 0 || value.Same(node, own.node) {
				continue
			}
			place, found := findTimeline(timelines, node)
			if !found || !timelines[place].reaches(len(timelines[place].entries), time) {
				value.Fail("%s comes after entry %d of the node %s, which the log lacks", describeEntry(c, next.entry), time, node)
			}
			if other := timelines[place]; !other.reaches(other.taken, time) {
				return false
			}
		}
		return true
	}
	sorted := make([]value.Value, 0, len(log))
	for len(sorted) < len(log) {
		before := len(sorted)
		var waiting value.Value
		for _, t := range timelines {
			switch {
			case t.taken == len(t.entries):
			case isReady(t, t.entries[t.taken]):
				sorted = append(sorted, t.entries[t.taken].entry)
				t.taken++
			default:
				waiting = t.entries[t.taken].entry
			}
		}
		if len(sorted) == before {
			value.Fail("the vector clocks have a cycle, which holds up %s", describeEntry(c, waiting))
		}
	}
	return value.NewSequence(sorted)
}

func timelinesOf(log []value.Value, clockOf, nodeOf Callback) (timelines []*timeline) {
	for _, entry := range log {
		node, clock := nodeOf(entry), clockOf(entry)
		place, found := findTimeline(timelines, node)
		if !found {
			timelines = slices.Insert(timelines, place, &timeline{node: node})
		}
		timelines[place].entries = append(timelines[place].entries, clocked{entry, clock, clock.Apply(node).Int()})
	}
	for _, t := range timelines {
		slices.SortStableFunc(t.entries, func(a, b clocked) int { return cmp.Compare(a.time, b.time) })
	}
	return timelines
}

func findTimeline(timelines []*timeline, node value.Value) (place int, found bool) {
	return slices.BinarySearchFunc(timelines, node, func(t *timeline, node value.Value) int { return value.Compare(t.node, node) })
}

func describeEntry(c *Context, entry value.Value) string {
	if source, wasRead := entry.Source(); wasRead {
		return fmt.Sprintf("the entry at %s:%d", c.Host.Paths()[source.File], source.Line)
	}
	return "the entry " + entry.String()
}
