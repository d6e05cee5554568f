package timestamp

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// A Clock collects the units and zones that the readers of one run meet. It is
// safe for concurrent use. With a nil Clock, each time is read by itself.
type Clock struct {
	seen atomic.Uint32 // a bit for each of the units, and those below
	unit atomic.Int64  // of every number; 0 while each has its own

	years years
	scale scale // of starts and ends

	mu    sync.Mutex
	zones map[string]bool
}

var units = [...]time.Duration{time.Second, time.Millisecond, time.Microsecond, time.Nanosecond}

const (
	sawNoDate         = 1 << (len(units) + iota) // a number that is no recent Unix time
	sawOffset                                    // a time whose distance from UTC is known
	sawNumberMoment                              // a start or an end that is a number
	sawCalendarMoment                            // one that is a calendar time
)

// Settle reports whether times have been misread, so that the logs must be
// read again. The error is for times that cannot be compared.
func (c *Clock) Settle() (again bool, err error) {
	seen := c.seen.Load()
	var found []time.Duration
	for i, unit := range units {
		if seen&(1<<i) != 0 {
			found = append(found, unit)
		}
	}
	// Dates show their units, which may differ from node to node.
	if len(found) > 1 && seen&sawNoDate != 0 {
		finest := int64(slices.Min(found))
		again = c.unit.Swap(finest) != finest
	}
	moved, err := c.years.settle()
	shifted, mixed := c.scale.settle(seen)
	return again || moved || shifted, cmp.Or(err, mixed, c.compareZones())
}

// Unit returns the unit that [Clock.Settle] has given to every number, or 0.
func (c *Clock) Unit() time.Duration { return time.Duration(c.unit.Load()) }

func (c *Clock) note(bits uint32) {
	if c != nil && c.seen.Load()&bits != bits {
		c.seen.Or(bits)
	}
}

// largestUnit returns the index of the largest unit that puts n before the year 2262.
func (n Number) largestUnit() int {
	switch {
	case n.whole < math.MaxInt64/uint64(time.Second):
		return 0
	case n.whole < math.MaxInt64/uint64(time.Millisecond):
		return 1
	case n.whole < math.MaxInt64/uint64(time.Microsecond):
		return 2
	}
	return 3
}

// IsDate reports whether n is a Unix time between 2001 and 2100 in some unit.
func (n Number) IsDate() bool {
	seconds := n.whole * uint64(units[n.largestUnit()]) / uint64(time.Second)
	return 1e9 <= seconds && seconds < 4.1e9
}

func (c *Clock) timeOf(n Number) time.Time {
	i := n.largestUnit()
	unit := uint64(units[i])
	if n != (Number{}) { // zero is the same in every unit
		c.note(1 << i)
		if n.IsDate() {
			c.note(sawOffset)
		} else {
			c.note(sawNoDate)
		}
	}
	if c != nil && c.Unit() != 0 {
		unit = min(unit, uint64(c.Unit()))
	}
	t := time.Unix(0, int64(n.whole*unit+n.billionths*unit/1e9)).UTC()
	if n.IsDate() {
		c.noteDate(t)
	}
	return t
}

// offsetOf returns the offset from UTC that the word after a time stands for.
// A word that is no zone, such as INFO, leaves the time in UTC.
func (c *Clock) offsetOf(word string) string {
	offset, known := zoneOffsets[word]
	if c != nil && (known || strings.Contains(word, "/")) {
		c.noteZone(word)
	} else {
		c.note(sawOffset)
	}
	if !known {
		return "Z"
	}
	return offset
}

func (c *Clock) noteZone(name string) {
	const mostZones = 100
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.zones == nil {
		c.zones = map[string]bool{}
	}
	if !c.zones[name] && len(c.zones) < mostZones {
		c.zones[strings.Clone(name)] = true
	}
}

// compareZones refuses a zone of uncertain offset beside any other. Alone, it
// moves all times alike.
func (c *Clock) compareZones() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	names := slices.Sorted(maps.Keys(c.zones))
	for _, name := range names {
		partner, uncertain := ambiguousZones[name]
		if !uncertain && !strings.Contains(name, "/") {
			continue
		}
		isOther := func(other string) bool { return other != name && other != partner }
		if c.seen.Load()&sawOffset != 0 || slices.ContainsFunc(names, isOther) {
			return fmt.Errorf("some times are in the zone %q, whose offset is uncertain, and others are not, "+
				"so they cannot be compared; log an offset such as +01:00, or use --order any with no limit on skew", name)
		}
	}
	return nil
}
