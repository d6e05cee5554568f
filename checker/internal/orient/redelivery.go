package orient

import (
	"cmp"
	"strings"
	"time"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A redelivery recognises the steps that a log shipper has sent twice.
//
// That a step equals an earlier one, time and all, is not enough: within one
// tick of a coarse clock a faulty node can go back to an old promise. A repeated
// batch starts with a step whose node has since logged a later time, in any group,
// and goes on for as long as the steps follow each other as they did before.
type redelivery struct {
	// The remembered steps. When recent is full it becomes older.
	recent, older map[fingerprint]occurrences
	// firsts is a ring that has, for each number, that of the step's first occurrence.
	firsts           []int
	count            int
	latest           map[node]time.Time
	latestInAnyGroup map[string]time.Time // by name; different groups may give it to different nodes
	expected         int                  // the number that would continue a repeated batch, or 0
}

// occurrences are the first and the last number that equal steps have had, from 1.
type occurrences struct{ first, last int }

const (
	// longestBatch is how many steps back a repeat is sure to be recognised.
	longestBatch = 1 << 15
	ringSize     = 2 * longestBatch
)

// A fingerprint is all of a step but its position.
type fingerprint struct {
	node
	action   trace.Action
	instance string
	ballot   spec.Ballot
	value    spec.Value
	index    uint64
	time     int64
	detail   string // a state, or a Raft node's vote or voters
}

func fingerprintOf(rec *trace.Record) fingerprint {
	f := fingerprint{
		node: node{rec.Group, rec.Acceptor}, action: rec.Action, instance: rec.Instance,
		ballot: rec.Ballot, value: rec.Value, index: rec.Index, time: rec.Time.UnixNano(),
	}
	if rec.State != nil || rec.Raft != nil && rec.Raft.Keys == nil {
		var text strings.Builder
		_ = trace.Write(&text, *rec) // a step that has been read can be written
		f.detail = text.String()
	}
	return f
}

// isRepeat takes in the next step, and reports whether it is to be left out.
func (d *redelivery) isRepeat(rec *trace.Record) bool {
	if rec.Time.IsZero() {
		return false
	}
	f := fingerprintOf(rec)
	earlier, seen := d.recent[f]
	if !seen {
		earlier, seen = d.older[f]
	}
	latest, isFollowed := d.latest[f.node]
	switch {
	case seen && d.continuesWith(earlier):
		d.expected++
		return true
	case seen && (rec.Time.Before(latest) || rec.Time.Before(d.latestInAnyGroup[f.name])):
		d.expected = earlier.last + 1
		return true
	}
	d.remember(f, earlier)
	if isFollowed || canFollow(rec, len(d.latest)) {
		d.latest[f.node] = rec.Time
		d.latestInAnyGroup[f.name] = rec.Time
	}
	return false
}

// continuesWith reports whether a step is the next one of the batch that is being repeated.
func (d *redelivery) continuesWith(step occurrences) bool {
	return d.expected > 0 && d.expected <= d.count && d.firsts[(d.expected-1)%ringSize] == step.first
}

// remember numbers a step that is no repeat, though it may equal earlier ones.
func (d *redelivery) remember(f fingerprint, earlier occurrences) {
	if d.recent == nil {
		d.recent = map[fingerprint]occurrences{}
		d.latest = map[node]time.Time{}
		d.latestInAnyGroup = map[string]time.Time{}
	}
	if len(d.recent) == longestBatch {
		d.recent, d.older = map[fingerprint]occurrences{}, d.recent
	}
	d.count++
	first := cmp.Or(earlier.first, d.count)
	d.recent[f] = occurrences{first, d.count}
	if d.count <= ringSize {
		d.firsts = append(d.firsts, first)
	} else {
		d.firsts[(d.count-1)%ringSize] = first
	}
	d.expected = 0
}
