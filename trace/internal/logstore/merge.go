package logstore

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A merger puts the entries of a document back into one sequence. Loki groups
// them by labels and OTLP by scope, which can part a node's promises from its
// votes. Streams are merged by time, in the direction that they run. Each keeps
// its own order, even where its clock goes back.
type merger struct {
	text    input.Buffer // spills to a temporary file
	entries []heldEntry
	streams int
	trend   int // how much more often time rises than falls within a stream, over the whole file
}

// A heldEntry is an [Entry] whose fields, message and time are in the buffer.
type heldEntry struct {
	nanoseconds           uint64 // 0 if it has no time
	offset                int64
	line, stream          int
	fields, message, time int32 // their sizes
	messageKind, timeKind jsonv.Kind
}

// startStream says that the coming entries are of another stream.
func (m *merger) startStream() { m.streams++ }

// hold keeps an entry whose time is in nanoseconds until the next flush.
func (m *merger) hold(e Entry) error {
	held := heldEntry{
		nanoseconds: count(e.Time),
		offset:      m.text.Size,
		line:        e.Line,
		stream:      m.streams,
		fields:      int32(len(e.Fields)),
		message:     int32(len(e.Message.Text)),
		time:        int32(len(e.Time.Text)),
		messageKind: e.Message.Kind,
		timeKind:    e.Time.Kind,
	}
	if n := len(m.entries); n > 0 && m.entries[n-1].stream == held.stream {
		m.trend += cmp.Compare(held.nanoseconds, m.entries[n-1].nanoseconds)
	}
	m.entries = append(m.entries, held)
	if err := m.text.Append(jsonv.Bytes(e.Fields + e.Message.Text + e.Time.Text)); err != nil {
		return fmt.Errorf("cannot keep the export in a temporary file to merge its streams: %w", err)
	}
	return nil
}

// flush hands over the entries that are held, and forgets them.
func (m *merger) flush(yield func(Entry) error) error {
	defer m.clear()
	m.sort()
	for _, held := range m.entries {
		raw := make([]byte, held.fields+held.message+held.time)
		if n, err := m.text.ReadAt(raw, held.offset); n < len(raw) {
			return fmt.Errorf("cannot read the export back from a temporary file: %w", err)
		}
		text := jsonv.View(raw)
		fields, rest := text[:held.fields], text[held.fields:]
		err := yield(Entry{
			Line:    held.line,
			Fields:  fields,
			Message: jsonv.Value{Kind: held.messageKind, Text: rest[:held.message]},
			Time:    jsonv.Value{Kind: held.timeKind, Text: rest[held.message:]},
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (m *merger) sort() {
	order := func(a, b heldEntry) int { return cmp.Compare(a.nanoseconds, b.nanoseconds) }
	if m.trend < 0 {
		order = func(a, b heldEntry) int { return cmp.Compare(b.nanoseconds, a.nanoseconds) }
	}
	for i := 1; i < len(m.entries); i++ {
		previous, entry := m.entries[i-1], &m.entries[i]
		if entry.stream == previous.stream && (entry.nanoseconds == 0 || order(*entry, previous) < 0) {
			entry.nanoseconds = previous.nanoseconds // so it stays behind that one
		}
	}
	slices.SortStableFunc(m.entries, order)
}

func (m *merger) clear() {
	_ = m.text.Close() // nothing in it is needed
	m.entries = m.entries[:0]
}
