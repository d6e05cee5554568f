package interpret

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/table"
)

// This file reads the keys that place a step of a user's own specification among
// the others: its node, its vector clock, and its start and end.

// places are what one line holds for each place that the order uses.
type places [field.NumPlaces]pick.Field

// readPlaces adds the places of a line to the draft. With an error, it returns the
// place that is wrong.
func (p *Interpreter) readPlaces(given *places) (field.Place, error) {
	d := &p.builder.draft
	// A node is never an error, since logs had that key before it had a meaning.
	if node := &given[field.Node]; node.Given() && !node.Twice {
		d.Node = nodeName(node.Value)
	}
	for k := field.VectorClock; k < field.NumPlaces; k++ {
		if p.PlaceKeys[k] == "" {
			continue
		}
		var err error
		switch v := &given[k]; {
		case v.Twice:
			err = field.ErrDuplicate
		case !v.Given():
			err = p.missingPlace(k)
		case k == field.VectorClock:
			d.Clock, err = p.builder.vectorClock(v.Value)
		case k == field.Start:
			d.Interval.Start, err = p.moment(v.Value)
			d.Interval.HasStart = true
		case v.Text != "": // an empty end is none
			d.Interval.End, err = p.moment(v.Value)
			d.Interval.HasEnd = true
		}
		if err != nil {
			return k, err
		}
	}
	if d.Interval.HasEnd && d.Interval.End < d.Interval.Start {
		return field.End, fmt.Errorf(`is %s, which is below the start, %s; a step that never ended has no end`, given[field.End].Value, given[field.Start].Value)
	}
	return 0, nil
}

// addPlaces is like readPlaces, for a line that needs no map.
func (p *Interpreter) addPlaces(given *places) error {
	if k, err := p.readPlaces(given); err != nil {
		return fmt.Errorf("%q %w", p.PlaceKeys[k], err)
	}
	return nil
}

// missingPlace returns the error for a line that lacks k, unless it may.
func (p *Interpreter) missingPlace(k field.Place) error {
	switch {
	case k == field.End, k == field.Start && p.inOperation:
		return nil
	case p.PlaceVariables[k]:
		return fmt.Errorf("is missing, and --order %s needs it; %q itself is a variable of the spec", p.Order, k)
	case k == field.VectorClock:
		return errors.New(`is missing, and --order causal needs it; log a vector clock such as {"a":3,"b":1}, or name its field in a map`)
	}
	return errors.New("is missing, and --order interval needs it; log when the step began, or name that field in a map")
}

func nodeName(v jsonv.Value) string {
	if v.Kind == jsonv.String {
		return v.Text
	}
	if name, err := field.ParseScope(v); err == nil {
		return name
	}
	return v.Text
}

func (p *Interpreter) moment(v jsonv.Value) (int64, error) {
	moment, isRounded, err := p.Clock.ParseMoment(v)
	if isRounded && !p.hasRounded {
		p.hasRounded = true
		p.gap(record.GapGuessed, `a "start" or an "end" was rounded, since not all of them fit in 18 digits, so steps that are apart may seem to overlap; log smaller numbers`)
	}
	return moment, err
}

// vectorClock reads an object or an array of counts, or a string that holds one.
func (b *stepBuilder) vectorClock(v jsonv.Value) (map[string]uint64, error) {
	if v.Kind == jsonv.String && v.Text != "" {
		v = table.ValueOf(v.Text)
	}
	if v.Kind != jsonv.Object && v.Kind != jsonv.Array {
		return nil, field.WrongType(v, `a count for each node, such as {"a":3,"b":1} or [3,1]`)
	}
	clock := map[string]uint64{}
	add := func(node string, count jsonv.Value) error {
		n, err := field.ParseNatural(count)
		if _, isKnown := clock[node]; isKnown {
			err = field.ErrDuplicate
		}
		if err != nil {
			return fmt.Errorf("has a count for %s that %w", jsonv.Value{Kind: jsonv.String, Text: node}, err)
		}
		clock[b.strings.Intern(node)] = n
		return nil
	}
	for node, count := range v.Members() {
		if err := add(node, count); err != nil {
			return nil, err
		}
	}
	for count := range v.Items() {
		if err := add(strconv.Itoa(len(clock)), count); err != nil {
			return nil, err
		}
	}
	return clock, nil
}
