package trace

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A Reconfigure says when a change of Raft's voters takes effect on a node.
type Reconfigure string

// The moments.
const (
	OnAppend Reconfigure = "append" // when it stores the entry, as in the Raft thesis and hashicorp/raft
	OnApply  Reconfigure = "apply"  // when it applies the entry, as in etcd
)

// A RaftDetail is the optional part of a Raft record. On a Term, it states the
// node's vote. On an Append, it makes the entry a change of the voters. On a
// Snapshot, it gives the voters at that index.
type RaftDetail struct {
	Vote string // whom the node has voted for in the term, or "" for nobody yet

	Voters   []string // nil for a change whose result cannot be told
	Outgoing []string // the other half of a joint configuration, or nil
}

// unknownVoters is what a log gives for the voters after a change that it cannot read.
const unknownVoters = "unknown"

// term reads a natural number, or an array as a ballot may be.
func (f *fieldReader) term() spec.Ballot {
	if f.fields[field.Term].Kind != jsonv.Array {
		return spec.Nat(f.natural(field.Term))
	}
	term, err := field.ParseBallot(f.get(field.Term))
	if err == nil && !term.Valid() {
		err = errors.New("is negative")
	}
	f.check(field.Term, err)
	return term
}

// vote reads the vote of a Term record, or returns nil if it states none.
func (f *fieldReader) vote() *RaftDetail {
	if !f.has(field.Vote) {
		return nil
	}
	v := f.get(field.Vote)
	if v.Kind == jsonv.Null || v.Text == "" || v.Text == "-1" {
		return &RaftDetail{}
	}
	name, err := field.ParseName(v)
	if err != nil {
		f.warn(fmt.Sprintf("%q is ignored, since it names no node; log whom the node voted for, or null", field.Vote))
		return nil
	}
	return &RaftDetail{Vote: f.strings.intern(name)}
}

// voters reads the configuration of an Append or a Snapshot, or returns nil if
// it has none.
func (f *fieldReader) voters() *RaftDetail {
	switch given := f.fields[field.Voters]; {
	case !given.Given():
		if f.fields[field.Outgoing].Kind == jsonv.Array && f.halfOfVoters(field.Outgoing) != nil {
			f.check(field.Voters, field.ErrMissing)
		}
		return nil
	case given.Kind == jsonv.String && given.Text == unknownVoters:
		return &RaftDetail{}
	case given.Kind != jsonv.Array && given.Kind != jsonv.String:
		f.warn(fmt.Sprintf("%q is ignored, since it is no list of nodes", field.Voters))
		return nil
	}
	return &RaftDetail{Voters: f.halfOfVoters(field.Voters), Outgoing: f.halfOfVoters(field.Outgoing)}
}

// halfOfVoters reads a list of nodes. Only the outgoing ones may be none.
func (f *fieldReader) halfOfVoters(k field.Key) []string {
	v := f.fields[k].Value
	empty := !f.fields[k].Given() || v.Text == "" || v.Kind == jsonv.Array && jsonv.Trim(v.Text[1:]) == "]"
	if empty && k == field.Outgoing {
		return nil
	}
	names, err := parseNames(f.get(k))
	f.check(k, err)
	for i, name := range names {
		names[i] = strings.Clone(name)
	}
	return names
}

func putRaftDetail(o *jsonv.ObjectBuilder, r Record) {
	switch d := r.Raft; {
	case d == nil:
	case r.Action == Term && d.Vote == "":
		o.Add("vote", "null")
	case r.Action == Term:
		o.Add("vote", formatWord(d.Vote))
	case d.Voters == nil:
		o.Add("voters", formatWord(unknownVoters))
	default:
		o.Add("voters", formatNames(d.Voters))
		if len(d.Outgoing) > 0 {
			o.Add("outgoing", formatNames(d.Outgoing))
		}
	}
}

func codeRaftDetail(c *codec, d *RaftDetail) {
	codeText(c, &d.Vote)
	codeSlice(c, &d.Voters, codeText)
	codeSlice(c, &d.Outgoing, codeText)
}
