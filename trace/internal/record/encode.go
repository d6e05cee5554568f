package record

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// Write writes records as NDJSON, each with one call of w.
func Write(w io.Writer, records ...Record) error {
	for _, rec := range records {
		line, err := rec.MarshalJSON()
		if err != nil {
			return err
		}
		if n, err := w.Write(append(line, '\n')); err != nil {
			return err
		} else if n <= len(line) {
			return io.ErrShortWrite
		}
	}
	return nil
}

var errWhereInLog = errors.New(`this step has a map rule's "where", which a log cannot hold, so it would be checked less once written; keep the log with its map, or take "where" out of the rule`)

// MarshalJSON returns r as a line of a log, without the newline. It refuses a step
// with a condition, which only a map can give.
func (r Record) MarshalJSON() ([]byte, error) {
	if !utf8.ValidString(r.Acceptor) || !utf8.ValidString(r.Instance) || !utf8.ValidString(r.Group) {
		return nil, fmt.Errorf("trace: a name %w", jsonv.ErrBadString)
	}
	var o jsonv.ObjectBuilder
	switch r.Action {
	case Header:
		if r.Settings == nil {
			return nil, fmt.Errorf("trace: a %s needs Settings", r.Action)
		}
		putSettings(&o, r.Settings, allSettings)
		if r.Settings.Acceptors == nil && r.Settings.Spec == "" {
			o.Add("spec", formatWord(VoteProof)) // something has to mark it as a header
		}
	case WholeState, AcceptorState:
		if r.State == nil {
			return nil, fmt.Errorf("trace: a %s needs a State", r.Action)
		}
		putState(&o, r)
	case Step:
		if r.Step == nil {
			return nil, fmt.Errorf("trace: a %s needs a Step", r.Action)
		}
		if r.Step.Where != nil {
			return nil, &Error{r.Position, errWhereInLog}
		}
		putStep(&o, r.Step)
		putPlace(&o, r.Step, r.placeVariables)
	default:
		putAction(&o, r)
	}
	if r.Instance != "" {
		o.Add("instance", string(NameValue(r.Instance)))
	}
	if r.Group != "" {
		o.Add("group", string(NameValue(r.Group)))
	}
	if !r.Time.IsZero() {
		key := "time"
		if r.timeIsVariable {
			key = "@timestamp"
		}
		o.Add(key, formatWord(r.Time.UTC().Format(time.RFC3339Nano)))
	}
	text := o.String()
	if err := jsonv.Validate(text); err != nil {
		return nil, fmt.Errorf("trace: a value is not JSON: %w", err)
	}
	return []byte(spec.Value(text).Printable()), nil
}

func putAction(o *jsonv.ObjectBuilder, r Record) {
	o.Add("action", formatWord(r.Action.String()))
	if r.Action == Decide {
		o.Add("process", formatWord(r.Acceptor))
	} else {
		o.Add("acceptor", formatWord(r.Acceptor))
	}
	if r.Action == Append || r.Action == Commit || r.Action == Snapshot || r.Action == Checksum {
		o.Add("index", formatNatural(r.Index))
	}
	switch {
	case r.Action == Term || r.Action == Lead || r.Action == Append || r.Action == Snapshot:
		o.Add("term", r.Ballot.String())
	case r.Action == IncreaseMaxBal || r.Action == VoteFor || r.Action == Learn && r.Value == "":
		o.Add("ballot", r.Ballot.String())
	}
	o.Add("value", string(r.Value))
	putRaftDetail(o, r)
}

// putStep leaves out the keys that were ignored.
func putStep(o *jsonv.ObjectBuilder, s *spec.Step) {
	action, args := "action", "args"
	if s.IsUpdate {
		action, args = "event", "event_args"
	}
	o.Add(action, formatWord(s.Action))
	if len(s.Args) > 0 || s.IsUpdate && len(s.NamedArgs) == 0 { // event_args marks the form
		o.Add(args, formatArray(s.Args, func(v spec.Value) string { return string(v) }))
	} else {
		o.Add(args, formatFields(s.NamedArgs))
	}
	for _, f := range slices.Concat(s.Whole, s.Updates) {
		o.Add(f.Name, string(f.Value))
	}
	o.Add("state", formatFields(s.Partial))
}

