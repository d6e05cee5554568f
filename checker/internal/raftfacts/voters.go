package raftfacts

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A configuration is the voters from one point of a branch of the log. Where they
// are not known, it is nil or has none.
type configuration struct {
	trace.RaftDetail
	// The first configuration may have quorums other than the majorities.
	electing, committing spec.Quorums

	change   *entry         // that began it; nil at the start of the log or at a snapshot
	previous *configuration // nil if it is not known; the first one is its own
	next     *entry         // the committed change that ended it, if any
}

func (c *configuration) isKnown() bool { return c != nil && c.Voters != nil }

// firstConfiguration returns the voters at the root.
func (f *Facts) firstConfiguration() *configuration {
	c := &configuration{}
	c.previous = c
	g := f.group
	switch {
	case g.First != nil && !g.Inferred:
		c.Voters, c.electing, c.committing = g.Acceptors, g.First.Phase1, g.First.Phase2
	case f.bootstrapVoters != nil:
		c.RaftDetail = *f.bootstrapVoters
	case g.First != nil && !f.hasChanges: // otherwise some that logged have joined later
		c.Voters, c.electing, c.committing = g.Acceptors, g.First.Phase1, g.First.Phase2
	}
	return c
}

// before returns the configuration after the last change below e.
func (e *entry) before() *configuration {
	switch {
	case e.parent == nil:
		return nil
	case e.rare != nil && e.rare.forcedBefore != nil:
		return e.rare.forcedBefore
	}
	return e.parent.after
}

// deriveConfiguration sets e.after, once the parent of e has its own.
func (f *Facts) deriveConfiguration(e *entry) {
	e.after = e.before()
	if e.rare == nil {
		return
	}
	if change := e.change(); change != nil {
		e.after = &configuration{RaftDetail: *change, change: e, previous: e.before()}
		if e.isCommitted() && e.before() != nil {
			e.before().next = e
		}
	}
	for _, stated := range forcedLast(e.rare.snapshotVoters) {
		switch {
		case e.after.isKnown():
			if !sameVoters(&e.after.RaftDetail, stated.RaftDetail) && !f.excuseRecovery(e, stated) {
				f.foundOtherVoters(stated, e, &e.after.RaftDetail)
			}
		case e.change() != nil:
			e.after.RaftDetail = *stated.RaftDetail
		default:
			e.after = &configuration{RaftDetail: *stated.RaftDetail}
		}
	}
}

func sameVoters(a, b *trace.RaftDetail) bool {
	return sameNames(a.Voters, b.Voters) && sameNames(a.Outgoing, b.Outgoing)
}

func sameNames(a, b []string) bool { return len(a) == len(b) && countIn(a, isAmong(b)) == len(a) }

// A nodeSet tells its members by their names.
type nodeSet func(name string) bool

func isAmong(names []string) nodeSet {
	return func(name string) bool { return slices.Contains(names, name) }
}

func (s nodeSet) complement() nodeSet { return func(name string) bool { return !s(name) } }

func countIn(names []string, set nodeSet) (count int) {
	for _, name := range names {
		if set(name) {
			count++
		}
	}
	return count
}

func (c *configuration) canCommit(set nodeSet) bool { return c.hasQuorum(c.committing, set) }

func (c *configuration) canElect(set nodeSet) bool { return c.hasQuorum(c.electing, set) }

func (c *configuration) hasQuorum(q spec.Quorums, set nodeSet) bool {
	if len(q.Sets) > 0 {
		return slices.ContainsFunc(q.Sets, func(quorum []string) bool { return countIn(quorum, set) == len(quorum) })
	}
	if len(c.Outgoing) > 0 && countIn(c.Outgoing, set) <= len(c.Outgoing)/2 {
		return false
	}
	return countIn(c.Voters, set) >= q.Threshold(len(c.Voters))
}

// members returns the nodes of some configurations, each once.
func members(all ...*configuration) []string {
	var names []string
	for _, c := range all {
		if c != nil {
			names = slices.Concat(names, c.Voters, c.Outgoing)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// disjointQuorums returns a quorum of each configuration such that the two share
// no node, if there are any.
func disjointQuorums(a, b *configuration) (ofA, ofB []string, found bool) {
	const mostToSearch = 16
	for _, x := range [][]string{a.Voters, a.Outgoing} {
		for _, y := range [][]string{b.Voters, b.Outgoing} {
			union := len(x) + len(y) - countIn(x, isAmong(y))
			if len(x) > 0 && len(y) > 0 && len(x)/2+1+len(y)/2+1 > union {
				return nil, nil, false // the majorities of these two halves always meet
			}
		}
	}
	// Nodes of one configuration alone serve it, so only the shared ones have to be dealt out.
	inA, inB := members(a), members(b)
	shared := slices.DeleteFunc(slices.Clone(inA), isAmong(inB).complement())
	for deal := range 1 << min(len(shared), mostToSearch) {
		servesA := nodeSet(func(name string) bool {
			place := slices.Index(shared, name)
			switch {
			case place < 0:
				return slices.Contains(inA, name)
			case len(shared) > mostToSearch: // which finds every gap between two plain configurations
				return place < deal
			}
			return deal>>place&1 == 1
		})
		if a.canCommit(servesA) && b.canElect(servesA.complement()) {
			return slices.DeleteFunc(inA, servesA.complement()), slices.DeleteFunc(inB, servesA), true
		}
	}
	return nil, nil, false
}

// describeVoters names the voters in a sentence.
func describeVoters(d *trace.RaftDetail) string {
	text := "{" + strings.Join(slices.Sorted(slices.Values(d.Voters)), ", ") + "}"
	if len(d.Outgoing) > 0 {
		text += " jointly with {" + strings.Join(slices.Sorted(slices.Values(d.Outgoing)), ", ") + "}"
	}
	return text
}

// describeNodes names some nodes in a sentence.
func describeNodes(names []string) string {
	if len(names) == 0 {
		return "no node"
	}
	return prose.Plural(len(names), "node") + " " + prose.List(names)
}

func (f *Facts) appliesChangesLate() bool {
	return cmp.Or(f.group.Reconfigure, trace.OnAppend) == trace.OnApply
}
