package trace

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

var (
	errMissing = errors.New("is missing; add it to the record")
	errTwice   = errors.New("is given twice, so it is unclear which counts; log it once")
)

// replacement is what encoders write in place of bytes that are not UTF-8.
const replacement = "\ufffd"

// A form reads the fields of one record, and remembers the first that is wrong.
type form struct {
	*parser
	fields *fields
	action Action
	rule   *rule // the map rule that filled the fields, if one did
	lossy  bool  // a value has the replacement character
	err    error
}

// check takes note of what is wrong with a field, if anything is.
func (f *form) check(k key, err error) {
	if err != nil && f.err == nil {
		f.err = f.describe(k, err)
	}
}

func (f *form) describe(k key, err error) error {
	subject := f.action.String()
	if f.action == WholeState || f.action == AcceptorState {
		subject = "state"
	}
	if f.rule == nil {
		return fmt.Errorf("%s: %q %w", subject, k, err)
	}
	if errors.Is(err, errMissing) {
		err = f.rule.missing(k)
	}
	return fmt.Errorf("%s: %q (read from %s by map rule %d) %w", subject, k, f.rule.describe(k), f.rule.number, err)
}

func (f *form) has(k key) bool { return f.fields[k].Kind != jsonv.Absent }

// get returns a field that must be there, once.
func (f *form) get(k key) jsonv.Value {
	if field := &f.fields[k]; field.Kind != jsonv.Absent && !field.Twice {
		return field.Value
	}
	return f.reject(k)
}

func (f *form) reject(k key) jsonv.Value {
	if f.has(k) {
		f.check(k, errTwice)
	}
	f.check(k, errMissing)
	return f.fields[k].Value
}

func (f *form) acceptor(required bool) string {
	k := keyAcceptor
	if !f.has(keyAcceptor) && (f.has(keyProcess) || f.spec == BinaryConsensus) {
		k = keyProcess
	}
	if !required && !f.fields[k].Given() {
		return ""
	}
	name, err := parseName(f.get(k))
	f.check(k, err)
	return f.strings.name(name)
}

// scope returns the instance or the group.
func (f *form) scope(k key) string {
	if f.has(k) {
		return f.givenScope(k)
	}
	return ""
}

func (f *form) givenScope(k key) string {
	if f.fields[k].Kind == jsonv.Null && !f.fields[k].Twice {
		return ""
	}
	last := &f.last[k]
	if !last.holds(&f.fields[k]) {
		name, err := parseScope(f.get(k))
		last.name = f.strings.keep(name)
		f.remember(k, err)
	}
	return last.name
}

// A memo is the last value of a field, and what it was read as. Steps come in
// runs for one instance, one ballot and one value.
type memo struct {
	kind jsonv.Kind
	text []byte

	name   string
	ballot spec.Ballot
	value  spec.Value
}

func (m *memo) holds(field *pick.Field) bool {
	return field.Kind == m.kind && field.Text == string(m.text) && !field.Twice && m.kind != jsonv.Absent
}

// remember completes the memo of a field, unless reading it went wrong.
func (f *form) remember(k key, err error) {
	last, field := &f.last[k], &f.fields[k]
	last.kind = field.Kind
	last.text = append(last.text[:0], field.Text...)
	f.check(k, err)
	if err != nil {
		last.kind = jsonv.Absent
	}
}

func (f *form) ballot(k key) spec.Ballot {
	last := &f.last[k]
	if !last.holds(&f.fields[k]) {
		var err error
		last.ballot, err = f.parseBallot(f.get(k))
		f.remember(k, err)
	}
	return last.ballot
}

func (f *form) ballotOrNone(k key) spec.Ballot {
	if f.get(k).Kind == jsonv.Null {
		return spec.Ballot{}
	}
	return f.ballot(k)
}

// parseBallot knows what this system logs for "no ballot yet".
func (f *form) parseBallot(v jsonv.Value) (spec.Ballot, error) {
	if f.Settings.NoBallot != "" && v.Kind != jsonv.Absent {
		f.scratch, _ = v.AppendCanonical(f.scratch[:0]) // what has no canonical form is not noBallot
		if none := string(f.Settings.NoBallot); string(f.scratch) == none || v.Text == none {
			return spec.Ballot{}, nil
		}
	}
	return parseBallot(v)
}

func (f *form) natural(k key) uint64 {
	n, err := parseNatural(f.get(k))
	f.check(k, err)
	return n
}

func (f *form) value(k key) spec.Value {
	if f.ballotsOnly {
		return "null"
	}
	last := &f.last[k]
	if !last.holds(&f.fields[k]) {
		var err error
		f.scratch, err = f.get(k).AppendCanonical(f.scratch[:0])
		last.value = spec.Value(f.strings.keep(jsonv.View(f.scratch)))
		f.lossy = f.lossy || strings.Contains(jsonv.View(f.scratch), replacement)
		f.remember(k, err)
	}
	return last.value
}
