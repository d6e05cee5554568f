package replay

import (
	"strings"
	"time"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A redelivery recognises the steps that a log shipper has sent twice.
//
// That a step equals an earlier one, time and all, is not enough: within one
// tick of a coarse clock a faulty node can go back to an old promise. A repeated
// batch starts with a step whose node has since logged a later time, and goes on
// for as long as the steps follow each other as they did before.
type redelivery struct {
	// The remembered steps, with their numbers. When recent is full it becomes older.
	recent, older map[fingerprint]int
	count         int
	latest        map[node]time.Time
	expected      int // the number that would continue a repeated batch, or 0
}

// longestBatch is how many steps back a repeat is sure to be recognised.
const longestBatch = 1 << 15

// A fingerprint is all of a step but its position.
type fingerprint struct {
	node
	action   trace.Action
	instance string
	ballot   spec.Ballot
	value    spec.Value
	index    uint64
	time     int64
	state    string
}

func fingerprintOf(rec *trace.Record) fingerprint {
	f := fingerprint{
		node: node{rec.Group, rec.Acceptor}, action: rec.Action, instance: rec.Instance,
		ballot: rec.Ballot, value: rec.Value, index: rec.Index, time: rec.Time.UnixNano(),
	}
	if rec.State != nil {
		var text strings.Builder
		_ = trace.Write(&text, *rec) // a step that has been read can be written
		f.state = text.String()
	}
	return f
}

// isRepeat takes in the next step, and reports whether it is to be left out.
func (d *redelivery) isRepeat(rec *trace.Record) bool {
	// The steps of a user's own specification name no node, so a time that goes
	// back may be only another node's clock.
	if rec.Time.IsZero() || rec.Step != nil {
		return false
	}
	f := fingerprintOf(rec)
	number, seen := d.recent[f]
	if !seen {
		number, seen = d.older[f]
	}
	latest := d.latest[f.node]
	if seen && (number == d.expected || rec.Time.Before(latest)) {
		d.expected = number + 1
		return true
	}

	if d.recent == nil {
		d.recent, d.latest = map[fingerprint]int{}, map[node]time.Time{}
	}
	if len(d.recent) == longestBatch {
		d.recent, d.older = map[fingerprint]int{}, d.recent
	}
	d.count++
	d.recent[f], d.expected = d.count, 0
	if !latest.IsZero() || len(d.latest) < mostNodes {
		d.latest[f.node] = rec.Time
	}
	return false
}
