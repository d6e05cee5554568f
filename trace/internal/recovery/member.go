package recovery

import (
	"cmp"
	"hash/maphash"
	"math"
	"slices"
	"sort"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// A member is what one node's storage holds after the records so far.
type member struct {
	name      string
	term      spec.Ballot
	committed uint64 // the index after the highest that it has committed
	runs      []run  // its log, which may have holes
	changes   []change

	difference string // how its applied state is wrong, if its store tells
}

// A run is consecutive entries of one term, and has at least one.
type run struct {
	first   uint64
	term    spec.Ballot
	digests []uint64 // of their values; 0 if only a snapshot shows the entry
}

func (r *run) end() uint64 { return r.first + uint64(len(r.digests)) }

// A change gives the voters from an index on.
type change struct {
	index uint64
	*record.RaftDetail
}

var seed = maphash.MakeSeed()

func (m *member) add(rec *record.Record) {
	if rec.Index == math.MaxUint64 { // there is no index after it to end a range
		return
	}
	if m.term.IsNone() || m.term.Less(rec.Ballot) {
		m.term = rec.Ballot
	}
	switch rec.Action {
	case record.Append:
		m.put(rec, maphash.String(seed, string(rec.Value))|1)
		if rec.IsChange() {
			m.changes = append(m.changes, change{rec.Index, rec.Raft})
		}
	case record.Commit:
		m.committed = max(m.committed, rec.Index+1)
	case record.Snapshot:
		m.addSnapshot(rec)
	case record.Wipe:
		*m = member{name: m.name}
	}
}

// put makes an entry the last of the log.
func (m *member) put(rec *record.Record, digest uint64) {
	m.truncate(rec.Index)
	if len(m.runs) == 0 || m.end() != rec.Index || m.lastTerm() != rec.Ballot {
		m.runs = append(m.runs, run{first: rec.Index, term: rec.Ballot})
	}
	last := &m.runs[len(m.runs)-1]
	last.digests = append(last.digests, digest)
}

// truncate drops the entries from an index on.
func (m *member) truncate(index uint64) {
	for len(m.runs) > 0 && m.runs[len(m.runs)-1].first >= index {
		m.runs = m.runs[:len(m.runs)-1]
	}
	if m.end() > index {
		last := &m.runs[len(m.runs)-1]
		last.digests = last.digests[:index-last.first]
	}
	for len(m.changes) > 0 && m.changes[len(m.changes)-1].index >= index {
		m.changes = m.changes[:len(m.changes)-1]
	}
}

func (m *member) addSnapshot(rec *record.Record) {
	r := m.runFrom(rec.Index)
	isOvertaken := r != nil && r.first > rec.Index
	if rec.Index > 0 && !isOvertaken && (r == nil || r.term != rec.Ballot) {
		m.truncate(m.committed) // the snapshot may not follow from the others
		m.put(rec, 0)
	}
	m.committed = max(m.committed, rec.Index+1)
	if rec.Raft != nil && rec.Raft.Voters != nil {
		m.changes = slices.Insert(m.changes, m.changesUpTo(rec.Index), change{rec.Index, rec.Raft})
	}
}

// runFrom returns the run that has an index or else the next, or nil.
func (m *member) runFrom(index uint64) *run {
	i := sort.Search(len(m.runs), func(i int) bool { return m.runs[i].end() > index })
	if i == len(m.runs) {
		return nil
	}
	return &m.runs[i]
}

// end returns the index after the last entry, or 0 if there is none.
func (m *member) end() uint64 {
	if len(m.runs) == 0 {
		return 0
	}
	return m.runs[len(m.runs)-1].end()
}

func (m *member) lastTerm() spec.Ballot { return m.runs[len(m.runs)-1].term }

func (m *member) changesUpTo(index uint64) int {
	return sort.Search(len(m.changes), func(i int) bool { return m.changes[i].index > index })
}

// votersAt returns the configuration after an index. Its Voters are nil if it is not known.
func (m *member) votersAt(index uint64, first []string) record.RaftDetail {
	if count := m.changesUpTo(index); count > 0 {
		return *m.changes[count-1].RaftDetail
	}
	return record.RaftDetail{Voters: first}
}

// compareEnds orders two logs that have entries as an election does.
func compareEnds(a, b *member) int {
	return cmp.Or(a.lastTerm().Compare(b.lastTerm()), cmp.Compare(a.end(), b.end()))
}

// An overlap is how far two logs are the same.
type overlap struct {
	end      uint64 // the first index that they do not share
	forks    bool   // both go on from there, and differ
	compared bool   // both show some index
}

// overlapOf compares two logs above the preloaded indexes. What one of them has
// compacted is taken to be the same in the other, unless the terms rule that out.
func overlapOf(a, b *member, bootstrap uint64) overlap {
	o := overlap{end: min(a.end(), b.end())}
	index := uint64(0)
	if bootstrap > 0 {
		index = bootstrap + 1
		o.compared = o.end <= index
	}
	for index < o.end {
		early, late := a.runFrom(index), b.runFrom(index)
		if late.first < early.first {
			early, late = late, early
		}
		index = max(index, early.first)
		if index < late.first {
			if late.term.Less(early.term) { // terms never fall along one log
				return overlap{end: index, forks: true, compared: true}
			}
			index = min(late.first, early.end())
			continue
		}
		o.compared = true
		for ; index < min(early.end(), late.end()); index++ {
			x, y := early.digests[index-early.first], late.digests[index-late.first]
			if early.term != late.term || x != y && x != 0 && y != 0 {
				return overlap{end: index, forks: true, compared: true}
			}
		}
	}
	return o
}
