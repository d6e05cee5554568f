package logstore

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A merger puts the entries of a document back into one sequence. Loki groups
// them by labels and OTLP by scope, which can part a node's promises from its
// votes. Streams are merged by time, in the direction that they run. Each keeps
// its own order, even where its clock goes back. Where pages overlap, an entry that
// both have is handed over once.
type merger struct {
	text    input.Buffer // spills to a temporary file
	entries []heldEntry
	origins []origin
	streams int
	pages   int32
	trend   int // how much more often time rises than falls within a stream, over the whole file
}

// An origin is what a run of entries have in common: Loki's labels or OTLP's resource.
// A document may describe it before those entries or after them.
type origin struct {
	name   string // of the field that it becomes
	offset int64  // of its JSON in the buffer
	size   int
}

// A heldEntry is an [Entry] whose fields, message and time are in the buffer.
type heldEntry struct {
	nanoseconds           uint64 // 0 if it has no time
	offset                int64
	line, stream          int
	page, origin          int32
	fields, message, time int32 // their sizes
	messageKind, timeKind jsonv.Kind
}

// startStream says that the coming entries are of another stream.
func (m *merger) startStream() { m.streams++ }

// startPage says that the coming entries are of another document.
func (m *merger) startPage() { m.pages++ }

// startOrigin says that the coming entries have another origin, in the field name.
func (m *merger) startOrigin(name string) { m.origins = append(m.origins, origin{name: name}) }

// describeOrigin gives the current origin its value.
func (m *merger) describeOrigin(v jsonv.Value) error {
	text := oneLine(string(v.AppendJSON(nil)))
	current := &m.origins[len(m.origins)-1]
	current.offset = m.text.Size
	current.size = len(text)
	return m.write(text)
}

// hold keeps an entry whose time is in nanoseconds until the next flush.
func (m *merger) hold(e Entry) error {
	held := heldEntry{
		nanoseconds: count(e.Time),
		offset:      m.text.Size,
		line:        e.Line,
		stream:      m.streams,
		page:        m.pages,
		origin:      int32(len(m.origins) - 1),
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
	return m.write(e.Fields + e.Message.Text + e.Time.Text)
}

func (m *merger) write(text string) error {
	if err := m.text.Append(jsonv.Bytes(text)); err != nil {
		return fmt.Errorf("cannot keep the export in a temporary file to merge its streams: %w", err)
	}
	return nil
}

func (m *merger) read(offset int64, size int) (string, error) {
	raw := make([]byte, size)
	if _, err := m.text.ReadAt(raw, offset); err != nil {
		return "", fmt.Errorf("cannot read the export back from a temporary file: %w", err)
	}
	return jsonv.View(raw), nil
}

// flush hands over the entries that are held, and forgets them.
func (m *merger) flush(yield func(Entry) error) error {
	defer m.clear()
	severalPages := len(m.entries) > 0 && m.entries[0].page != m.pages
	m.sort()
	var pageOf map[Entry]int32 // for the entries of one instant, without their lines
	for i, held := range m.entries {
		entry, err := m.entry(held)
		if err != nil {
			return err
		}
		if severalPages {
			if i == 0 || held.nanoseconds != m.entries[i-1].nanoseconds {
				pageOf = map[Entry]int32{}
			}
			if page, seen := pageOf[entry]; seen && page != held.page {
				continue
			}
			pageOf[entry] = held.page
		}
		entry.Line = held.line
		if err := yield(entry); err != nil {
			return err
		}
	}
	return nil
}

// entry reads an entry back, without its line. Its origin is the last of its fields,
// unless one of its own has that name.
func (m *merger) entry(held heldEntry) (Entry, error) {
	text, err := m.read(held.offset, int(held.fields+held.message+held.time))
	if err != nil {
		return Entry{}, err
	}
	fields, rest := text[:held.fields], text[held.fields:]
	if from := m.origins[held.origin]; from.size > 0 && jsonv.Of(fields).Get(from.name).Kind == jsonv.Absent {
		value, err := m.read(from.offset, from.size)
		if err != nil {
			return Entry{}, err
		}
		fields = strings.TrimSuffix(fields, "}")
		if fields != "{" {
			fields += ","
		}
		fields += `"` + from.name + `":` + value + "}"
	}
	return Entry{
		Fields:  fields,
		Message: jsonv.Value{Kind: held.messageKind, Text: rest[:held.message]},
		Time:    jsonv.Value{Kind: held.timeKind, Text: rest[held.message:]},
	}, nil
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
	m.text.Close()
	m.entries = m.entries[:0]
	m.origins = m.origins[:0]
}
