package hashicorp

import (
	"fmt"
	"io"
	"math"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store"
	"github.com/tracecheck/tracecheck/trace/internal/store/boltfile"
)

// A decoder makes Raft records of a server's history.
type decoder struct {
	store.Output

	member *member
	names  map[string]string // of the servers whose folders were given, by ID
	header record.Settings

	dbs    []*raftDB // nil until the first batch
	pieces []piece   // those that remain
	// cursor goes through the log of cursorDB, from one stretch to the next.
	cursor   *boltfile.Cursor
	cursorDB *raftDB
	term     uint64 // of the last copy that has ended

}

func (d *decoder) Decode(dst []record.Record) ([]record.Record, error) { return d.Fill(dst, d.next) }

func (d *decoder) Close() error {
	for _, db := range d.dbs {
		db.Close()
	}
	d.dbs, d.pieces = d.dbs[:0], nil
	return nil
}

// open opens each copy of the server's files, and works out its history.
func (d *decoder) open() error {
	for _, f := range d.member.copies {
		if f.damage != nil {
			return f.damage
		}
		db, err := openRaftDB(f.database)
		if err != nil {
			return err
		}
		d.dbs = append(d.dbs, db)
	}
	var h history
	for i, f := range d.member.copies {
		if i > 0 {
			h.endCopy(d.dbs[i-1], d.dbs[i])
		}
		if err := h.addCopy(d.dbs[i], f.snapshots); err != nil {
			return err
		}
	}
	h.endCopy(d.dbs[len(d.dbs)-1], nil)
	d.pieces = h.pieces
	d.warnOfGaps(&h)
	return nil
}

func (d *decoder) warnOfGaps(h *history) {
	latest := d.member.latest()
	file := latest.log.Name
	for _, f := range d.member.copies {
		if f != latest {
			d.warn("", file, f.log.Name+" is an earlier or equal copy of this server's log; the two are read as one")
		}
		for _, s := range f.snapshots {
			if s.recovered {
				d.warn(record.GapLost, s.file, fmt.Sprintf(
					"a recovery with peers.json set the voters of this snapshot, at index %d in term %d; no quorum agreed to them", s.Index, s.Term))
			}
		}
	}
	if h.isEmpty() {
		d.warn(record.GapUnread, file, "this server has no entry and no snapshot, so it was not compared")
	}
	if h.dropped != nil {
		d.warn(record.GapUnread, h.dropped.db.name, fmt.Sprintf(
			"the entries up to index %d were not compared: a hole follows them, and no snapshot at hand shows where it ends", h.dropped.last))
	}
	const advice = "; write it in a file node-id beside raft.db"
	switch {
	case latest.guessed:
		d.warn(record.GapGuessed, file, "the files do not give this server's ID, so it was taken for one of the servers that have no other log"+advice)
	case latest.id == "":
		d.warn(record.GapUnchecked, file, "the files do not give this server's ID, so it counts in no quorum"+advice)
	}
}

// next adds the steps of the next entry, snapshot or term. The error is [io.EOF]
// at the end of the history.
func (d *decoder) next() error {
	if d.dbs == nil {
		d.Add(record.Record{Action: record.Header, Settings: &d.header})
		return d.open()
	}
	if len(d.pieces) == 0 {
		return io.EOF
	}
	p := &d.pieces[0]
	switch {
	case p.isStretch():
		if err := d.addEntry(p); err != nil || p.isStretch() {
			return err
		}
	case p.snapshot != nil:
		step := d.add(record.Snapshot, record.Position{File: p.snapshot.file, Line: 1}, p.snapshot.Index, p.snapshot.Term)
		if voters := d.votersOf(&p.snapshot.Configuration); voters.Voters != nil {
			voters.Forced = p.snapshot.forced
			step.Raft = voters
		}
	default:
		d.term = p.db.term
		d.add(record.Term, record.Position{File: p.db.name}, 0, d.term)
	}
	d.pieces = d.pieces[1:]
	return nil
}

// addEntry adds the first entry of a stretch, and takes it off the stretch.
func (d *decoder) addEntry(p *piece) error {
	if d.cursorDB != p.db {
		d.cursor, d.cursorDB = p.db.Cursor(logsBucket), p.db
	}
	var e entry
	for e.Index < p.first {
		var err error
		if e, err = p.db.parse(d.cursor.Next()); err != nil {
			return err
		}
	}
	at := record.Position{File: p.db.name, Line: int(min(e.Index, math.MaxInt32))}
	if p.afterHole { // a later snapshot covers this entry, so the log may start anew with it
		d.add(record.Snapshot, at, e.Index, e.Term)
		p.afterHole = false
	}
	// The next copy may lack this entry, so the steps have to show that the server
	// stored it between the entry's own term and the term of this copy.
	if p.endsCopy && e.Index == p.last && d.term < e.Term && e.Term <= p.db.term {
		d.add(record.Term, at, 0, e.Term)
	}
	step := d.add(record.Append, at, e.Index, e.Term)
	step.Value = e.digest()
	if e.configuration != nil {
		step.Raft = d.votersOf(e.configuration)
	}
	if d.header.ShowKeys && e.Type == commandEntry {
		record.SetKeys(step, consulKeys(e.Data))
	}
	p.first = e.Index + 1
	if e.Index >= p.last {
		p.first = 0
	}
	return nil
}

// add adds a step of the server, and returns it to be filled in.
func (d *decoder) add(action record.Action, at record.Position, index, term uint64) *record.Record {
	step := record.Record{Position: at, Action: action, Acceptor: d.member.name, Index: index, Ballot: spec.Nat(term)}
	return d.Add(step)
}

func (d *decoder) warn(kind record.GapKind, file, text string) {
	d.Warn(batch.Gap(kind, record.Position{File: file}, text))
}

func (d *decoder) votersOf(c *configuration) *record.RaftDetail {
	voters := c.voters()
	for i, id := range voters {
		if name, ok := d.names[id]; ok {
			voters[i] = name
		}
	}
	return &record.RaftDetail{Voters: voters}
}
