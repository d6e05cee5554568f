package replay

import (
	"math"
	"sync"

	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A page holds some steps on their way to a shard. By the time they are checked they
// have left every cache, so the usual step is kept in a quarter of the size of its
// record, with its text beside it and no pointer for the collector to follow.
//
// That leaves out a step's time and map rule, which only a report has a use for.
type page struct {
	steps []briefStep
	text  []byte         // that of each step in turn
	whole []trace.Record // for the steps that have more than a briefStep can hold
	// groups has, for each step that is no echo, the place of its group in the shard.
	groups []int32
}

type briefStep struct {
	sequence int // its number among the steps that the pass has read
	ballot   uint64
	index    uint64
	line     int32
	file     int32 // its place among the files of the run

	// The sizes of its text. An echo has only an acceptor, and a whole step nothing.
	groupSize, instanceSize, valueSize, acceptorSize uint8

	form      form
	action    trace.Action
	hasBallot bool
}

func (s *briefStep) textSize() int {
	return int(s.groupSize) + int(s.instanceSize) + int(s.valueSize) + int(s.acceptorSize)
}

type form uint8

const (
	brief form = iota
	echo       // it has the group, instance and value of the step before, as votes often do
	whole      // it is in page.whole
)

const (
	stepsInPage = 96
	textInPage  = 2 << 10 // roughly what one string of a step keeps alive
)

func (p *page) isFull() bool { return len(p.steps) == stepsInPage || len(p.text) >= textInPage }

// An origin is where and when a step was read.
type origin struct {
	file     int
	fileName string
	sequence int
}

// add appends a step. It is an echo if it repeats the group, instance and value of
// the step that was added last.
func (p *page) add(rec *trace.Record, from origin, isEcho bool) {
	isEcho = isEcho && len(p.steps) > 0 && p.steps[len(p.steps)-1].form != whole
	p.steps = append(p.steps, briefStep{})
	step := &p.steps[len(p.steps)-1]
	step.sequence = from.sequence
	step.file = int32(from.file)
	if rec.Position.File != from.fileName || !isBrief(rec) {
		step.form = whole
		p.whole = append(p.whole, *rec)
		return
	}
	step.line = int32(rec.Position.Line)
	step.action = rec.Action
	step.ballot, step.hasBallot = rec.Ballot.Nat()
	step.index = rec.Index
	if isEcho {
		step.form = echo
	} else {
		step.groupSize = p.addText(rec.Group)
		step.instanceSize = p.addText(rec.Instance)
		step.valueSize = p.addText(string(rec.Value))
	}
	step.acceptorSize = p.addText(rec.Acceptor)
}

func (p *page) addText(text string) uint8 {
	p.text = append(p.text, text...)
	return uint8(len(text))
}

func isBrief(rec *trace.Record) bool {
	_, isNatural := rec.Ballot.Nat()
	return (isNatural || rec.Ballot.IsNone()) && !rec.Position.Numbered && rec.Position.Line <= math.MaxInt32 &&
		max(len(rec.Group), len(rec.Instance), len(rec.Value), len(rec.Acceptor)) <= math.MaxUint8 &&
		rec.State == nil && rec.Raft == nil && rec.Step == nil
}

// placeGroups fills p.groups from the places of a shard's groups. It gives each
// new group the next place, and returns their first steps.
func (p *page) placeGroups(places map[string]int32, files []string) (added []firstStep) {
	text, records := p.text, p.whole
	for i := range p.steps {
		step := &p.steps[i]
		name := text[:step.groupSize]
		text = text[step.textSize():]
		if step.form == echo {
			continue
		}
		at := trace.Position{File: files[step.file], Line: int(step.line)}
		if step.form == whole {
			name = []byte(records[0].Group)
			at = records[0].Position
			records = records[1:]
		}
		place, known := places[string(name)]
		if !known {
			first := firstStep{string(name), at, step.sequence}
			added = append(added, first)
			place = int32(len(places))
			places[first.group] = place
		}
		p.groups = append(p.groups, place)
	}
	return added
}

// A firstStep is where a group begins.
type firstStep struct {
	group    string
	at       trace.Position
	sequence int
}

// A pageReader turns the steps of a page back into records.
type pageReader struct {
	steps  []briefStep
	text   string // a copy, which the records may keep
	whole  []trace.Record
	groups []int32
	record trace.Record
}

func (r *pageReader) start(p *page) {
	r.steps = p.steps
	r.text = string(p.text)
	r.whole = p.whole
	r.groups = p.groups
}

func (r *pageReader) atEnd() bool { return len(r.steps) == 0 }

// next returns a record for the engine of a shard, and the file that it was read
// from. The record is valid until the following call.
func (r *pageReader) next(e *engine.Engine) (rec *trace.Record, file int) {
	step := &r.steps[0]
	r.steps = r.steps[1:]
	rec = &r.record
	if step.form != echo {
		g := e.GroupList[r.groups[0]]
		r.groups = r.groups[1:]
		e.Expect(g)
		r.takeText(step.groupSize)
		rec.Group = g.Name // the same copy compares faster
		rec.Instance = r.takeText(step.instanceSize)
		rec.Value = spec.Value(r.takeText(step.valueSize))
	}
	if step.form == whole {
		rec = &r.whole[0]
		r.whole = r.whole[1:]
		return rec, int(step.file)
	}
	rec.Acceptor = r.takeText(step.acceptorSize)
	rec.Position.File = e.Result.Files[step.file]
	rec.Position.Line = int(step.line)
	rec.Action = step.action
	rec.Ballot = spec.Ballot{}
	if step.hasBallot {
		rec.Ballot = spec.Nat(step.ballot)
	}
	rec.Index = step.index
	return rec, int(step.file)
}

func (r *pageReader) takeText(size uint8) string {
	text := r.text[:size]
	r.text = r.text[size:]
	return text
}

// sparePages are empty. Those that have been read can be filled again for any shard.
var sparePages = sync.Pool{New: func() any {
	return &page{steps: make([]briefStep, 0, stepsInPage), text: make([]byte, 0, textInPage+textInPage/8)}
}}

// recycle makes a page that has been read a spare one.
func (p *page) recycle() {
	clear(p.whole)
	*p = page{steps: p.steps[:0], text: p.text[:0], whole: p.whole[:0], groups: p.groups[:0]}
	sparePages.Put(p)
}
