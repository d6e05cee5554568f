package trace

import (
	"encoding/hex"
	"strconv"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/etcdwal"
)

// etcdBatchSize is about how many records an etcdDecoder yields at a time.
const etcdBatchSize = 1024

// An etcdDecoder makes Raft records of the steps in a member's WAL.
type etcdDecoder struct {
	reader *etcdwal.Reader
	names  map[uint64]string // of the members whose folders were given
	member string
	header *Settings // nil once it has been yielded
	votes  map[uint64]*RaftDetail

	records  []Record
	warnings []notice
}

func newEtcdDecoder(member etcdMember, names map[uint64]string, header Settings) *etcdDecoder {
	d := &etcdDecoder{
		reader: member.log.NewReader(),
		names:  names,
		member: names[member.log.Member],
		header: &header,
		votes:  map[uint64]*RaftDetail{0: {}},
	}
	for _, text := range member.warnings {
		d.warnings = append(d.warnings, notice{kind: warning, text: text, at: Position{File: member.folder}, before: 1})
	}
	return d
}

func (d *etcdDecoder) Decode(dst []Record) ([]Record, error) {
	d.records = dst
	if d.header != nil {
		d.records = append(d.records, Record{Action: Header, Settings: d.header})
		d.header = nil
	}
	for len(d.records) < len(dst)+etcdBatchSize {
		steps, err := d.reader.Next()
		for i := range steps {
			d.addStep(&steps[i])
		}
		if err != nil {
			return d.records, locateInWAL(err)
		}
	}
	return d.records, nil
}

func (d *etcdDecoder) takeWarnings() []notice {
	warnings := d.warnings
	d.warnings = nil
	return warnings
}

func (d *etcdDecoder) Close() error {
	d.reader.Close()
	return nil
}

func (d *etcdDecoder) addStep(step *etcdwal.Step) {
	switch step.Kind {
	case etcdwal.Entry, etcdwal.Change:
		rec := d.add(Append, step)
		rec.Index = step.Index
		rec.Ballot = spec.Nat(step.Term)
		rec.Value = digestValue(step.Digest)
		if step.Kind == etcdwal.Change {
			rec.Raft = &RaftDetail{Voters: d.namesOf(step.Voters)}
		}
	case etcdwal.State:
		rec := d.add(Term, step)
		rec.Ballot = spec.Nat(step.Term)
		rec.Raft = d.voteFor(step.Vote)
		if step.Index > 0 {
			d.add(Commit, step).Index = step.Index
		}
	case etcdwal.Snapshot:
		rec := d.add(Snapshot, step)
		rec.Index = step.Index
		rec.Ballot = spec.Nat(step.Term)
		if step.Voters != nil {
			rec.Raft = &RaftDetail{Voters: d.namesOf(step.Voters), Outgoing: d.namesOf(step.Outgoing)}
		}
	case etcdwal.Warning:
		d.warnings = append(d.warnings, notice{kind: warning, text: step.Text, at: positionInWAL(step.Position), before: len(d.records)})
	}
}

func (d *etcdDecoder) add(action Action, step *etcdwal.Step) *Record {
	d.records = append(d.records, Record{Position: positionInWAL(step.Position), Action: action, Acceptor: d.member})
	return &d.records[len(d.records)-1]
}

// digestValue returns a digest as a JSON string of hexadecimal digits.
func digestValue(digest [8]byte) spec.Value {
	var text [2*len(digest) + 2]byte
	text[0] = '"'
	hex.Encode(text[1:], digest[:])
	text[len(text)-1] = '"'
	return spec.Value(text[:])
}

func (d *etcdDecoder) voteFor(id uint64) *RaftDetail {
	vote := d.votes[id]
	if vote == nil {
		vote = &RaftDetail{Vote: d.nameOf(id)}
		d.votes[id] = vote
	}
	return vote
}

func (d *etcdDecoder) nameOf(id uint64) string {
	if name, ok := d.names[id]; ok {
		return name
	}
	return strconv.FormatUint(id, 16)
}

func (d *etcdDecoder) namesOf(ids []uint64) []string {
	var names []string
	for _, id := range ids {
		names = append(names, d.nameOf(id))
	}
	return names
}
