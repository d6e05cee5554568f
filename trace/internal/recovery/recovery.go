// Package recovery tells what each member of a Raft group holds, and what a recovery
// that keeps only one of them would drop. It is the part of tracecheck inspect that
// an operator reads before forcing a new cluster.
//
// A [Survey] replays each member's records into the log that they leave, and then
// gives a [Group] for each group. It needs only each member's own order, works the same
// for every store, and judges nothing. It keeps eight bytes for each entry.
//
// The safest member is the one that drops the fewest entries that a client may have been
// told of: those that are committed, or that a majority holds. Among equals it is one
// whose applied state does not differ, and then the one that would win an election. That
// rule alone would be wrong after a fork, in which the highest term may belong to the
// member that lost the entries.
//
// Start with this file. member.go replays and compares the logs.
package recovery

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// maxMembers bounds the groups that are compared, since each pair of members is.
const maxMembers = record.MaxAcceptors

// A Group is the members of one Raft group.
type Group struct {
	Name    string    `json:"group"`
	Members []*Member `json:"members"`
	// Safest is the member to keep, or "" if fewer than two can be compared.
	Safest string `json:"safest,omitempty"`
	// Fork is the lowest index at which two members hold different entries, if any.
	Fork *uint64 `json:"fork,omitempty"`
	// Absent are the voters of the safest member that have no log.
	Absent []string `json:"absent,omitempty"`
	// AboveCommit is the first index of the safest member above its own commit index, if
	// it is etcd's and has one. etcd can drop those entries when it forces a new cluster.
	AboveCommit *uint64 `json:"aboveCommit,omitempty"`
}

// A Member is what one node holds. What its records do not tell is left out.
type Member struct {
	Name     string   `json:"name"`
	Log      *Range   `json:"log,omitempty"`
	LastTerm string   `json:"lastTerm,omitempty"` // of its last entry
	Term     string   `json:"term,omitempty"`
	Commit   *uint64  `json:"commit,omitempty"`
	Voters   []string `json:"voters,omitempty"`
	Outgoing []string `json:"outgoing,omitempty"`
	// Drops are the entries of others that keeping only this member would drop.
	Drops []Drop `json:"drops"`
	// Uncompared are the members that share no index with it, so that Drops may lack theirs.
	Uncompared []string `json:"uncompared,omitempty"`
	// Difference says how its applied state departs from the others', if its store tells.
	Difference string `json:"difference,omitempty"`
}

// A Range is the indexes from one to another, with both.
type Range struct {
	From uint64 `json:"from"`
	To   uint64 `json:"to"`
}

// Count returns the number of indexes.
func (r Range) Count() uint64 { return r.To - r.From + 1 }

// A Drop is entries that the same members hold.
type Drop struct {
	Range
	Holders  []string `json:"holders"`
	Standing Standing `json:"standing"`
}

// A Standing says whether a client may have been told of an entry.
type Standing string

// The standings.
const (
	Committed   Standing = "committed"
	OnAMajority Standing = "majority" // no Commit shows it, but a majority holds it
	OnAMinority Standing = "minority"
)

// AtRisk counts the dropped entries that a client may have been told of.
func (m *Member) AtRisk() (count uint64) {
	for _, d := range m.Drops {
		if d.Standing != OnAMinority {
			count += d.Count()
		}
	}
	return count
}

// A Survey gathers the records of a run. The zero value has none.
type Survey struct {
	groups map[string]*group
}

type group struct {
	settings record.Settings // of its headers
	members  map[string]*member
}

// Add takes in a header or a step. It passes over those that are not about Raft's storage.
func (s *Survey) Add(rec *record.Record) {
	switch rec.Action {
	case record.Header:
		g := s.group(rec.Group)
		g.settings = g.settings.Over(*rec.Settings)
	case record.Term, record.Append, record.Commit, record.Snapshot, record.Wipe:
		g := s.group(rec.Group)
		m := g.members[rec.Acceptor]
		if m == nil {
			m = &member{name: strings.Clone(rec.Acceptor)}
			g.members[m.name] = m
		}
		m.add(rec)
	case record.Checksum:
		if m := s.group(rec.Group).members[rec.Acceptor]; m != nil && rec.Raft != nil {
			m.difference = rec.Raft.Difference
		}
	}
}

func (s *Survey) group(name string) *group {
	if s.groups == nil {
		s.groups = map[string]*group{}
	}
	if s.groups[name] == nil {
		s.groups[strings.Clone(name)] = &group{members: map[string]*member{}}
	}
	return s.groups[name]
}

// Groups compares the members of each group, by name. The settings beat those of headers.
func (s *Survey) Groups(settings record.Settings) (groups []*Group) {
	for _, name := range slices.Sorted(maps.Keys(s.groups)) {
		g := s.groups[name]
		if len(g.members) == 0 {
			continue
		}
		c := comparison{settings: settings.Over(g.settings).Over(s.group("").settings)}
		c.members = slices.SortedFunc(maps.Values(g.members), func(a, b *member) int { return cmp.Compare(a.name, b.name) })
		groups = append(groups, c.group(name))
	}
	return groups
}

