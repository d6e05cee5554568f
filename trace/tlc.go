package trace

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// This file reads what TLC writes under -dumpTrace json.

// ordinals puts the states of a dump in order. TLC writes them as a set of
// [ordinal, state] pairs, so they may come in any.
type ordinals struct {
	count int // of the states handed on
	early map[int]earlyState
}

type earlyState struct {
	at        Position
	variables object
}

func (d *document) tlcState(item jsonv.Value) error {
	pair := slices.Collect(item.Items())
	if len(pair) != 2 {
		return fmt.Errorf("a state %w", mistyped(item, "an [ordinal, state] pair"))
	}
	ordinal, err := parseNatural(pair[0])
	if err != nil || ordinal == 0 || ordinal > math.MaxInt32 {
		return fmt.Errorf("the ordinal of a state %w", mistyped(pair[0], "a number from 1"))
	}
	variables, err := d.specVariables(pair[1], func(v jsonv.Value) (string, error) { return string(v.AppendJSON(nil)), nil })
	if err != nil {
		return err
	}
	o := &d.ordered
	if _, waiting := o.early[int(ordinal)]; waiting || int(ordinal) <= o.count {
		return fmt.Errorf("state %d %w", ordinal, errTwice)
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

func (o *ordinals) complete() error {
	if len(o.early) == 0 {
		return nil
	}
	return fmt.Errorf("state %d is missing, though there is a state %d; dump the trace again",
		o.count+1, slices.Min(slices.Collect(maps.Keys(o.early))))
}
