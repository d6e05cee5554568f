package nats

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// A snapshot stands for a group's log up to an index. The zero value is none.
type snapshot struct {
	file        string
	term, index uint64
	peers       peerSet
	state       []byte
}

// readSealed returns what a file of a group holds before its checksum.
func readSealed(group *folder, f bundle.File, minSize int) ([]byte, error) {
	var buffer bytes.Buffer
	if err := readFile(&buffer, f); err != nil {
		return nil, err
	}
	data := buffer.Bytes()
	end := len(data) - checksumSize
	if end < minSize || checksum(newHash(group.name), data[:end]) != le.Uint64(data[end:]) {
		return nil, record.ErrorIn(f.Name, fmt.Errorf("the file is damaged: it fails the checksum at offset %d", max(end, 0)))
	}
	return data[:end], nil
}

// readSnapshot returns a group's latest snapshot. An empty file is one that a
// crash left behind.
func readSnapshot(group *folder) (latest snapshot, err error) {
	const peersStart = 20
	for _, file := range group.snapshots {
		if file.Size == 0 {
			continue
		}
		data, err := readSealed(group, file, peersStart)
		if err != nil {
			return snapshot{}, err
		}
		stateStart := min(peersStart+uint64(le.Uint32(data[16:])), uint64(len(data)))
		if index := le.Uint64(data[8:]); index > latest.index {
			latest = snapshot{file: file.Name, term: le.Uint64(data), index: index, peers: parsePeers(data[peersStart:stateStart]), state: data[stateStart:]}
		}
	}
	return latest, nil
}

// readTerm returns the term that a server last saved for a group.
func readTerm(group *folder) (term uint64, ok bool) {
	var data bytes.Buffer
	if readFile(&data, group.termFile) != nil || data.Len() < 8 {
		return 0, false
	}
	return le.Uint64(data.Bytes()), true
}

// A groupReader makes Raft steps of one server's folder of a group.
type groupReader struct {
	*decoder
	group    *holder
	scanner  *scanner
	snapshot snapshot
	entry    entry

	first, last  uint64 // the indexes of the entries since the last hole, or 0
	lastTerm     uint64 // of the entry at last
	term, commit uint64
	misplaced    bool // an entry was stored at another index than its own

	// anchor is the first entry since the last hole at which the voters are known. Once
	// it is committed, a Snapshot step states them there. Its index is 0 until there is one.
	anchor struct {
		at          record.Position
		index, term uint64
	}
}

// readGroup adds the steps of a group.
func (d *decoder) readGroup(group *holder) error {
	group.electorate.surveyed.Do(group.electorate.survey)
	latest, err := readSnapshot(group.folder)
	if err != nil {
		return err
	}
	if len(group.blocks) == 0 && group.isInMemory() {
		d.gap(record.GapUnread, record.Position{File: group.path}, "this group is kept in memory, so it was not compared")
		return nil
	}
	r := groupReader{decoder: d, group: group, scanner: newScanner(group.folder), snapshot: latest}
	for !d.closed {
		m, err := r.scanner.next()
		if errors.Is(err, io.EOF) {
			r.finish()
			return nil
		}
		if err != nil {
			return err
		}
		if m.erased || m.tombstone {
			continue
		}
		if err := r.readEntry(m); err != nil {
			return r.scanner.damage(err.Error())
		}
	}
	return nil
}

