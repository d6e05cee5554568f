package interpret

import (
	"bytes"
	"cmp"
	"strings"
	"time"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/dialect"
	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/mapping"
	"github.com/tracecheck/tracecheck/trace/internal/open"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/timestamp"
	"github.com/tracecheck/tracecheck/trace/internal/tlatrace"
)

// Options say how to interpret one log. Its Interpreters share them.
type Options struct {
	*dialect.Dialect
	NoBallot    spec.Value
	BallotsOnly bool
	Clock       *timestamp.Clock // nil if each time is read by itself

	IgnoreTimes  bool
	RequireTimes bool
	ShareSteps   bool // let the records of equal lines point to one step
	KeepSkipped  bool // give each skipped line a notice of its own, with its text
}

// An Interpreter makes records of the entries that its Opener finds. It is not safe
// for concurrent use.
type Interpreter struct {
	Options
	*open.Cursor // the Opener's
	Opener       *open.Opener
	Out          batch.Batch

	updated  *tlatrace.Variables // as the lines of updates have left them, if there were any
	mapped   field.Set           // the fields that a map rule has filled
	mappedBy *mapping.Rule       // that rule, or nil
	strings  jsonv.Pool
	scratch  []byte
	cached   [field.NumKeys]cachedField

	secondInField timestamp.LastSecond
	secondInText  timestamp.LastSecond // that around an entry

	scripted bool      // the entries are the outputs of a script
	lineTime time.Time // of the line that such an output comes from

	// These are for a user's own specification.
	builder        stepBuilder
	repeats        *repeats        // nil unless steps are shared
	line           ownLine         // the current one
	considered     map[string]bool // the ignored keys of the batch so far
	hasRounded     bool            // the batch has a gap for a rounded start or end
	inOperation    bool            // the entry comes from an operation of a history, which has its own interval
	timeIsVariable bool
	variableTimes  []field.Key // the keys for a time that are the names of variables

	lastKey, lastGroup string // the key of the last operation of a history, and its group
}

// New returns an Interpreter with an Opener of its own.
func New(options Options) *Interpreter {
	p := &Interpreter{Options: options, scratch: pick.NewBuffer()}
	for _, k := range []field.Key{field.Instance, field.Group, field.Ballot, field.MaxBal, field.Value} {
		p.cached[k].room = pick.NewBuffer()
	}
	handler := open.Handler{Object: p.readObject, Text: p.readText, State: p.readToolState, Operation: p.readOperation}
	if p.IsOwn {
		p.prepareForOwnSpec(&handler)
	}
	p.Opener = open.New(p.Dialect, handler, &p.Out)
	p.Cursor = &p.Opener.Cursor
	return p
}

// Reset starts a new batch.
func (p *Interpreter) Reset() {
	p.Out.Reset()
	clear(p.considered)
	if p.repeats != nil {
		clear(p.repeats.slots[:])
	}
	p.hasRounded = false
	// A cached value would not repeat its warning if a chunk is read again.
	p.cached[field.Value].kind = jsonv.Absent
}

// CarryOver is what one chunk leaves for the next.
type CarryOver struct {
	open.CarryOver
	updated *tlatrace.Variables
}

// IsPlain reports whether InArray is all that there is to know of c.
func (c *CarryOver) IsPlain() bool { return !c.InEntry() && c.updated == nil }

// ReadChunk makes Out the batch of a chunk, given what the chunk before it has left.
func (p *Interpreter) ReadChunk(c *input.Chunk, before CarryOver) (after CarryOver) {
	p.Reset()
	if p.Out.Records == nil {
		p.reserve(c.Text)
	}
	p.Opener.CarryOver = before.CarryOver
	p.updated = before.updated
	p.Out.Err = p.Opener.ReadChunk(c)
	return CarryOver{p.Opener.CarryOver, p.updated}
}

// reserve makes room for a record on each line of a chunk, and a few more. To get there
// by appending would take five times the memory.
func (p *Interpreter) reserve(text []byte) {
	const shortestLine = 24
	lines := min(bytes.Count(text, []byte{'\n'}), len(text)/shortestLine)
	p.Out.Records = make([]record.Record, 0, lines+lines/8)
}

// add starts a record at the current position.
func (p *Interpreter) add(action record.Action) *record.Record {
	p.Out.Records = append(p.Out.Records, record.Record{})
	rec := &p.Out.Records[len(p.Out.Records)-1]
	rec.Position = p.At
	rec.Action = action
	return rec
}

// warn adds a warning at the current position.
func (p *Interpreter) warn(text string) { p.Out.Note(batch.Warning, p.At).Text = text }

// gap adds a warning at the current position that makes a valid run mean less.
func (p *Interpreter) gap(kind record.GapKind, text string) { p.Out.NoteGap(kind, p.At, text) }

// skip counts a line that is no record, under the name of its action if any. Rule
// is the number of the map rule that says to skip it, or 0.
func (p *Interpreter) skip(line, name string, rule uint16) {
	const longestSample, longestName = 2 << 10, 60
	if p.Counted {
		return
	}
	out := &p.Out
	line = cmp.Or(p.Line, line) // with the text around its object
	if p.At.Line <= batch.MaxSamples && len(out.Samples) < batch.MaxSamples && len(line) <= longestSample {
		out.Samples = append(out.Samples, strings.Clone(line))
	}
	name = name[:min(len(name), longestName)]
	if n := len(out.Notices); n > 0 && !p.KeepSkipped {
		last := &out.Notices[n-1]
		adjacent := last.Kind == batch.Skipped && last.Before == len(out.Records)
		if adjacent && last.Text == name && last.Rule == rule {
			last.Lines++
			return
		}
	}
	n := out.Note(batch.Skipped, p.At)
	n.Text = p.strings.Clone(name)
	n.Lines = 1
	n.Rule = rule
	if p.KeepSkipped {
		n.Line = strings.Clone(line)
	}
}
