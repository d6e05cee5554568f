package etcd

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store"
)

// A decoder makes Raft records of what a member has stored in its WAL.
type decoder struct {
	store.Output

	log     *wal
	scanner scanner
	read    int64 // how many of the WAL's records have been read
	limit   int64 // how many to read, or 0 for all

	names  map[uint64]string // of the members whose folders were given
	member string
	votes  map[uint64]*record.RaftDetail

	header   *record.Settings // nil once it has been yielded
	showKeys bool

	history history
	commit  uint64
	// received is a snapshot above the commit index, so one from the leader. The
	// next entry or state shows whether it was installed, or left behind by a crash.
	received *marker
	forced   bool // the last entry was written by --force-new-cluster
}

// A marker is the record of a snapshot.
type marker struct {
	at          record.Position
	index, term uint64
	state       confState
}

func newDecoder(log *wal, names map[uint64]string, header *record.Settings) *decoder {
	return &decoder{
		log:     log,
		scanner: scanner{segments: log.segments},
		limit:   log.length.Load(),
		names:   names,
		member:  names[log.member],
		votes:   map[uint64]*record.RaftDetail{0: {}},
		header:  header,
	}
}

func (d *decoder) Decode(dst []record.Record) ([]record.Record, error) { return d.Fill(dst, d.next) }

func (d *decoder) Close() error {
	d.scanner.close()
	return nil
}

// next adds the steps of the WAL's next record, which may be none. The error is
// [io.EOF] at the end of the log.
func (d *decoder) next() error {
	if d.header != nil {
		d.Add(record.Record{Action: record.Header, Settings: d.header})
		d.showKeys = d.header.ShowKeys
		d.header = nil
	}
	rec, err := d.scanner.next()
	if err == nil && d.limit > 0 && d.read == d.limit {
		err = io.EOF
	}
	if errors.Is(err, io.EOF) {
		d.log.length.CompareAndSwap(0, d.read)
		if d.scanner.warning != "" {
			d.warn(record.GapLost, d.scanner.warning)
		}
	}
	if err != nil {
		return err
	}
	d.read++
	if err := d.readRecord(rec); err != nil {
		return d.scanner.damage(err.Error())
	}
	return nil
}

// readRecord adds the steps of rec. The error continues a sentence about the record.
func (d *decoder) readRecord(rec walRecord) error {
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
		if m.numbers[1] != d.log.member || m.numbers[2] != d.log.cluster {
			return fmt.Errorf("is of member %x in cluster %x, but the log began as that of member %x in cluster %x",
				m.numbers[1], m.numbers[2], d.log.member, d.log.cluster)
		}
	case entryRecord:
		d.readEntry(m.numbers[1], m.numbers[2], m.numbers[3], m.bytes[4])
	case stateRecord:
		d.readState(m.numbers[1], m.numbers[2], m.numbers[3])
	case snapshotRecord:
		return d.readMarker(m.numbers[1], m.numbers[2], m.bytes[3])
	}
	return nil
}

func (d *decoder) readEntry(entryType, term, index uint64, data []byte) {
	d.settleReceived(d.received != nil && index > d.received.index)
	d.history.append(index)

	var detail *record.RaftDetail
	forced := false
	if entryType != normalEntry {
		c := parseChange(entryType, data)
		detail = &record.RaftDetail{Voters: d.namesOf(d.history.change(c))}
		forced = c.readable && c.request == 0 && (term > 1 || c.kind == removeMember)
	}
	if forced && !d.forced {
		d.warn(record.GapLost, fmt.Sprintf("--force-new-cluster wrote the change of members at index %d, in term %d; no quorum agreed to it, and any entries from that index up were dropped", index, term))
	}
	d.forced = forced
	step := d.add(record.Append, d.scanner.at)
	step.Index = index
	step.Ballot = spec.Nat(term)
	step.Value = digestOf(entryType, data)
	step.Raft = detail
	if d.showKeys && entryType == normalEntry {
		record.SetKeys(step, keysOf(data))
	}
}

// digestOf returns the digest of an entry, as a JSON string of hexadecimal digits.
func digestOf(entryType uint64, data []byte) spec.Value {
	const size = 8
	sum := sha256.Sum256(data)
	sum[0] ^= byte(entryType)
	var text [2*size + 2]byte
	text[0] = '"'
	hex.Encode(text[1:], sum[:size])
	text[len(text)-1] = '"'
	return spec.Value(text[:])
}

func (d *decoder) readState(term, vote, commit uint64) {
	d.settleReceived(d.received != nil && commit >= d.received.index)
	d.commit = commit
	if d.votes[vote] == nil {
		d.votes[vote] = &record.RaftDetail{Vote: d.nameOf(vote)}
	}
	step := d.add(record.Term, d.scanner.at)
	step.Ballot = spec.Nat(term)
	step.Raft = d.votes[vote]
	if commit > 0 {
		d.add(record.Commit, d.scanner.at).Index = commit
	}
}

func (d *decoder) readMarker(index, term uint64, encodedState []byte) error {
	if index == 0 { // every new log begins with this one
		return nil
	}
	state, err := parseConfState(encodedState)
	if err != nil {
		return err
	}
	if len(state.voters) == 0 { // as etcd 3.4 writes it
		state, err = d.log.findConfState(index, term)
		if err != nil {
			d.warn(record.GapUnchecked, err.Error())
		}
	}
	snapshot := &marker{d.scanner.at, index, term, state}
	if index > d.commit {
		d.received = snapshot
		return nil
	}
	d.history.snapshot(index, state)
	d.addSnapshot(snapshot)
	return nil
}

// settleReceived adds the step of the received snapshot if it was installed,
// and otherwise forgets it.
func (d *decoder) settleReceived(installed bool) {
	if installed {
		d.history.install(d.received.index, d.received.state)
		d.addSnapshot(d.received)
	}
	d.received = nil
}

func (d *decoder) addSnapshot(m *marker) {
	slices.Sort(m.state.voters)
	slices.Sort(m.state.outgoing)
	step := d.add(record.Snapshot, m.at)
	step.Index = m.index
	step.Ballot = spec.Nat(m.term)
	if m.state.voters != nil {
		step.Raft = &record.RaftDetail{Voters: d.namesOf(m.state.voters), Outgoing: d.namesOf(m.state.outgoing)}
	}
}

// add adds a step of the member, and returns it to be filled in.
func (d *decoder) add(action record.Action, at record.Position) *record.Record {
	return d.Add(record.Record{Position: at, Action: action, Acceptor: d.member})
}

func (d *decoder) warn(kind record.GapKind, text string) {
	d.Warn(batch.Gap(kind, d.scanner.at, text))
}

func (d *decoder) nameOf(id uint64) string {
	if name, ok := d.names[id]; ok {
		return name
	}
	return strconv.FormatUint(id, 16)
}

func (d *decoder) namesOf(ids []uint64) []string {
	var names []string
	for _, id := range ids {
		names = append(names, d.nameOf(id))
	}
	return names
}
