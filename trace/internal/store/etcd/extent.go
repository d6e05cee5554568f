package etcd

import (
	"fmt"
	"slices"
	"strings"
)

// describeExtent says which dbs differ from the suspect's, and by how much. It
// returns "" if none does.
func describeExtent(walks []*walk, suspect int) string {
	var opponents []int
	var theirs, ours []string
	for i, w := range walks {
		if differ(walks, i, suspect) {
			opponents = append(opponents, i)
			theirs = append(theirs, w.name)
		} else {
			ours = append(ours, w.name)
		}
	}
	if len(opponents) == 0 {
		return ""
	}
	divided := slices.ContainsFunc(opponents, func(i int) bool {
		return slices.ContainsFunc(opponents, func(j int) bool { return differ(walks, i, j) })
	})
	s, other := walks[suspect], walks[opponents[0]]
	sides := fmt.Sprintf("%s differs from %s, and no majority shows which is right.", s.name, strings.Join(theirs, " and "))
	switch {
	case divided || len(theirs) <= len(ours):
	case len(ours) == 1:
		sides = fmt.Sprintf("%s is the odd one out: %s agree.", s.name, strings.Join(theirs, " and "))
	default:
		sides = fmt.Sprintf("%s are in the minority: %s agree.", strings.Join(ours, " and "), strings.Join(theirs, " and "))
	}
	ends := fmt.Sprintf("%s is at revision %d, and %s at %d", s.name, s.current, other.name, other.current)
	_, differing := countRevisions(s.backend, other.backend)
	switch differing {
	case 0:
		return fmt.Sprintf("%s %s.", sides, ends)
	case 1:
		return fmt.Sprintf("%s %s; of the revisions that both have reached, 1 differs.", sides, ends)
	}
	return fmt.Sprintf("%s %s; of the revisions that both have reached, %d differ.", sides, ends, differing)
}

// countRevisions returns how many changes two dbs share, and how many revisions differ.
// One that a db lacks counts only if it has reached it, and has not compacted it.
func countRevisions(a, b *backend) (shared, differing int) {
	walks := []*walk{startWalk(&state{backend: a}), startWalk(&state{backend: b})}
	var counted uint64 // the last revision that differs
	for at, ok := lowestRevision(walks); ok && at.main <= min(a.current, b.current); at, ok = lowestRevision(walks) {
		inBoth := walks[0].isAt(at) && walks[1].isAt(at)
		switch {
		case inBoth && walks[0].change.equal(&walks[1].change):
			shared++
		case at.main != counted && (inBoth || at.main > max(a.compacted, b.compacted)):
			differing++
			counted = at.main
		}
		advancePast(walks, at)
	}
	return shared, differing
}
