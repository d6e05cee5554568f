package etcd

import (
	"fmt"

	"github.com/tracecheck/tracecheck/trace/internal/store/boltfile"
)

// A difference is a revision at which a db departs from another, or from its WAL.
type difference struct {
	revision uint64
	key      string
	index    uint64 // an index that both sides have applied
	// before and after are the words on either side of the revision, in a sentence
	// whose subject is the member.
	before, after string
}

func differenceAt(c *keyChange, index uint64, before, after string) *difference {
	return &difference{revision: c.main, key: string(c.key), index: index, before: before, after: after}
}

// compareWithLog looks for a put in the db that no entry of the WAL asks for. It
// counts only between two that are asked for. One at the end may come from a torn
// copy, and one at the start from a db that the member was seeded with.
func (s *state) compareWithLog() {
	after, last, ok := s.puts.revisionsIn(s.backend)
	if !ok {
		s.doubt("the db has fewer revisions than the entries that it has applied would make")
		return
	}
	var unlogged *difference
	anchored := false
	for key, stored := range s.db.All(keyBucket) {
		c, _ := parseKeyChange(key, stored)
		switch {
		case c.main <= after || c.main > last || c.deleted || c.key == nil:
		case !s.puts.mayHaveMade(&c):
			if unlogged == nil {
				unlogged = differenceAt(&c, s.applied, "holds a write at", "that no entry in its own WAL asks for")
			}
		case unlogged == nil:
			anchored = true
		case anchored:
			s.difference = unlogged
			return
		}
	}
	if unlogged != nil {
		s.unlogged = unlogged.revision
	}
}

// A walk is the place of one db in the comparison of all.
type walk struct {
	*state
	cursor *boltfile.Cursor
	change keyChange
	done   bool
	// against has, for each other db, what this one holds and that one does not.
	against []mismatch
}

func startWalk(s *state) *walk {
	w := &walk{state: s, cursor: s.db.Cursor(keyBucket)}
	w.advance()
	return w
}

func advancePast(walks []*walk, at revision) {
	for _, w := range walks {
		if w.isAt(at) {
			w.advance()
		}
	}
}

func (w *walk) advance() {
	key, stored := w.cursor.Next()
	w.done = key == nil
	w.change, _ = parseKeyChange(key, stored)
}

// A mismatch is what one db holds and another, the suspect, does not.
type mismatch struct {
	first *difference // worded as the suspect's
	// dropped has the changes that the suspect may have compacted, by the hash of
	// their keys. That was right only if a later change to the key follows.
	dropped map[uint64]revision
	beyond  bool // the walk has passed the suspect's last revision
}

// compareStates goes through all the dbs side by side. It gives a difference to
// each member that differs from at least as many others as they do.
func compareStates(states []*state) {
	walks := make([]*walk, len(states))
	for i, s := range states {
		walks[i] = startWalk(s)
		walks[i].against = make([]mismatch, len(states))
	}
	for at, ok := lowestRevision(walks); ok; at, ok = lowestRevision(walks) {
		for _, holder := range walks {
			for i, suspect := range walks {
				if holder.isAt(at) && suspect != holder && holder.against[i].first == nil {
					holder.against[i].compare(holder, suspect)
				}
			}
		}
		advancePast(walks, at)
	}
	for _, holder := range walks {
		for i, suspect := range walks {
			holder.against[i].settleDropped(holder.state, suspect.state)
		}
	}
	blame(walks)
	for i, w := range walks {
		if w.difference != nil {
			w.extent = describeExtent(walks, i)
		}
	}
}

func (w *walk) isAt(at revision) bool { return !w.done && w.change.revision == at }

func lowestRevision(walks []*walk) (lowest revision, ok bool) {
	for _, w := range walks {
		if !w.done && (!ok || w.change.compare(lowest) < 0) {
			lowest, ok = w.change.revision, true
		}
	}
	return lowest, ok
}

