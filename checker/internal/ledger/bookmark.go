package ledger

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec"
)

// A bookmark saves a scan from starting at the bottom. It says that under some
// maxBal, every round below upTo permits a value. Raising maxBal keeps that
// true. Lowering it spoils only the part above the new value, and only for as
// long as it stays low, so an illegal step costs no rescan afterwards.
type bookmark struct {
	lens   Lens
	value  spec.Value
	upTo   Bal
	maxBal []Bal
	sunk   Set // bookmarks made while different members were lowered are kept apart
}

// skipAhead returns the highest ballot, at least from, below which every round
// is known to permit v.
func (in *Instance) skipAhead(l Lens, maxBal []Bal, v spec.Value, from Bal) Bal {
	for i := range in.marks {
		m := &in.marks[i]
		if !in.Less(from, m.upTo) || m.value != anyValue && (m.value != v || m.lens.Voting != l.Voting) {
			continue
		}
		valid := m.upTo
		for a, now := range maxBal {
			if in.Less(now, m.maxBal[a]) && in.Less(now, valid) {
				valid = now
			}
		}
		from = in.Max(from, valid)
	}
	return from
}

// mark notes that every round below upTo permits v. The newest bookmark comes
// first, and the oldest makes room.
func (in *Instance) mark(l Lens, maxBal []Bal, v spec.Value, upTo Bal) {
	var sunk Set
	if in.odd != nil {
		sunk = in.odd.sunk
	}
	i := slices.IndexFunc(in.marks, func(m bookmark) bool {
		return m.lens == l && m.sunk == sunk && (m.value == anyValue) == (v == anyValue)
	})
	if i < 0 {
		if len(in.marks) < 2*len(in.Members)+8 {
			in.marks = append(in.marks, bookmark{})
		}
		i = len(in.marks) - 1
	}
	m := bookmark{l, v, upTo, append(in.marks[i].maxBal[:0], maxBal...), sunk}
	copy(in.marks[1:], in.marks[:i])
	in.marks[0] = m
}

// recheckMarks keeps the bookmarks true after a vote in r.
func (in *Instance) recheckMarks(r *round) {
	for i := range in.marks {
		m := &in.marks[i]
		if in.Less(r.ballot, m.upTo) && !in.Phase1.In(in.clearing(m.lens, m.maxBal, r, m.value)) {
			m.upTo = r.ballot
		}
	}
}
