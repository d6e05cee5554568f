package ledger

import (
	"math"
	"math/bits"

	"github.com/tracecheck/tracecheck/spec"
)

// A Bal is a ballot in one word. Equal ballots of one [Ballots] are ==.
type Bal uint64

const (
	// None is -1.
	None Bal = 0
	// Unbounded is above every ballot.
	Unbounded Bal = math.MaxUint64

	// A Bal below tabled is its number plus one. The others index a table.
	tabled Bal = 1 << 63
)

// Ballots turns ballots into words and back. The zero value is ready to use.
type Ballots struct {
	table []spec.Ballot
	index map[spec.Ballot]Bal
}

// Of returns the word for b, which must be valid or -1.
func (t *Ballots) Of(b spec.Ballot) Bal {
	if n, ok := b.Nat(); ok && n < uint64(tabled-1) {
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
		word = tabled + Bal(len(t.table))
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
	case b < tabled:
		return spec.Nat(uint64(b - 1))
	}
	return t.table[b-tabled]
}

// Less reports whether a < b.
func (t *Ballots) Less(a, b Bal) bool {
	if a&b < tabled {
		return a < b
	}
	return t.lessTabled(a, b)
}

func (t *Ballots) lessTabled(a, b Bal) bool {
	if a == Unbounded || b == Unbounded {
		return a < b
	}
	return t.table[a-tabled].Less(t.table[b-tabled])
}

// Max returns the higher of a and b.
func (t *Ballots) Max(a, b Bal) Bal {
	if t.Less(a, b) {
		return b
	}
	return a
}

// below returns the places in some ballots of those that are below b.
func (t *Ballots) below(ballots []Bal, b Bal) (s Set) {
	if b >= tabled {
		for a, m := range ballots {
			if t.Less(m, b) {
				s |= Only(a)
			}
		}
		return s
	}
	for a, m := range ballots { // which members lag is anyone's guess, so this has no branch
		_, less := bits.Sub64(uint64(m), uint64(b), 0)
		s |= Set(less) << (a & 63)
	}
	return s
}

// passed returns the places in some ballots of those that are above c.
func (t *Ballots) passed(ballots []Bal, c Bal) (s Set) {
	if c < tabled-1 {
		return firstOf(len(ballots)) &^ t.below(ballots, c+1)
	}
	for a, m := range ballots {
		if t.Less(c, m) {
			s |= Only(a)
		}
	}
	return s
}

// adjacent reports whether no ballot lies between a and b. Between two tuples
// there is taken to be one.
func (t *Ballots) adjacent(a, b Bal) bool {
	m, okA := t.Ballot(a).Nat()
	n, okB := t.Ballot(b).Nat()
	return okA && okB && m+1 == n
}
