package tables

import "github.com/tracecheck/tracecheck/spec/tla/internal/value"

// A loop keeps no table for a set with fewer elements than Smallest, or more than Largest.
const (
	Smallest = 32
	Largest  = 1 << 26
)

// A Loop is a quantifier, a filter, a function constructor or the like. It may have a
// table for each value of its free bound variables.
type Loop struct {
	Free      []*value.Value // the registers that it reads and does not set
	Gathering Gathering
}

// A Key has the values of those variables. They are compared by identity.
type Key [5]value.Value

// A Memory has the tables of one line of states. Any Memory gives the right results in
// any state, but it saves most if each state is like the last. Its zero value is empty.
type Memory struct {
	shelves map[*Loop]*Shelf
}

// Shelf returns that of a loop.
func (m *Memory) Shelf(loop *Loop) *Shelf {
	s := m.shelves[loop]
	if s == nil {
		if m.shelves == nil {
			m.shelves = map[*Loop]*Shelf{}
		}
		s = &Shelf{recent: map[Key]*Slot{}}
		m.shelves[loop] = s
	}
	return s
}

// A Shelf has the tables of one loop. One that goes unused for two generations is dropped.
type Shelf struct {
	recent, older map[Key]*Slot
	weight        int // of the recent ones, in elements and reads
}

// Find returns the slot of a key, or nil.
func (s *Shelf) Find(key Key) *Slot {
	slot := s.recent[key]
	if slot == nil {
		if slot = s.older[key]; slot != nil {
			s.recent[key] = slot
			s.weight += slot.weight()
		}
	}
	return slot
}

// Charge notes the work of a plain loop over a set, given what Find has returned for its key.
func (s *Shelf) Charge(key Key, slot *Slot, set value.Value, work int) {
	switch {
	case slot != nil:
		slot.work += work
	case work >= Smallest:
		slot = &Slot{work: work}
		s.recent[key] = slot
		s.Grow(slot.weight(), set.Size())
	}
}

// Grow adds to the weight of a shelf, whose limit depends on the extent of the table in hand.
func (s *Shelf) Grow(weight, extent int) {
	const least, forAnElement = 1 << 16, 64
	s.weight += weight
	if s.weight > least+forAnElement*extent {
		*s = Shelf{recent: map[Key]*Slot{}, older: s.recent}
	}
}

// A Slot is the place of a table. The table is built once the plain loop has cost
// about as much as building it will.
type Slot struct {
	Table    *Table
	work     int // of the plain loop, since there was last a table
	setbacks int // how many tables in a row were dropped before they had paid
}

// Renew drops the table of a slot, if it has one. It builds one for a set if that is
// worth it, and reports whether it has.
func (s *Slot) Renew(loop *Loop, set value.Value) bool {
	const workOfARow, usesThatPay, mostSetbacks = 3, 16, 20
	if t := s.Table; t != nil {
		*s = Slot{setbacks: min(s.setbacks+1, mostSetbacks)}
		if t.uses >= usesThatPay {
			s.setbacks = 0
		}
	}
	if s.work>>s.setbacks >= workOfARow*max(set.Size(), Smallest) {
		s.Table = newTable(loop, set)
	}
	return s.Table != nil
}

func (s *Slot) weight() int {
	const own = 32
	if s.Table == nil {
		return own
	}
	return own + s.Table.Weight()
}
