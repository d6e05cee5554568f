// Package tables lets a loop over a large set look again only at what has changed.
//
// A [Table] has the result of one [Loop] for one set, and what each element has read of
// the state. When the set or the state changes, package reads names the elements that
// are touched, and they become pending. The caller evaluates those in the order of the
// set, up to one that decides the loop or fails. One that fails stays pending. So a table
// evaluates only elements that the plain loop would, and ends at the same one.
//
// A [Memory] holds the tables of a line of states, and decides which are worth building
// and keeping. Tables are filed under values, which never change, so any table can be
// moved to any state. The package has no evaluator: it tells its caller what to evaluate.
//
// Start with table.go, then memory.go.
package tables

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/reads"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A Table is what a loop knows of one set and one version of each of its sources. An
// element is either pending, or it is part of the result and its reads are recorded.
type Table struct {
	reads.Reader // its Element is the one in hand
	Loop         *Loop
	Result       value.Value
	Outer        *Table // the one whose element this is being evaluated for

	set     value.Value
	size    int
	sources []*Source
	pending queue
	decider value.Value // the last element to decide the loop, unless it is pending again

	given   valueMap[value.Value] // by each element, unless the result shows it
	repeats valueMap[int]         // how many elements give each member of the result, besides the first

	uses         int
	rereads      int  // the evaluations that have stored reads, some of which are outdated
	storedBefore int  // the reads that were stored before the element in hand
	isSpoilt     bool // it has missed a read or a change
}

// A Source is a part of the body that has the same value for every element, such as a
// variable, or log[n] in a loop over i.
type Source struct {
	Value value.Value // undefined until the caller has evaluated it
	Watch reads.Watch

	run      *func() value.Value
	variable int
}

func newTable(loop *Loop, set value.Value) *Table {
	t := &Table{Loop: loop, set: set, size: set.Size(), Result: loop.Gathering.empty()}
	if low, _, isInterval := set.Interval(); isInterval {
		t.pending = make(queue, t.size)
		for i := range t.pending {
			t.pending[i] = value.Int(low + int64(i))
		}
	} else {
		t.pending = slices.Clone(set.Elements())
	}
	return t
}

// Weight estimates the memory of a table, in elements and reads.
func (t *Table) Weight() int {
	weight := t.Stored + len(t.pending) + t.given.len()
	switch t.Result.Kind() {
	case value.Set:
		return weight + t.Result.Size()
	case value.Function:
		return weight + t.Result.DomainSize()
	default:
		return weight
	}
}

// Extent is the size of the set of a table, or of its result if that is a larger union.
func (t *Table) Extent() int {
	if t.Loop.Gathering == Union {
		return max(t.size, t.Result.Size())
	}
	return t.size
}

// Source returns the one that a function computes. The functions that only read one
// variable share a source, and give a number for it that is not 0.
func (t *Table) Source(run *func() value.Value, variable int) *Source {
	for _, s := range t.sources {
		if s.run == run || variable != 0 && s.variable == variable {
			return s
		}
	}
	s := &Source{run: run, variable: variable}
	t.sources = append(t.sources, s)
	return s
}

// Spoil is called where a table, which may be nil, and those around it come to depend on
// what is not recorded.
func (t *Table) Spoil() {
	for ; t != nil; t = t.Outer {
		t.isSpoilt = true
	}
}

// Revise moves a table to a set and the states in hand. It runs each source through
// attempt, which gives no value for one that fails, since what guarded it may no longer
// hold. It reports false, and leaves the table useless, if to start afresh is better.
func (t *Table) Revise(set value.Value, attempt func(func() value.Value) value.Value) bool {
	const slack = 16
	size := set.Size()
	if isCluttered := max(t.rereads, len(t.pending)) > 4*(max(size, t.Extent())+slack); isCluttered || t.isSpoilt {
		return false
	}
	t.isSpoilt = true // until it is done
	review := reads.Review{Touched: t.pending, Budget: size/2 + slack}
	review.Elements(t.set, set)
	for _, s := range t.sources {
		if s.Value.IsDefined() {
			now := attempt(*s.run)
			review.Compare(&s.Watch, s.Value, now)
			s.Value = now
		}
	}
	for place := len(t.pending); place < len(review.Touched); place++ {
		queue(review.Touched).raise(place)
	}
	if review.HasGivenUp() {
		return false
	}
	t.set, t.size, t.pending, t.isSpoilt = set, size, review.Touched, false
	t.uses++
	return true
}

// Next takes the least pending element in hand, and reports whether there is one before
// the [Table.Decider]. That element may have left the set.
func (t *Table) Next() bool {
	if len(t.pending) == 0 {
		if cap(t.pending) > Smallest {
			t.pending = nil
		}
		return false
	}
	if t.decider.IsDefined() {
		order := value.Compare(t.pending[0], t.decider)
		if order > 0 {
			return false
		}
		if order == 0 {
			t.decider = value.Value{}
		}
	}
	t.Element, t.storedBefore = t.pending[0], t.Stored
	return true
}

// Done ends the evaluation of the element in hand.
func (t *Table) Done(hasDecided bool) {
	if t.Stored > t.storedBefore {
		t.rereads++
	}
	for len(t.pending) > 0 && value.Same(t.pending[0], t.Element) {
		t.pending.pop()
	}
	if !hasDecided {
		return
	}
	if t.decider.IsDefined() {
		t.pending = append(t.pending, t.decider)
		t.pending.raise(len(t.pending) - 1)
	}
	t.decider = t.Element
}

// Decider returns the first element that decides the loop, if one does, once Next is false.
func (t *Table) Decider() value.Value { return t.decider }
