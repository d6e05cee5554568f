package ledger

import (
	"slices"
	"sort"
)

// A rangePromise is a promise that covers the instances numbered from and above.
type rangePromise struct {
	from   uint64
	ballot Bal
	at     Pos
	serial uint64 // its number among the group's range promises
}

// rangePromises are one acceptor's promises over many instances. They are not
// applied when they are made, but to each instance when it is next used.
//
// One promise supersedes another if it covers all of the other's instances with
// a ballot that is at least as high.
type rangePromises struct {
	effective []rangePromise // those that none supersedes, ascending in both from and ballot
	recent    []rangePromise // in the order made, without those that the next one supersedes
}

func (l *rangePromises) add(t *Ballots, p rangePromise) {
	superseded := func(q *rangePromise) bool { return q.from >= p.from && !t.Less(p.ballot, q.ballot) }
	for len(l.recent) > 0 && superseded(&l.recent[len(l.recent)-1]) {
		l.recent = l.recent[:len(l.recent)-1]
	}
	l.recent = append(l.recent, p)

	start := l.covering(p.from)
	if start > 0 && !t.Less(l.effective[start-1].ballot, p.ballot) {
		return
	}
	if start > 0 && l.effective[start-1].from == p.from {
		start--
	}
	end := start
	for end < len(l.effective) && superseded(&l.effective[end]) {
		end++
	}
	if end == start+1 {
		l.effective[start] = p
	} else {
		l.effective = slices.Replace(l.effective, start, end, p)
	}
}

// covering returns how many of the effective promises cover instance n. They are
// the first ones, and the last of them has the highest ballot.
func (l *rangePromises) covering(n uint64) int {
	if count := len(l.effective); count == 0 || l.effective[count-1].from <= n {
		return count
	}
	return sort.Search(len(l.effective), func(i int) bool { return l.effective[i].from > n })
}

// since returns the highest promise that covers instance n and was made after a
// serial number. The caller knows that none is above limit, so the search stops there.
func (l *rangePromises) since(t *Ballots, n, serial uint64, limit Bal) (best rangePromise) {
	for i := len(l.recent) - 1; i >= 0 && l.recent[i].serial > serial && best.ballot != limit; i-- {
		if p := l.recent[i]; p.from <= n && t.Less(best.ballot, p.ballot) {
			best = p
		}
	}
	return best
}

// Lift raises the maxBal of member a of an instance to at least b in every
// named instance numbered from and above, those not yet seen too. An instance
// whose name is no number counts as 0.
func (g *Group) Lift(in *Instance, a int, from uint64, b Bal, at Pos) {
	g.serial++
	in.membership.promises[a].add(&g.Ballots, rangePromise{from, b, at, g.serial})
}

// applyPromises applies the range promises made since the instance was last used.
func (g *Group) applyPromises(in *Instance) {
	for a, l := range in.membership.promises {
		count := l.covering(in.number)
		if count == 0 {
			continue
		}
		p := &l.effective[count-1]
		if in.illegal != nil && in.illegal.lowered.Has(a) {
			// An illegal step lowered this maxBal, which overruled the promises before it.
			p = new(l.since(&g.Ballots, in.number, in.serial, p.ballot))
		}
		if in.Less(in.MaxBal[a], p.ballot) {
			in.MaxBal[a], in.SetAt[a] = p.ballot, p.at
			in.fromRange |= Only(a)
			if in.Behind != 0 {
				in.updateBehind(a)
			}
		}
	}
	in.serial = g.serial
}
