package etcdwal

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"
)

// A Kind says what a [Step] is.
type Kind uint8

// The kinds, with the fields of a Step that each one uses.
const (
	Entry    Kind = iota + 1 // Index, Term, Digest
	Change                   // an entry that changes the members: also Voters, or nil if they cannot be told
	State                    // Term, Vote; Index is the commit index
	Snapshot                 // Index, Term; Voters and Outgoing, or nil if they are not stated
	Warning                  // Text
)

// A Step is something that a member stored, or a warning about it.
type Step struct {
	Kind     Kind
	Position Position

	Index, Term      uint64
	Vote             uint64 // 0 for nobody
	Digest           [8]byte
	Voters, Outgoing []uint64
	Text             string
}

// A Reader yields the steps of a Log.
type Reader struct {
	log     *Log
	scanner scanner
	records int64 // how many have been read
	limit   int64 // how many to read, or 0 for all
	steps   []Step

	history history
	commit  uint64
	// received is a snapshot above the commit index, so one from the leader. The
	// next entry or state shows whether it was installed, or left behind by a crash.
	received *marker
	forced   bool // the last entry was written by --force-new-cluster
}

// A marker is the record of a snapshot.
type marker struct {
	at          Position
	index, term uint64
	state       confState
}

// NewReader starts reading l from its beginning. The Reader must be closed.
func (l *Log) NewReader() *Reader {
	return &Reader{log: l, scanner: scanner{segments: l.segments}, limit: l.length.Load()}
}

// Close closes the segment that is being read.
func (r *Reader) Close() { r.scanner.close() }

// Next returns the steps of the next record, which may be none. They are valid
// until the following call, and their voters for good. The error is [io.EOF] at
// the end of the log, where a warning may come with it, and otherwise an [*Error].
func (r *Reader) Next() ([]Step, error) {
	r.steps = r.steps[:0]
	rec, err := r.scanner.next()
	if err == nil && r.limit > 0 && r.records == r.limit {
		err = io.EOF
	}
	if errors.Is(err, io.EOF) {
		r.log.length.CompareAndSwap(0, r.records)
		if r.scanner.warning != "" {
			r.warn(r.scanner.warning)
		}
	}
	if err != nil {
		return r.steps, err
	}
	r.records++
	if err := r.read(rec); err != nil {
		return nil, r.scanner.damage(err.Error())
	}
	return r.steps, nil
}

// read adds the steps of rec. The error continues a sentence about the record.
func (r *Reader) read(rec record) error {
	var m message
	if err := m.parse(rec.data); err != nil {
		return err
	}
	// The checksum leaves out a record's type, so its fields have to bear that out.
	if !m.fits(rec.kind) {
		return errMalformed
	}
	switch rec.kind {
	case metadataRecord:
		if m.numbers[1] != r.log.Member || m.numbers[2] != r.log.Cluster {
			return fmt.Errorf("is of member %x in cluster %x, but the log began as that of member %x in cluster %x",
				m.numbers[1], m.numbers[2], r.log.Member, r.log.Cluster)
		}
	case entryRecord:
		r.readEntry(m.numbers[1], m.numbers[2], m.numbers[3], m.bytes[4])
	case stateRecord:
		r.readState(m.numbers[1], m.numbers[2], m.numbers[3])
	case snapshotRecord:
		return r.readMarker(m.numbers[1], m.numbers[2], m.bytes[3])
	}
	return nil
}

func (r *Reader) readEntry(entryType, term, index uint64, data []byte) {
	r.settleReceived(r.received != nil && index > r.received.index)
	r.history.append(index)

	step := Step{Kind: Entry, Position: r.scanner.at, Index: index, Term: term}
	sum := sha256.Sum256(data)
	copy(step.Digest[:], sum[:])
	step.Digest[0] ^= byte(entryType)
	forced := false
	if entryType != normalEntry {
		c := parseChange(entryType, data)
		step.Kind = Change
		step.Voters = r.history.change(c)
		forced = c.readable && c.request == 0 && (term > 1 || c.kind == removeMember)
	}
	if forced && !r.forced {
		r.warn(fmt.Sprintf("--force-new-cluster wrote the change of members at index %d, in term %d; no quorum agreed to it, and any entries from that index up were dropped", index, term))
	}
	r.forced = forced
	r.steps = append(r.steps, step)
}

func (r *Reader) readState(term, vote, commit uint64) {
	r.settleReceived(r.received != nil && commit >= r.received.index)
	r.commit = commit
	r.steps = append(r.steps, Step{Kind: State, Position: r.scanner.at, Term: term, Vote: vote, Index: commit})
}

func (r *Reader) readMarker(index, term uint64, encodedState []byte) error {
	if index == 0 { // every new log begins with this one
		return nil
	}
	state, err := parseConfState(encodedState)
	if err != nil {
		return err
	}
	if len(state.voters) == 0 { // as etcd 3.4 writes it
		state, err = r.log.findConfState(index, term)
		if err != nil {
			r.warn(err.Error())
		}
	}
	snapshot := &marker{r.scanner.at, index, term, state}
	if index > r.commit {
		r.received = snapshot
		return nil
	}
	r.history.snapshot(index, state)
	r.addSnapshot(snapshot)
	return nil
}

// settleReceived adds the step of the received snapshot if it was installed,
// and otherwise forgets it.
func (r *Reader) settleReceived(installed bool) {
	if installed {
		r.history.install(r.received.index, r.received.state)
		r.addSnapshot(r.received)
	}
	r.received = nil
}

func (r *Reader) addSnapshot(m *marker) {
	slices.Sort(m.state.voters)
	slices.Sort(m.state.outgoing)
	r.steps = append(r.steps, Step{Kind: Snapshot, Position: m.at, Index: m.index, Term: m.term, Voters: m.state.voters, Outgoing: m.state.outgoing})
}

func (r *Reader) warn(text string) {
	r.steps = append(r.steps, Step{Kind: Warning, Position: r.scanner.at, Text: text})
}
