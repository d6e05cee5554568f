package nats

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// maxSamples is how many of a replica's differing messages become steps.
const maxSamples = 20

// A stream is the replicas that should hold the same messages.
type stream struct {
	name      string
	replicas  []*replica
	compared  sync.Once
	differing tally // the sequences at which two replicas have different messages
}

// A replica is one server's copy of a stream, with what the comparison found.
type replica struct {
	*folder
	server   *server
	settings config
	stream   *stream

	samples   []sample
	differing tally // the messages at whose sequences another replica has others
	gaps      []record.Gap
	err       error
}

// A sample is a message that becomes a Checksum step.
type sample struct {
	at       record.Position
	sequence uint64
	sum      [sha256.Size]byte
	subject  string // only of a message that differs
}

// A tally counts rising sequences.
type tally struct {
	count, first, last uint64
}

func (t *tally) add(sequence uint64) {
	if t.count == 0 {
		t.first = sequence
	}
	t.count++
	t.last = sequence
}

func (t tally) String() string {
	if t.count == 1 {
		return fmt.Sprintf("the message at sequence %d", t.first)
	}
	return fmt.Sprintf("%d messages, from sequence %d to %d", t.count, t.first, t.last)
}

func (r *replica) addGap(kind record.GapKind, at record.Position, text string) {
	r.gaps = append(r.gaps, record.Gap{Kind: kind, Position: at, Message: text})
}

// firstDiffering returns the first replica that another contradicts, or nil.
func (s *stream) firstDiffering() *replica {
	for _, r := range s.replicas {
		if r.differing.count > 0 {
			return r
		}
	}
	return nil
}

// differenceText says how far the replicas differ.
func (s *stream) differenceText(showKeys bool) string {
	text := fmt.Sprintf("the replicas of this stream differ in %v", s.differing)
	for _, r := range s.replicas {
		if showKeys && r.differing.count > 0 {
			text += fmt.Sprintf("; on %s their subjects include %q", r.server.name, r.differingSubjects())
		}
	}
	return text
}

func (r *replica) differingSubjects() (subjects []string) {
	for _, s := range r.samples {
		if s.subject != "" && !slices.Contains(subjects, s.subject) {
			subjects = append(subjects, s.subject)
		}
	}
	return subjects
}

// A cursor is how far the comparison has read a replica.
type cursor struct {
	*replica
	scanner *scanner
	current message
	ended   bool

	started    bool  // a sequence before the current one has been compared
	shared     bool  // another replica had one of them
	lacking    tally // the sequences between its own that only others have
	tombstones uint64
	disordered bool

	agreed        sample // the last message that all its holders had alike, less the sum
	agreedContent []byte
}

// compare reads the replicas side by side. A message that was deleted, purged or
// has expired counts for as long as it is on disk, since no sequence is used twice.
func (s *stream) compare() {
	var cursors, holders []*cursor
	for _, r := range s.replicas {
		c := &cursor{replica: r, scanner: newScanner(r.folder)}
		c.advance()
		cursors = append(cursors, c)
	}
	for {
		sequence, ok := lowestSequence(cursors)
		if !ok {
			break
		}
		holders = holders[:0]
		for _, c := range cursors {
			if !c.ended && c.current.sequence == sequence && !c.current.erased {
				holders = append(holders, c)
			}
		}
		s.compareMessages(holders)
		for _, c := range cursors {
			switch {
			case c.ended:
			case c.current.sequence == sequence:
				c.started = c.started || !c.current.erased
				c.advance()
			case c.started && len(holders) > 0:
				c.lacking.add(sequence)
			}
		}
	}
	var deleted uint64
	for _, c := range cursors {
		deleted = max(deleted, c.tombstones)
	}
	for _, c := range cursors {
		c.finish(deleted)
	}
}

func lowestSequence(cursors []*cursor) (lowest uint64, ok bool) {
	for _, c := range cursors {
		if !c.ended && (!ok || c.current.sequence < lowest) {
			lowest, ok = c.current.sequence, true
		}
	}
	return lowest, ok
}

// compareMessages compares the current messages of the cursors at one sequence.
func (s *stream) compareMessages(holders []*cursor) {
	if len(holders) < 2 {
		return
	}
	differ := slices.ContainsFunc(holders[1:], func(c *cursor) bool {
		return !bytes.Equal(c.current.content, holders[0].current.content)
	})
	if differ {
		s.differing.add(holders[0].current.sequence)
	}
	// All the holders take a sample, or none would be contradicted.
	sampled := slices.ContainsFunc(holders, func(c *cursor) bool { return c.differing.count < maxSamples })
	for _, c := range holders {
		c.shared = true
		here := sample{at: c.scanner.at, sequence: c.current.sequence}
		if !differ {
			c.agreed = here
			c.agreedContent = append(c.agreedContent[:0], c.current.content...)
			continue
		}
		c.differing.add(here.sequence)
		if sampled {
			here.sum = sha256.Sum256(c.current.content)
			here.subject = string(c.current.subject)
			c.samples = append(c.samples, here)
		}
	}
}

// advance moves to the replica's next sequence.
func (c *cursor) advance() {
	for {
		m, err := c.scanner.next()
		switch {
		case err != nil:
			c.ended = true
			if !errors.Is(err, io.EOF) {
				c.err = err
			}
			return
		case m.tombstone:
			c.tombstones++
		case m.sequence > c.current.sequence:
			c.current = m
			return
		case !m.erased && !c.disordered:
			c.disordered = true
			c.addGap(record.GapUnchecked, c.scanner.at, fmt.Sprintf("sequence %d is stored after %d; messages out of order were not compared", m.sequence, c.current.sequence))
		}
	}
}

// finish notes the replica's last agreement and its gaps. Deleted is how many
// messages a replica of the stream is known to have deleted.
func (c *cursor) finish(deleted uint64) {
	if c.agreed.sequence > 0 {
		c.agreed.sum = sha256.Sum256(c.agreedContent)
		c.samples = append(c.samples, c.agreed)
	}
	if c.scanner.torn {
		c.addGap(record.GapLost, c.scanner.at, c.scanner.tornText())
	}
	at := record.Position{File: c.path}
	if c.started && !c.shared && c.settings.Replicas != 1 {
		c.addGap(record.GapUnread, at, "no other replica of this stream has any of its messages, so they were not compared")
	}
	if c.lacking.count > deleted && c.settings.keepsOrder() {
		c.addGap(record.GapLost, at, fmt.Sprintf("this replica may have lost what another still holds, unless a client deleted it: %v", c.lacking))
	}
}