// compare judges the suspect by the change that holder is at.
func (m *mismatch) compare(holder, suspect *walk) {
	c := &holder.change
	index := min(holder.applied, suspect.applied)
	if len(m.dropped) > 0 && c.main <= suspect.compacted {
		delete(m.dropped, hashOfKey(c.key))
	}
	switch {
	case c.key == nil, m.beyond:
	case suspect.isAt(c.revision) && c.equal(&suspect.change):
	case suspect.isAt(c.revision):
		switch {
		case !suspect.isBackup && suspect.mayBeTorn(&suspect.change):
			suspect.doubt(fmt.Sprintf("the db's last revision, %d, differs from that of %s", c.main, holder.name))
		case holder.isBackup || !holder.mayBeTorn(c):
			m.first = differenceAt(&suspect.change, index, "holds another write at", "than "+holder.name+" does")
		}
	case c.main <= suspect.compacted:
		if !c.deleted && holder.current >= suspect.compacted {
			if m.dropped == nil {
				m.dropped = map[uint64]revision{}
			}
			m.dropped[hashOfKey(c.key)] = c.revision
		}
	case c.main < suspect.current:
		m.first = differenceAt(c, index, "lacks a write at", "that "+holder.name+" holds")
	default:
		m.beyond = true
		m.compareEnds(holder, suspect)
	}
}

// compareEnds judges a suspect whose revisions end before the one that holder is at.
func (m *mismatch) compareEnds(holder, suspect *walk) {
	c := &holder.change
	// A restore numbers the entries afresh, so the index of a backup may be too high.
	if suspect.applied < holder.applied || suspect.isBackup {
		return
	}
	// In a torn copy the index and the last revisions can be of different times.
	// But then the revisions are those of entries in the log.
	if suspect.puts == nil || suspect.puts.commit < suspect.applied || suspect.puts.mayHaveMade(c) || holder.mayBeAhead(c) {
		suspect.doubt(fmt.Sprintf("the db lacks revision %d, which %s holds with no more entries applied", c.main, holder.name))
		return
	}
	m.first = differenceAt(c, holder.applied, "lacks", "that "+holder.name+" holds, though it has applied as many entries")
}

// mayBeAhead reports whether c could be of an entry above the index that the db gives.
func (s *state) mayBeAhead(c *keyChange) bool {
	if s.puts == nil || s.puts.mayHaveMade(c) {
		return !s.isBackup
	}
	// The WAL may have been copied before the entry came. That explains nothing if
	// the member was restored from a backup, whose revisions no entry made.
	return !s.puts.restored
}

// settleDropped makes a difference of the first change that the suspect dropped
// although it was the last to its key.
func (m *mismatch) settleDropped(holder, suspect *state) {
	if m.first != nil || len(m.dropped) == 0 {
		return
	}
	for key, stored := range holder.db.All(keyBucket) {
		c, _ := parseKeyChange(key, stored)
		if at, ok := m.dropped[hashOfKey(c.key)]; ok && at == c.revision {
			m.first = differenceAt(&c, min(holder.applied, suspect.applied), "lacks a write at", "that "+holder.name+" holds, and that no compaction may drop")
			return
		}
	}
}

// differ reports whether either of two dbs holds something that the other should.
func differ(walks []*walk, i, j int) bool {
	return walks[i].against[j].first != nil || walks[j].against[i].first != nil
}

// blame gives each mismatch to the side that is more likely wrong: one that
// departs from its own WAL, or else the one that differs from more of the others.
func blame(walks []*walk) {
	weight := make([]int, len(walks))
	for i, w := range walks {
		if w.difference != nil || w.unlogged != 0 || w.skipped > w.compacted+1 {
			weight[i] = len(walks)
		}
		for j := range walks {
			if differ(walks, i, j) {
				weight[i]++
			}
		}
	}
	for i, suspect := range walks {
		for j, holder := range walks {
			found, mirrored := holder.against[i].first, suspect.against[j].first
			switch {
			case suspect.difference != nil:
			case found != nil && (weight[i] > weight[j] || weight[i] == weight[j] && (mirrored == nil || i > j)):
				suspect.difference = found
			case found == nil && mirrored != nil && weight[i] > weight[j]:
				suspect.difference = &difference{mirrored.revision, mirrored.key, mirrored.index, "holds a write at", "that " + holder.name + " should hold too, but lacks"}
			}
		}
	}
}
