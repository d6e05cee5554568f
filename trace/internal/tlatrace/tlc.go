package tlatrace

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// This file reads what TLC writes under -dumpTrace json.

// A stateOrder puts the states of a dump in order. TLC writes them as a set of
// [ordinal, state] pairs, so they may come in any order.
type stateOrder struct {
	count int // of the states handed on
	early map[int]earlyState
}

type earlyState struct {
	at        Position
	variables jsonv.ObjectBuilder
}

func (d *document) tlcState(item jsonv.Value) error {
	pair := slices.Collect(item.Items())
	if len(pair) != 2 {
		return fmt.Errorf("a state %w", field.WrongType(item, "an [ordinal, state] pair"))
	}
	ordinal, err := field.ParseNatural(pair[0])
	if err != nil || ordinal == 0 || ordinal > math.MaxInt32 {
		return fmt.Errorf("the ordinal of a state %w", field.WrongType(pair[0], "a number from 1"))
	}
	variables, err := d.specVariables(pair[1], func(v jsonv.Value) (string, error) { return string(v.AppendJSON(nil)), nil })
	if err != nil {
		return err
	}
	o := &d.order
	if _, waiting := o.early[int(ordinal)]; waiting || int(ordinal) <= o.count {
		return fmt.Errorf("state %d %w", ordinal, field.ErrDuplicate)
	}
	if o.early == nil {
		o.early = map[int]earlyState{}
	}
	o.early[int(ordinal)] = earlyState{d.at, variables}
	for next, ok := o.early[o.count+1]; ok; next, ok = o.early[o.count+1] {
		o.count++
		delete(o.early, o.count)
		d.at = next.at
		if err := d.state(o.count, next.variables); err != nil {
			return err
		}
	}
	return nil
}

func (o *stateOrder) complete() error {
	if len(o.early) == 0 {
		return nil
	}
	return fmt.Errorf("state %d is missing, though there is a state %d; dump the trace again",
		o.count+1, slices.Min(slices.Collect(maps.Keys(o.early))))
}