// A comparison is of the members of one group, which it knows by their places.
type comparison struct {
	settings record.Settings
	members  []*member
	overlaps [][]overlap
}

func (c *comparison) group(name string) *Group {
	g := &Group{Name: name}
	for _, m := range c.members {
		g.Members = append(g.Members, c.describe(m))
	}
	if len(c.members) < 2 || len(c.members) > maxMembers {
		return g
	}
	for _, a := range c.members {
		var row []overlap
		for _, b := range c.members {
			o := overlapOf(a, b, c.settings.Bootstrap)
			if o.forks && (g.Fork == nil || o.end < *g.Fork) {
				g.Fork = &o.end
			}
			row = append(row, o)
		}
		c.overlaps = append(c.overlaps, row)
	}
	safest := -1
	for i, m := range c.members {
		g.Members[i].Drops = c.drops(i)
		if m.end() == 0 {
			continue
		}
		g.Members[i].Uncompared = c.uncompared(i)
		if safest < 0 || c.isSafer(g, i, safest) {
			safest = i
		}
	}
	if safest >= 0 {
		c.recommend(g, safest)
	}
	return g
}

func (c *comparison) describe(m *member) *Member {
	voters := m.votersAt(max(m.end(), m.committed), c.settings.Acceptors)
	d := &Member{Name: m.name, Voters: slices.Sorted(slices.Values(voters.Voters)), Outgoing: voters.Outgoing, Drops: []Drop{}, Difference: m.difference}
	if m.end() > 0 {
		d.Log = &Range{m.runs[0].first, m.end() - 1}
		d.LastTerm = m.lastTerm().String()
	}
	if !m.term.IsNone() {
		d.Term = m.term.String()
	}
	if m.committed > 0 {
		d.Commit = new(m.committed - 1)
	}
	return d
}

func (c *comparison) recommend(g *Group, safest int) {
	m := c.members[safest]
	g.Safest = m.name
	if c.settings.Reconfigure == record.OnApply && m.committed > 0 && m.committed < m.end() {
		g.AboveCommit = new(m.committed)
	}
	for _, name := range g.Members[safest].Voters {
		if !slices.ContainsFunc(c.members, func(other *member) bool { return other.name == name }) {
			g.Absent = append(g.Absent, name)
		}
	}
}

func (c *comparison) isSafer(g *Group, i, j int) bool {
	a, b := g.Members[i], g.Members[j]
	if a.AtRisk() == b.AtRisk() && (a.Difference == "") != (b.Difference == "") {
		return a.Difference == ""
	}
	if order := cmp.Or(cmp.Compare(b.AtRisk(), a.AtRisk()), compareEnds(c.members[i], c.members[j])); order != 0 {
		return order > 0
	}
	return slices.Contains(a.Voters, a.Name) && !slices.Contains(b.Voters, b.Name) // a voter before a learner
}

func (c *comparison) uncompared(with int) (names []string) {
	for i, m := range c.members {
		if m.end() > 0 && !c.overlaps[with][i].compared {
			names = append(names, m.name)
		}
	}
	return names
}

// drops returns the entries that one member lacks, each under the first of its holders.
func (c *comparison) drops(kept int) []Drop {
	drops := []Drop{}
	for i, m := range c.members {
		from := c.overlaps[kept][i].end
		if from == 0 && m.end() > 0 {
			from = min(m.runs[0].first, 1)
		}
		for from < m.end() {
			d, firstHolder := c.stretch(i, from)
			from = d.To + 1
			if firstHolder != i {
				continue
			}
			if n := len(drops) - 1; n >= 0 && drops[n].To+1 == d.From && drops[n].Standing == d.Standing && slices.Equal(drops[n].Holders, d.Holders) {
				drops[n].To = d.To
			} else {
				drops = append(drops, d)
			}
		}
	}
	slices.SortStableFunc(drops, func(a, b Drop) int { return cmp.Compare(a.From, b.From) })
	return drops
}

// stretch returns a member's entries from an index on, for as long as their holders,
// their standing and their voters stay the same.
func (c *comparison) stretch(of int, from uint64) (d Drop, firstHolder int) {
	m := c.members[of]
	end := m.end()
	firstHolder = of
	d.Standing = OnAMinority
	for i, other := range c.members {
		shared := c.overlaps[of][i].end
		if shared <= from {
			continue
		}
		d.Holders = append(d.Holders, other.name)
		firstHolder = min(firstHolder, i)
		end = min(end, shared)
		if other.committed > from {
			d.Standing = Committed
			end = min(end, other.committed)
		}
	}
	if next := m.changesUpTo(from); next < len(m.changes) {
		end = min(end, m.changes[next].index)
	}
	if d.Standing != Committed && c.isMajority(d.Holders, m.votersAt(from, c.settings.Acceptors).Voters) {
		d.Standing = OnAMajority
	}
	d.Range = Range{from, end - 1}
	return d, firstHolder
}

// isMajority takes the members for the voters if those are not known.
func (c *comparison) isMajority(holders, voters []string) bool {
	if voters == nil {
		return 2*len(holders) > len(c.members)
	}
	count := 0
	for _, name := range voters {
		if slices.Contains(holders, name) {
			count++
		}
	}
	return 2*count > len(voters)
}
