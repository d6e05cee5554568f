package record

import (
	"cmp"
	"encoding/binary"
	"sync"
	"time"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A codec is the one binary encoding of records. It packs those of one log into
// bytes, for this build of the program to unpack.
//
// The fields that most records have are written by appendUsualFields and read by decode, which
// have to be quick. For the others, each function writes what its argument points to
// or, when decoding, fills it in, so that the two directions cannot drift apart.
type codec struct {
	bytes      []byte
	decoding   bool
	at         int         // how many of the bytes have been decoded
	file       string      // the name of the log, which most records have in their position
	headers    []*Settings // of a Block; they are few, and stay in memory
	headerText string      // of the record that Pack is given
	strings    *jsonv.Pool
}

// These bits say which parts of a record follow.
const (
	hasNaturalBallot = 1 << iota
	hasTime
	hasRareFields
)

// isUsual reports whether a record of the log called file has none of the rare fields.
func (r *Record) isUsual(file string) bool {
	_, isNatural := r.Ballot.Nat()
	at := &r.Position
	return at.File == file && !at.Numbered && at.State == 0 && (isNatural || r.Ballot.IsNone()) &&
		r.State == nil && r.Raft == nil && r.Step == nil && r.Settings == nil
}

func (c *codec) encode(rec *Record) {
	if rec.isUsual(c.file) {
		c.bytes = appendUsualFields(c.bytes, rec, 0)
		return
	}
	rare := &codec{file: c.file, headers: c.headers, headerText: c.headerText} // so that c can stay on the stack
	rare.bytes = appendUsualFields(c.bytes, rec, hasRareFields)
	rare.rareFields(new(*rec))
	c.bytes, c.headers = rare.bytes, rare.headers
}

func appendUsualFields(b []byte, rec *Record, parts byte) []byte {
	ballot, isNatural := rec.Ballot.Nat()
	if isNatural {
		parts |= hasNaturalBallot
	}
	if !rec.Time.IsZero() {
		parts |= hasTime
	}
	b = append(b, parts, byte(rec.Action))
	b = binary.AppendUvarint(b, uint64(rec.Position.Line))
	b = binary.AppendUvarint(b, uint64(rec.rule))
	b = binary.AppendUvarint(b, rec.Index)
	b = binary.AppendUvarint(b, ballot)
	b = appendText(b, rec.Acceptor)
	b = appendText(b, rec.Instance)
	b = appendText(b, rec.Group)
	b = appendText(b, string(rec.Value))
	if parts&hasTime != 0 {
		b = binary.AppendUvarint(b, uint64(rec.Time.UnixNano()))
	}
	return b
}

// stringPools outlast a block, so that short blocks share their strings.
var stringPools = sync.Pool{New: func() any { return new(jsonv.Pool) }}

// decodeAll appends all that is in the bytes to some records.
func (c *codec) decodeAll(records []Record) []Record {
	c.decoding, c.strings = true, stringPools.Get().(*jsonv.Pool)
	defer stringPools.Put(c.strings)
	for c.at < len(c.bytes) {
		records = append(records, Record{})
		c.decode(&records[len(records)-1])
	}
	return records
}

func (c *codec) decode(rec *Record) {
	parts := c.number()
	rec.Action = Action(c.number())
	rec.Position.File = c.file
	rec.Position.Line = int(c.number())
	rec.rule = uint16(c.number())
	rec.Index = c.number()
	if ballot := c.number(); parts&hasNaturalBallot != 0 {
		rec.Ballot = spec.Nat(ballot)
	}
	rec.Acceptor = c.strings.Intern(c.textInPlace())
	rec.Instance = c.text()
	rec.Group = c.text()
	rec.Value = spec.Value(c.text())
	if parts&hasTime != 0 {
		rec.Time = time.Unix(0, int64(c.number())).UTC()
	}
	if parts&hasRareFields != 0 {
		c.rareFields(rec)
	}
}

func (c *codec) number() (n uint64) {
	if b := c.bytes[c.at]; b < 0x80 {
		c.at++
		return uint64(b)
	}
	for shift := 0; ; shift += 7 {
		b := c.bytes[c.at]
		c.at++
		n |= uint64(b&0x7f) << (shift & 63)
		if b < 0x80 {
			return n
		}
	}
}

func appendText(b []byte, text string) []byte {
	if text == "" {
		return append(b, 0)
	}
	return append(binary.AppendUvarint(b, uint64(len(text))), text...)
}

func (c *codec) text() string {
	if c.bytes[c.at] == 0 {
		c.at++
		return ""
	}
	return c.strings.Clone(c.textInPlace())
}

// textInPlace is like text, but its result is valid only as long as the bytes.
func (c *codec) textInPlace() string {
	size := int(c.number())
	c.at += size
	return jsonv.View(c.bytes[c.at-size : c.at : len(c.bytes)])
}

func (c *codec) rareFields(rec *Record) {
	if c.flag(rec.Position.File != c.file) {
		codeText(c, &rec.Position.File)
	}
	codeInteger(c, &rec.Position.State)
	rec.Position.Numbered = c.flag(rec.Position.Numbered)
	codeBallot(c, &rec.Ballot)
	codePointer(c, &rec.State, codeState)
	codePointer(c, &rec.Raft, codeRaftDetail)
	codePointer(c, &rec.Step, codeStep)
	if rec.Step != nil {
		rec.timeIsVariable = c.flag(rec.timeIsVariable)
		for k, isVariable := range rec.placeVariables {
			rec.placeVariables[k] = c.flag(isVariable)
		}
	}
	if c.flag(rec.Settings != nil) {
		c.header(rec)
	}
}

// header codes the settings of a header as their text or, in a [Block], their number.
func (c *codec) header(rec *Record) {
	text, index := c.headerText, len(c.headers)
	codeText(c, &text)
	codeInteger(c, &index)
	switch {
	case !c.decoding:
		c.headers = append(c.headers, rec.Settings)
	case text == "":
		rec.Settings = c.headers[index]
	default:
		var err error
		if rec.Settings, err = ParseHeader(jsonv.Of(text)); err != nil {
			panic(err) // Unpack reports the damage
		}
	}
}

func codeState(c *codec, s *State) {
	codeMap(c, &s.Votes, func(c *codec, votes *[]spec.Vote) { codeSlice(c, votes, codeVote) })
	codeMap(c, &s.MaxBal, codeBallot)
	codePointer(c, &s.LastVote, codeVote)
	codeMap(c, &s.LastVotes, codeVote)
	codeSlice(c, &s.Chosen, codeText)
	codeMap(c, &s.States, codeText)
	codeMap(c, &s.Proposals, codeText)
	codeMap(c, &s.Decisions, codeText)
	codeSlice(c, &s.PSet, codeText)
}

func codeStep(c *codec, s *spec.Step) {
	codeText(c, &s.Action)
	codeSlice(c, &s.Args, codeText)
	codeSlice(c, &s.NamedArgs, codeField)
	codeSlice(c, &s.Whole, codeField)
	codeSlice(c, &s.Partial, codeField)
	codeSlice(c, &s.Updates, codeField)
	s.IsUpdate = c.flag(s.IsUpdate)
	codeSlice(c, &s.Ignored, codeText)
	codeText(c, &s.Node)
	codeMap(c, &s.Clock, codeInteger)
	codeInterval(c, &s.Interval)
	codePointer(c, &s.Where, codeCondition)
}

func codeInterval(c *codec, i *spec.Interval) {
	codeInteger(c, &i.Start)
	codeInteger(c, &i.End)
	i.HasStart = c.flag(i.HasStart)
	i.HasEnd = c.flag(i.HasEnd)
}

func codeCondition(c *codec, w *spec.Condition) {
	codeText(c, &w.Text)
	codeSlice(c, &w.Fields, codeField)
}

func codeField(c *codec, f *spec.Field) {
	codeText(c, &f.Name)
	codeText(c, &f.Value)
}

func codeVote(c *codec, v *spec.Vote) {
	codeBallot(c, &v.Ballot)
	codeText(c, &v.Value)
}

func codeBallot(c *codec, b *spec.Ballot) {
	n, isNatural := b.Nat()
	switch {
	case c.flag(isNatural):
		codeInteger(c, &n)
		*b = spec.Nat(n)
	case c.flag(!b.IsNone()):
		text := b.String()
		codeText(c, &text)
		if c.decoding {
			*b, _ = field.ParseBallot(jsonv.Of(text)) // it has been a ballot
		}
	}
}

// flag writes set and returns it or, when decoding, returns what was written.
func (c *codec) flag(set bool) bool {
	var n uint8
	if set {
		n = 1
	}
	codeInteger(c, &n)
	return n == 1
}

func codeInteger[T int | int32 | int64 | uint8 | uint64](c *codec, n *T) {
	if c.decoding {
		*n = T(c.number())
	} else {
		c.bytes = binary.AppendUvarint(c.bytes, uint64(*n))
	}
}

func codeText[T ~string](c *codec, text *T) {
	if c.decoding {
		*text = T(c.text())
	} else {
		c.bytes = appendText(c.bytes, string(*text))
	}
}

func codePointer[T any](c *codec, p **T, code func(*codec, *T)) {
	if !c.flag(*p != nil) {
		return
	}
	if c.decoding {
		*p = new(T)
	}
	code(c, *p)
}

func codeSlice[T any](c *codec, items *[]T, code func(*codec, *T)) {
	if !c.flag(*items != nil) {
		return
	}
	size := len(*items)
	codeInteger(c, &size)
	if c.decoding {
		*items = make([]T, size)
	}
	for i := range *items {
		code(c, &(*items)[i])
	}
}

func codeMap[T any](c *codec, m *map[string]T, code func(*codec, *T)) {
	if !c.flag(*m != nil) {
		return
	}
	size := len(*m)
	codeInteger(c, &size)
	if !c.decoding {
		for name, value := range *m {
			codeText(c, &name)
			code(c, &value)
		}
		return
	}
	*m = make(map[string]T, size)
	for range size {
		var name string
		var value T
		codeText(c, &name)
		code(c, &value)
		(*m)[name] = value
	}
}

func codeRaftDetail(c *codec, d *RaftDetail) {
	codeText(c, &d.Vote)
	codeSlice(c, &d.Voters, codeText)
	codeSlice(c, &d.Outgoing, codeText)
	codeText(c, &d.Difference)
	codeText(c, &d.Extent)
	codeSlice(c, &d.Keys, codeText)
	d.Forced = c.flag(d.Forced)
}

// A Block is records of one log as bytes, for this process alone. Unlike [Record.Pack], it
// takes any header, since it keeps headers in memory.
type Block struct{ codec codec }

// Append appends the bytes of a record to data.
func (b *Block) Append(data []byte, rec *Record) []byte {
	b.codec.bytes = data
	b.codec.file = cmp.Or(b.codec.file, rec.Position.File)
	b.codec.encode(rec)
	return b.codec.bytes
}

// Decode returns the records in data, in the room of records.
func (b *Block) Decode(records []Record, data []byte) []Record {
	return (&codec{bytes: data, file: b.codec.file, headers: b.codec.headers}).decodeAll(records[:0])
}
