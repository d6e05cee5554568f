package ledger

import (
	"math"
	"math/bits"

	"github.com/tracecheck/tracecheck/spec"
)

// A Bal is a ballot in one word. Equal ballots of one [Ballots] are ==.
type Bal uint64

const (
	// None is the ballot -1 of the specification, which is below every other.
	None Bal = 0
	// Unbounded is above every ballot.
	Unbounded Bal = math.MaxUint64

	// A Bal below firstInTable is its ballot's number plus one. The others stand
	// for tuples and very large numbers, and index the table of a Ballots.
	firstInTable Bal = 1 << 63
)

// Ballots turns ballots into words and back. The zero value is ready to use.
type Ballots struct {
	table []spec.Ballot
	index map[spec.Ballot]Bal
}

// Of returns the word for b, which must be valid or -1.
func (t *Ballots) Of(b spec.Ballot) Bal {
	if n, ok := b.Nat(); ok && n < uint64(firstInTable-1) {
		return Bal(n + 1)
	}
	if b.IsNone() {
		return None
	}
	word, ok := t.index[b]
	if !ok {
		if t.index == nil {
			t.index = map[spec.Ballot]Bal{}
		}
		word = firstInTable + Bal(len(t.table))
		t.table = append(t.table, b)
		t.index[b] = word
	}
	return word
}

// Ballot is the inverse of Of.
func (t *Ballots) Ballot(b Bal) spec.Ballot {
	switch {
	case b == None:
		return spec.Ballot{}
	case b < firstInTable:
		return spec.Nat(uint64(b - 1))
	}
	return t.table[b-firstInTable]
}

// Less reports whether a < b.
func (t *Ballots) Less(a, b Bal) bool {
	if a&b < firstInTable {
		return a < b
	}
	return t.lessInTable(a, b)
}

func (t *Ballots) lessInTable(a, b Bal) bool {
	if a == Unbounded || b == Unbounded {
		return a < b
	}
	return t.table[a-firstInTable].Less(t.table[b-firstInTable])
}

// Max returns the higher of a and b.
func (t *Ballots) Max(a, b Bal) Bal {
	if t.Less(a, b) {
		return b
	}
	return a
}

// below returns the set of indexes a for which ballots[a] < b.
func (t *Ballots) below(ballots []Bal, b Bal) (s Set) {
	if b >= firstInTable {
		for a, m := range ballots {
			if t.Less(m, b) {
				s |= Only(a)
			}
		}
		return s
	}
	// The processor cannot predict which members lag, so this loop has no branch.
	for a, m := range ballots {
		_, less := bits.Sub64(uint64(m), uint64(b), 0)
		s |= Set(less) << (a & 63)
	}
	return s
}

// passed returns the set of indexes a for which ballots[a] > c.
func (t *Ballots) passed(ballots []Bal, c Bal) (s Set) {
	if c < firstInTable-1 {
		return firstOf(len(ballots)) &^ t.below(ballots, c+1)
	}
	for a, m := range ballots {
		if t.Less(c, m) {
			s |= Only(a)
		}
	}
	return s
}

// adjacent reports whether no ballot lies between a and b. Two tuples are never
// taken to be adjacent.
func (t *Ballots) adjacent(a, b Bal) bool {
	m, okA := t.Ballot(a).Nat()
	n, okB := t.Ballot(b).Nat()
	return okA && okB && m+1 == n
}
