package ledger

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec"
)

// A scanResult is a cached result of [Instance.scan], which saves later scans
// from starting at the lowest round. It records that, under the maxBal that it
// holds, every round below upTo permits its value.
//
// That stays true when a member's maxBal rises. If an illegal step lowers one to
// m, it stays true of the rounds below m, and is true of the rest again once the
// member has caught up. So an illegal step causes no rescan afterwards.
type scanResult struct {
	lens     Lens
	value    spec.Value
	upTo     Bal
	maxBal   []Bal
	stillLow Set // the members that were lowered at the time; a result replaces only one with the same set
}

// skipAhead returns the highest ballot, at least from, below which every round
// is known to permit v.
func (in *Instance) skipAhead(l Lens, maxBal []Bal, v spec.Value, from Bal) Bal {
	for i := range in.scans {
		cached := &in.scans[i]
		if !in.Less(from, cached.upTo) {
			continue
		}
		// A result for anyValue holds for every value, through either lens.
		if cached.value != anyValue && (cached.value != v || cached.lens.Voting != l.Voting) {
			continue
		}
		valid := cached.upTo
		for a, now := range maxBal {
			if in.Less(now, cached.maxBal[a]) && in.Less(now, valid) {
				valid = now
			}
		}
		from = in.Max(from, valid)
	}
	return from
}

// rememberScan caches that every round below upTo permits v. The new result goes
// first. It replaces one of the same kind, or else the oldest if the cache is full.
func (in *Instance) rememberScan(l Lens, maxBal []Bal, v spec.Value, upTo Bal) {
	var stillLow Set
	if in.illegal != nil {
		stillLow = in.illegal.stillLow
	}
	i := slices.IndexFunc(in.scans, func(cached scanResult) bool {
		return cached.lens == l && cached.stillLow == stillLow && (cached.value == anyValue) == (v == anyValue)
	})
	if i < 0 {
		if len(in.scans) < 2*len(in.Members)+8 {
			in.scans = append(in.scans, scanResult{})
		}
		i = len(in.scans) - 1
	}
	cached := scanResult{l, v, upTo, append(in.scans[i].maxBal[:0], maxBal...), stillLow}
	copy(in.scans[1:], in.scans[:i])
	in.scans[0] = cached
}

// recheckScans keeps the cached results true after a vote in r.
func (in *Instance) recheckScans(r *round) {
	for i := range in.scans {
		cached := &in.scans[i]
		if in.Less(r.ballot, cached.upTo) && !in.Phase1.In(in.clearing(cached.lens, cached.maxBal, r, cached.value)) {
			cached.upTo = r.ballot
		}
	}
}
