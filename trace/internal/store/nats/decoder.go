package nats

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"io"
	"iter"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store"
)

// A decoder makes records of one server's groups, and then of its streams. It
// reads them in a coroutine, which pauses whenever a batch is full.
type decoder struct {
	store.Output

	server *server
	header record.Settings
	sha256 hash.Hash

	resume func() (struct{}, bool)
	stop   func()
	pause  func(struct{}) bool
	closed bool
	err    error // what ended the coroutine

}

func newDecoder(s *server, header record.Settings) *decoder {
	d := &decoder{server: s, header: header, sha256: sha256.New()}
	d.resume, d.stop = iter.Pull(func(pause func(struct{}) bool) {
		d.pause = pause
		d.err = d.read()
	})
	return d
}

func (d *decoder) Decode(dst []record.Record) ([]record.Record, error) {
	d.Records = dst
	d.resume()
	records := d.Records
	d.Records = nil
	return records, d.err
}

func (d *decoder) Close() error {
	d.stop()
	return nil
}

// read adds all the server's records. Damage to one folder hides no fork in another,
// so the first error waits until the end. Without one, the error is [io.EOF].
func (d *decoder) read() error {
	d.Records = append(d.Records, record.Record{Action: record.Header, Settings: &d.header})
	var damage error
	for _, group := range d.server.groups {
		damage = cmp.Or(damage, d.readGroup(group))
	}
	if len(d.server.replicas) == 0 && slices.ContainsFunc(d.server.groups, (*holder).isOfStream) {
		d.gap(record.GapUnread, record.Position{File: d.server.root}, "the folders of this server's streams are missing, so their messages were not compared; "+whatToGive)
	}
	for _, r := range d.server.replicas {
		if d.closed {
			break
		}
		damage = cmp.Or(damage, d.readReplica(r))
	}
	return cmp.Or(damage, io.EOF)
}

// readReplica adds what the comparison of a stream found about one replica.
func (d *decoder) readReplica(r *replica) error {
	r.stream.compared.Do(r.stream.compare)
	for _, s := range r.samples {
		d.add(r.stream.name, record.Record{Position: s.at, Action: record.Checksum, Index: s.sequence, Value: d.digest(s.sum[:])})
	}
	for _, gap := range r.gaps {
		d.gap(gap.Kind, gap.Position, gap.Message)
	}
	if r == r.stream.firstDiffering() {
		d.Warn(batch.Notice{Kind: batch.Warning, At: record.Position{File: r.path}, Text: r.stream.differenceText(d.header.ShowKeys)})
	}
	return r.err
}

// add adds a step of the server in a group.
func (d *decoder) add(group string, step record.Record) {
	step.Acceptor = d.server.name
	step.Group = group
	d.Records = append(d.Records, step)
	if len(d.Records) >= store.BatchSize && !d.closed {
		d.closed = !d.pause(struct{}{})
	}
}

func (d *decoder) gap(kind record.GapKind, at record.Position, text string) {
	d.Warn(batch.Gap(kind, at, text))
}

// digest returns 64 bits of the SHA-256 of some bytes, as a JSON string.
func (d *decoder) digest(parts ...[]byte) spec.Value {
	d.sha256.Reset()
	for _, part := range parts {
		d.sha256.Write(part)
	}
	return spec.Value(`"` + hex.EncodeToString(d.sha256.Sum(nil)[:8]) + `"`)
}