// readEntry adds the steps of a record. The error continues a sentence about it.
func (r *groupReader) readEntry(m message) error {
	e, at := &r.entry, r.scanner.at
	if err := e.parse(m.body); err != nil {
		return err
	}
	index := e.previousIndex + 1
	if index != m.sequence {
		// The server notices too, once it has stored the entry, and does not acknowledge it.
		if !r.misplaced {
			r.gap(record.GapLost, at, fmt.Sprintf("the entry for index %d is stored at %d; misplaced entries were not read", index, m.sequence))
		}
		r.misplaced = true
		return nil
	}
	if err := r.join(e); err != nil {
		return err
	}
	// A log that starts by catching up may replace one that was erased, so the server
	// may have acknowledged these entries before. No term is claimed for them.
	if r.term > 0 || e.sentIn <= e.term {
		r.enterTerm(at, max(e.term, e.sentIn))
	}
	step := record.Record{Position: at, Action: record.Append, Index: index, Ballot: spec.Nat(e.term), Value: r.digest(e.leader, e.batch)}
	if r.header.ShowKeys {
		record.SetKeys(&step, e.subjects())
	}
	r.add(r.group.name, step)
	r.last, r.lastTerm = index, e.term
	if r.knowsVotersAt(index) && (r.anchor.index < r.first || r.anchor.index >= index) {
		r.anchor.at, r.anchor.index, r.anchor.term = at, index, e.term
	}
	r.commitUpTo(at, e.commit)
	if index == r.snapshot.index && e.term == r.snapshot.term {
		r.addSnapshot(record.Position{File: r.snapshot.file}, index, r.snapshot.term)
	}
	return nil
}

// join makes the log reach up to the entry before e. Compaction may leave entries
// on disk that lie below a hole, or that a leader's snapshot has replaced.
func (r *groupReader) join(e *entry) error {
	compacted := e.previousIndex > 0 && e.previousIndex <= r.snapshot.index
	switch {
	case r.first == 0 && !r.group.hasExactSnapshots():
	case compacted && (e.previousIndex > r.last || e.previousIndex == r.last && e.previousTerm != r.lastTerm):
		r.addSnapshot(r.scanner.at, e.previousIndex, e.previousTerm)
	case r.first != 0 && e.previousIndex <= r.last:
		return nil
	case r.first != 0:
		return fmt.Errorf("has index %d, but the entries from %d up to it are missing", e.previousIndex+1, r.last+1)
	}
	r.first = e.previousIndex + 1
	return nil
}

// finish adds what the files beside the blocks say. The server writes those at
// other times, so they count only where they go beyond the log.
func (r *groupReader) finish() {
	if r.scanner.torn {
		r.gap(record.GapLost, r.scanner.at, r.scanner.tornText())
	}
	if term, ok := readTerm(r.group.folder); ok {
		r.enterTerm(record.Position{File: r.group.termFile.Name}, term)
	}
	if commit, err := readSealed(r.group.folder, r.group.commitFile, 8); err == nil { // the server, too, ignores a bad one
		r.commitUpTo(record.Position{File: r.group.commitFile.Name}, le.Uint64(commit))
	}
	at := record.Position{File: r.snapshot.file}
	switch {
	case r.snapshot.index <= r.last:
	case r.group.hasExactSnapshots():
		r.addSnapshot(at, r.snapshot.index, r.snapshot.term)
	default:
		r.gap(record.GapUnread, at, "this snapshot is beyond the log, and was not compared, since older servers may only guess its term")
	}
}

func (r *groupReader) enterTerm(at record.Position, term uint64) {
	if term > r.term {
		r.term = term
		r.add(r.group.name, record.Record{Position: at, Action: record.Term, Ballot: spec.Nat(term)})
	}
}

// commitUpTo adds a commit, if the log holds its index.
func (r *groupReader) commitUpTo(at record.Position, index uint64) {
	if index <= r.commit || index < r.first || index > r.last {
		return
	}
	r.add(r.group.name, record.Record{Position: at, Action: record.Commit, Index: index})
	if a := r.anchor; a.index >= r.first && a.index > r.commit && a.index <= index {
		r.addSnapshot(a.at, a.index, a.term)
	}
	r.commit = index
}

func (r *groupReader) knowsVotersAt(index uint64) bool {
	return r.group.votersFrom > 0 && index >= r.group.votersFrom
}

func (r *groupReader) addSnapshot(at record.Position, index, term uint64) {
	step := record.Record{Position: at, Action: record.Snapshot, Index: index, Ballot: spec.Nat(term)}
	if r.knowsVotersAt(index) {
		step.Raft = &record.RaftDetail{Voters: r.group.electorate.voters}
	}
	r.add(r.group.name, step)
}