func putState(o *jsonv.ObjectBuilder, r Record) {
	s := r.State
	if r.Action == AcceptorState {
		o.Add("acceptor", formatWord(r.Acceptor))
		o.Add("maxBal", r.Ballot.String())
		if s.LastVote != nil {
			o.Add("maxVBal", s.LastVote.Ballot.String())
			o.Add("maxVal", string(s.LastVote.Value))
		}
		return
	}
	value := func(v spec.Value) string { return string(v) }
	o.Add("votes", formatFunction(s.Votes, func(votes []spec.Vote) string {
		return formatArray(votes, func(v spec.Vote) string { return "[" + v.Ballot.String() + "," + string(v.Value) + "]" })
	}))
	o.Add("maxBal", formatFunction(s.MaxBal, spec.Ballot.String))
	o.Add("maxVBal", formatFunction(s.LastVotes, func(v spec.Vote) string { return v.Ballot.String() }))
	o.Add("maxVal", formatFunction(s.LastVotes, func(v spec.Vote) string { return cmp.Or(string(v.Value), "null") }))
	o.Add("chosen", formatSet(s.Chosen))
	o.Add("states", formatFunction(s.States, func(state string) string { return string(spec.StringValue(state)) }))
	o.Add("proposals", formatFunction(s.Proposals, value))
	o.Add("pset", formatSet(s.PSet))
	o.Add("decisions", formatFunction(s.Decisions, value))
}

func putSettings(o *jsonv.ObjectBuilder, s *Settings, among []setting) {
	for _, known := range among {
		o.Add(known.name, known.write(s))
	}
}

// The format functions return JSON, or "" for what is not set.

func unlessZero[T comparable](format func(T) string) func(T) string {
	return func(v T) string {
		var zero T
		if v == zero {
			return ""
		}
		return format(v)
	}
}

func formatWord[T ~string](word T) string {
	if word == "" {
		return ""
	}
	return string(spec.StringValue(string(word)))
}

func formatNatural(n uint64) string { return strconv.FormatUint(n, 10) }

func formatDuration(d time.Duration) string { return formatWord(d.String()) }

func formatArray[T any](items []T, format func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = format(item)
	}
	return "[" + strings.Join(texts, ",") + "]"
}

func formatSet(set []spec.Value) string {
	if set == nil {
		return ""
	}
	return formatArray(set, func(v spec.Value) string { return string(v) })
}

func formatFields(fields []spec.Field) string {
	if len(fields) == 0 {
		return ""
	}
	var o jsonv.ObjectBuilder
	for _, f := range fields {
		o.Add(f.Name, string(f.Value))
	}
	return o.String()
}

func formatNames(names []string) string {
	if names == nil {
		return ""
	}
	return formatArray(names, formatWord)
}

func formatFunction[T any](function map[string]T, format func(T) string) string {
	if function == nil {
		return ""
	}
	var o jsonv.ObjectBuilder
	for _, name := range slices.Sorted(maps.Keys(function)) {
		o.Add(name, format(function[name]))
	}
	return o.String()
}

func formatQuorums(q *spec.Quorums) string {
	switch {
	case q == nil:
		return ""
	case len(q.Sets) > 0:
		return formatArray(q.Sets, formatNames)
	case q.Size > 0:
		return strconv.Itoa(q.Size)
	}
	return `"majority"`
}

func formatMemberships(all []Membership) string {
	if len(all) == 0 {
		return ""
	}
	return formatArray(all, func(m Membership) string {
		var o jsonv.ObjectBuilder
		o.Add("from", formatNatural(m.From))
		putSettings(&o, &Settings{Acceptors: m.Acceptors, Quorums: m.Quorums, Phase1: m.Phase1, Phase2: m.Phase2}, quorumSettings)
		return o.String()
	})
}

func putRaftDetail(o *jsonv.ObjectBuilder, r Record) {
	switch d := r.Raft; {
	case d == nil || d.Keys != nil:
	case r.Action == Term && d.Vote == "":
		o.Add("vote", "null")
	case r.Action == Term:
		o.Add("vote", formatWord(d.Vote))
	case d.Voters == nil:
		o.Add("voters", formatWord(UnknownVoters))
	default:
		o.Add("voters", formatNames(d.Voters))
		if len(d.Outgoing) > 0 {
			o.Add("outgoing", formatNames(d.Outgoing))
		}
	}
}
