package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// stateAction tells which kind of state the fields hold, if any. It lets pass
// the everyday uses of a variable's name, as in {"msg":"elected","votes":3}.
func (d *dialect) stateAction(f *fields) Action {
	has := func(k key) bool { return f[k].Kind != jsonv.Absent }
	if slices.Contains(d.variables, keyMaxBal) {
		ofOneAcceptor := has(keyAcceptor) && !has(keyVotes) || f[keyMaxBal].Kind < jsonv.Array && !has(keyVotes)
		switch {
		case has(keyMaxVBal), has(keyMaxBal) && f[keyMaxBal].Kind != jsonv.Object && ofOneAcceptor:
			return AcceptorState
		case has(keyMaxBal), f[keyVotes].Kind == jsonv.Object, firstItem(f[keyVotes].Value).Kind == jsonv.Array:
			return WholeState
		}
		return 0
	}
	if slices.ContainsFunc(d.variables, func(k key) bool { return f[k].Kind >= jsonv.Array || k == keyChosen && has(k) }) {
		return WholeState
	}
	return 0
}

func firstItem(v jsonv.Value) jsonv.Value {
	for item := range v.Items() {
		return item
	}
	return jsonv.Value{}
}

// lastVote reads maxVBal and maxVal.
func (f *form) lastVote() *spec.Vote {
	if !f.has(keyMaxVBal) && !f.fields[keyMaxVal].Given() {
		return nil
	}
	vote := &spec.Vote{Ballot: f.ballotOrNone(keyMaxVBal)}
	if !vote.Ballot.IsNone() {
		vote.Value = f.value(keyMaxVal)
	}
	return vote
}

func (f *form) wholeState() *State {
	s := &State{}
	for _, k := range f.variables {
		if !f.has(k) {
			continue
		}
		var err error
		switch v := f.get(k); k {
		case keyVotes:
			s.Votes, err = parseFunction(v, f.parseVotes)
		case keyMaxBal:
			s.MaxBal, err = parseFunction(v, f.parseMaxBal)
		case keyChosen:
			s.Chosen, err = parseSet(v)
		case keyStates:
			s.States, err = parseFunction(v, func(v jsonv.Value) (string, error) { return strings.ToLower(strings.Clone(v.Text)), nil })
		case keyProposals:
			s.Proposals, err = parseFunction(v, parseValue)
		case keyPSet:
			s.PSet, err = parseSet(v)
		case keyDecisions:
			s.Decisions, err = parseFunction(v, parseValue)
		}
		f.check(k, err)
	}
	return s
}

// parseFunction reads an object by acceptor, or an array for the acceptors 1..n.
func parseFunction[T any](v jsonv.Value, parse func(jsonv.Value) (T, error)) (map[string]T, error) {
	if v.Kind < jsonv.Array {
		return nil, mistyped(v, "an object with an entry for each acceptor")
	}
	function := map[string]T{}
	add := func(name string, entry jsonv.Value) (err error) {
		if _, twice := function[name]; twice {
			err = errTwice
		} else {
			function[strings.Clone(name)], err = parse(entry)
		}
		if err != nil {
			return fmt.Errorf("of %s %w", name, err)
		}
		if len(function) > MaxAcceptors {
			return errTooManyAcceptors
		}
		return nil
	}
	for name, entry := range v.Members() {
		if err := add(name, entry); err != nil {
			return nil, err
		}
	}
	for entry := range v.Items() {
		if err := add(strconv.Itoa(len(function)+1), entry); err != nil {
			return nil, err
		}
	}
	return function, nil
}

func (f *form) parseMaxBal(v jsonv.Value) (spec.Ballot, error) {
	if v.Kind == jsonv.Null {
		return spec.Ballot{}, nil
	}
	return f.parseBallot(v)
}

func (f *form) parseVotes(v jsonv.Value) ([]spec.Vote, error) {
	const want = "an array of [ballot, value] pairs"
	if v.Kind != jsonv.Array && v.Kind != jsonv.Null { // Go logs a nil slice as null
		return nil, mistyped(v, want)
	}
	var votes []spec.Vote
	for item := range v.Items() {
		pair := slices.Collect(item.Items())
		if item.Kind == jsonv.Object { // a TLA+ or Quint record
			pair = []jsonv.Value{cmp.Or(item.Get("ballot"), item.Get("bal")), cmp.Or(item.Get("value"), item.Get("val"))}
		}
		if len(pair) != 2 || pair[1].Kind == jsonv.Absent {
			return nil, mistyped(v, want)
		}
		ballot, err := f.parseBallot(pair[0])
		if err != nil {
			return nil, fmt.Errorf("has a ballot that %w", err)
		}
		value, err := parseValue(pair[1])
		if err != nil {
			return nil, err
		}
		votes = append(votes, spec.Vote{Ballot: ballot, Value: value})
	}
	return votes, nil
}

// parseSet reads an array of values into a sorted slice that is not nil.
func parseSet(v jsonv.Value) ([]spec.Value, error) {
	if v.Kind != jsonv.Array {
		return nil, mistyped(v, "an array of values")
	}
	set := []spec.Value{}
	for item := range v.Items() {
		value, err := parseValue(item)
		if err != nil {
			return nil, err
		}
		set = append(set, value)
	}
	slices.Sort(set)
	return slices.Compact(set), nil
}
