package zookeeper

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store"
)

// A decoder makes Raft records of what one server has stored.
type decoder struct {
	store.Output

	ensemble *ensemble
	server   *server
	log      scanner
	read     int // how many transactions

	header    *record.Settings // nil once it has been yielded
	showsKeys bool

	previous zxid // the last transaction
	epoch    uint64
	tails    []*tail // those that have yet to end
}

func (d *decoder) Decode(dst []record.Record) ([]record.Record, error) { return d.Fill(dst, d.next) }

func (d *decoder) Close() error {
	d.log.close()
	return nil
}

// next adds the steps of the next transaction. The error is [io.EOF] where the first
// pass ended, even if the server has written more since.
func (d *decoder) next() error {
	if d.header != nil {
		d.Add(record.Record{Action: record.Header, Settings: d.header})
		d.header = nil
		for _, notice := range d.server.notices {
			d.Warn(notice)
		}
	}
	if d.read == d.server.transactions && !d.server.isDamaged {
		d.finish()
		return io.EOF
	}
	txn, err := d.log.next()
	if errors.Is(err, io.EOF) {
		return record.ErrorIn(d.server.folder, errors.New("the logs changed while they were read; check a copy"))
	}
	if err != nil {
		return err
	}
	z := txn.zxid()
	if d.read == 0 {
		d.begin(z)
	} else if z > d.previous+1 {
		d.bridge(z)
	}
	d.read++
	d.previous = z
	d.enter(z.epoch(), d.log.at)

	step := d.add(record.Append, d.log.at)
	step.Index = d.ensemble.index(d.server, z)
	step.Ballot = spec.Nat(z.epoch())
	step.Value = txn.value()
	if d.read == d.server.transactions { // it tells which side of a fork is the later
		step.Time = time.UnixMilli(txn.time()).UTC()
	}
	if voters, ok := d.ensemble.changes[z]; ok {
		step.Raft = &record.RaftDetail{Voters: d.ensemble.namesOf(voters)}
	}
	if d.showsKeys {
		record.SetKeys(step, txn.paths())
	}
	d.followTail(txn)
	return nil
}

// before returns the transaction that z follows.
func (d *decoder) before(z zxid) origin {
	start := d.ensemble.originOf(d.server, z.epoch())
	if z.counter() <= 1 {
		return start
	}
	return origin{z - 1, start.index + z.counter() - 1}
}

// begin adds what the server holds before its first transaction, which is z.
func (d *decoder) begin(z zxid) {
	before := d.before(z)
	snapshots := d.server.snapshots
	switch {
	case before.index == 0 || len(snapshots) == 0:
	case snapshots[len(snapshots)-1].zxid >= before.zxid:
		d.addSnapshot(before, d.log.at)
	case before.zxid.counter() > 0:
		d.Warn(batch.Gap(record.GapLost, d.log.at, fmt.Sprintf(
			"the logs start at zxid %v, but no snapshot reaches up to it; a file is missing", z)))
	}
}

// bridge adds the snapshot that leads from the last transaction to z, if there is
// one. Without it the checker finds a hole.
func (d *decoder) bridge(z zxid) {
	before := d.before(z)
	_, showsOrigin := d.server.origins[z.epoch()]
	switch {
	case before.zxid == d.previous:
		return
	case d.server.hasSnapshot(before.zxid):
	case z.counter() == 1 && (showsOrigin || before.zxid.counter() == 0 || d.server.lastSnapshotUpTo(z-1) > d.previous):
	case d.server.mayLackSnapshot(z - 1), z.counter() == 1:
		d.Warn(batch.Gap(record.GapAssumed, d.log.at, fmt.Sprintf(
			"the log jumps from zxid %v to %v; that is taken for a sync by a snapshot that was purged or not given", d.previous, z)))
	default:
		d.Warn(batch.Notice{Kind: batch.Warning, At: d.log.at, Text: fmt.Sprintf(
			"the log jumps from zxid %v to %v, and there is no snapshot.%x; the server lost what lies between, or a file was left out",
			d.previous, z, uint64(z-1))})
		return
	}
	d.addSnapshot(before, d.log.at)
}

// finish adds a snapshot and an epoch that no transaction has followed yet.
func (d *decoder) finish() {
	if snapshots := d.server.snapshots; len(snapshots) > 0 {
		last := snapshots[len(snapshots)-1]
		if last.zxid > d.previous && last.zxid.counter() > 0 {
			d.addSnapshot(origin{last.zxid, d.ensemble.index(d.server, last.zxid)}, record.Position{File: last.Name, Line: 1})
		}
	}
	if file := d.server.epochFile; file != nil {
		d.enter(d.server.currentEpoch, record.Position{File: file.Name, Line: 1})
	}
}

func (d *decoder) enter(epoch uint64, at record.Position) {
	if epoch > d.epoch {
		d.epoch = epoch
		d.add(record.Term, at).Ballot = spec.Nat(epoch)
	}
}

func (d *decoder) addSnapshot(last origin, at record.Position) {
	step := d.add(record.Snapshot, at)
	step.Index = last.index
	step.Ballot = spec.Nat(last.zxid.epoch())
	if voters := d.ensemble.votersAt(last.zxid); voters != nil {
		step.Raft = &record.RaftDetail{Voters: d.ensemble.namesOf(voters)}
	}
}

// add adds a step of the server, and returns it to be filled in.
func (d *decoder) add(action record.Action, at record.Position) *record.Record {
	return d.Add(record.Record{Position: at, Action: action, Acceptor: d.server.name})
}
