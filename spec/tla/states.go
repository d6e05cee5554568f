package tla

import (
	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A stateSet holds distinct states side by side. While they are few it hashes nothing.
type stateSet struct {
	width  int
	count  int
	values []value.Value
	places map[uint64]int // by hash, or by the next free number after it
}

const mostUnhashed = 4

func (s *stateSet) at(place int) eval.State {
	return s.values[place*s.width : (place+1)*s.width : (place+1)*s.width]
}

func (s *stateSet) reset() {
	s.count = 0
	s.values = s.values[:0]
	s.places = nil
}

// add copies a state into s unless it is there, and returns its place.
func (s *stateSet) add(state eval.State) (place int, isNew bool) {
	if s.count == mostUnhashed && s.places == nil {
		s.places = map[uint64]int{}
		for place := range s.count {
			key, _, _ := s.find(s.at(place))
			s.places[key] = place
		}
	}
	if s.places != nil {
		key, place, found := s.find(state)
		if found {
			return place, false
		}
		s.places[key] = s.count
	} else {
		for place := range s.count {
			if sameState(s.at(place), state) {
				return place, false
			}
		}
	}
	s.values = append(s.values, state...)
	s.count++
	return s.count - 1, true
}

func (s *stateSet) find(state eval.State) (key uint64, place int, found bool) {
	for key = hashOf(state); ; key++ {
		place, found = s.places[key]
		if !found || sameState(s.at(place), state) {
			return key, place, found
		}
	}
}

func hashOf(state eval.State) (hash uint64) {
	for _, v := range state {
		hash = value.Combine(hash, v.Hash())
	}
	return hash
}

func sameState(a, b eval.State) bool {
	for i := range a {
		if mayDiffer(a[i], b[i]) {
			return false
		}
	}
	return true
}

// mayDiffer is true of values that are too large to compare, which only costs some work.
func mayDiffer(a, b value.Value) bool {
	if a == b {
		return false
	}
	var same bool
	failure := value.Try(func() { same = value.Same(a, b) })
	return failure != nil || !same
}

// changesBetween returns the variables in which two states may differ.
func changesBetween(a, b eval.State) (changed eval.Variables) {
	for i := range a {
		if mayDiffer(a[i], b[i]) {
			changed |= eval.Only(i)
		}
	}
	return changed
}
