package shard

import (
	"sync"

	"github.com/tracecheck/tracecheck/trace"
)

// A page holds some steps on their way to a shard. By the time they are checked they
// have left every cache, so they are packed: that takes a quarter of the room of a
// record, and has no pointer for the collector to follow.
type page struct {
	steps  []label
	groups []byte         // the names of the steps' groups in turn
	packed []byte         // the rest of each step but its time and map rule, which only a report has a use for
	whole  []trace.Record // the steps that would be slow to pack, with their times
}

// A label is what the router knows of a step.
type label struct {
	sequence int   // its number among the steps that have been read
	file     int32 // its place among the files of the run
	group    int32 // the size of its name until placeGroups, and then its place in the shard
	// continues is set if the step has the group, instance and value of the one before,
	// as votes often do. They are then left out.
	continues bool
}

const (
	stepsInPage = 96
	bytesInPage = 2 << 10
)

func (p *page) isFull() bool { return len(p.steps) == stepsInPage || len(p.packed) >= bytesInPage }

// add appends a step that was read from a file.
func (p *page) add(rec *trace.Record, step label, file string) {
	var brief trace.Record
	step.continues = step.continues && len(p.steps) > 0
	if !step.continues {
		step.group = int32(len(rec.Group))
		p.groups = append(p.groups, rec.Group...)
		brief.Instance = rec.Instance
		brief.Value = rec.Value
	}
	p.steps = append(p.steps, step)
	brief.Position.File = file
	if rec.Step != nil || rec.State != nil || rec.Raft != nil || rec.Ballot.IsTuple() {
		p.whole = append(p.whole, *rec) // its brief has no action, and keeps the place
	} else {
		brief.Position = rec.Position
		brief.Action = rec.Action
		brief.Acceptor = rec.Acceptor
		brief.Ballot = rec.Ballot
		brief.Index = rec.Index
	}
	p.packed, _ = brief.Pack(p.packed, file) // only a header can fail
}

// placeGroups labels each step with the place of its group in a shard. It gives each
// new group the next place, and returns those.
func (p *page) placeGroups(places map[string]int32) (added []newGroup) {
	names := p.groups
	for i := range p.steps {
		step := &p.steps[i]
		if step.continues {
			step.group = p.steps[i-1].group
			continue
		}
		name := names[:step.group]
		names = names[step.group:]
		place, known := places[string(name)]
		if !known {
			place = int32(len(places))
			places[string(name)] = place
			added = append(added, newGroup{name: string(name), sequence: step.sequence})
		}
		step.group = place
	}
	return added
}

// unpack returns the steps, without their groups, in the room of records.
func (p *page) unpack(records []trace.Record, files []string) []trace.Record {
	const ownFile = "\x00"                                    // no path can be this
	records, _ = trace.Unpack(records[:0], ownFile, p.packed) // the bytes never left this process
	whole := p.whole
	for i, step := range p.steps {
		rec := &records[i]
		if rec.Action == 0 {
			*rec, whole = whole[0], whole[1:]
		} else if rec.Position.File == ownFile {
			rec.Position.File = files[step.file]
		}
		if step.continues {
			rec.Instance, rec.Value = records[i-1].Instance, records[i-1].Value
		}
	}
	return records
}

// sparePages are empty. Those that have been read can be filled again for any shard.
var sparePages = sync.Pool{New: func() any {
	return &page{steps: make([]label, 0, stepsInPage), packed: make([]byte, 0, bytesInPage+bytesInPage/8)}
}}

// recycle makes a page that has been read a spare one.
func (p *page) recycle() {
	clear(p.whole)
	*p = page{steps: p.steps[:0], packed: p.packed[:0], whole: p.whole[:0], groups: p.groups[:0]}
	sparePages.Put(p)
}
