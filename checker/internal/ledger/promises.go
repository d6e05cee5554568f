package ledger

import (
	"slices"
	"sort"
)

// A lift is a promise that covers the instances numbered from and above.
type lift struct {
	from   uint64
	ballot Bal
	at     Pos
	serial uint64 // among the group's lifts
}

// lifts are one acceptor's promises over many instances. They are not applied
// when they are made: an instance catches up when it is next used.
type lifts struct {
	stairs []lift // ascending in both from and ballot
	recent []lift // in the order made, less those that the next one outdoes
}

func (l *lifts) add(t *Ballots, p lift) {
	outdone := func(q *lift) bool { return q.from >= p.from && !t.Less(p.ballot, q.ballot) }
	for len(l.recent) > 0 && outdone(&l.recent[len(l.recent)-1]) {
		l.recent = l.recent[:len(l.recent)-1]
	}
	l.recent = append(l.recent, p)

	start := l.covering(p.from)
	if start > 0 && !t.Less(l.stairs[start-1].ballot, p.ballot) {
		return
	}
	if start > 0 && l.stairs[start-1].from == p.from {
		start--
	}
	end := start
	for end < len(l.stairs) && outdone(&l.stairs[end]) {
		end++
	}
	if end == start+1 {
		l.stairs[start] = p
	} else {
		l.stairs = slices.Replace(l.stairs, start, end, p)
	}
}

// covering returns how many stairs cover instance n. The last is the highest.
func (l *lifts) covering(n uint64) int {
	if count := len(l.stairs); count == 0 || l.stairs[count-1].from <= n {
		return count
	}
	return sort.Search(len(l.stairs), func(i int) bool { return l.stairs[i].from > n })
}

// since returns the highest lift of instance n after a serial number. None is
// higher than limit.
func (l *lifts) since(t *Ballots, n, serial uint64, limit Bal) (best lift) {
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
	in.roster.lifts[a].add(&g.Ballots, lift{from, b, at, g.serial})
}

// catchUp applies the lifts made since the instance was last used.
func (g *Group) catchUp(in *Instance) {
	for a, l := range in.roster.lifts {
		count := l.covering(in.number)
		if count == 0 {
			continue
		}
		p := &l.stairs[count-1]
		if in.odd != nil && in.odd.lowered.Has(a) { // the earlier ones have been overruled
			p = new(l.since(&g.Ballots, in.number, in.serial, p.ballot))
		}
		if in.Less(in.MaxBal[a], p.ballot) {
			in.MaxBal[a], in.SetAt[a] = p.ballot, p.at
			in.lifted |= Only(a)
			if in.Behind != 0 {
				in.compare(a)
			}
		}
	}
	in.serial = g.serial
}
