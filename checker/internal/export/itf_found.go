package export

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/goccy/go-json/jsontext"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/internal/replay"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/trace"
)

// foundITF writes the behaviour that the search finds for a user's own specification.
// It ends at the first violation: before an illegal step, or in a state that breaks a rule.
func foundITF(ctx context.Context, w io.Writer, opts config.Options, focus result.Focus, sources []*trace.Source) (warnings []string, err error) {
	logs, focus, err := replay.FindFocus(ctx, opts, focus, sources)
	if err != nil {
		return nil, err
	}
	p, err := replay.Passes(ctx, logs, func(p *replay.Pass) { p.Follow(focus, nil) })
	if err != nil {
		return nil, err
	}
	if p.Watch.Behaviour == nil {
		return nil, p.Absent(focus)
	}
	b := p.Watch.Behaviour()
	wanted, err := b.MovesUpTo(focus.At)
	if err != nil {
		return nil, err
	}
	moves := min(wanted, b.Illegal)
	warnings = p.Result.Warnings
	if violations := p.Result.Violations; len(violations) > 0 {
		first := violations[0]
		move := b.MoveOf(first)
		if move >= 0 {
			moves = min(moves, move+1)
		}
		if move < wanted && (move >= 0 || wanted == len(b.Positions)) {
			warnings = append(warnings, fmt.Sprintf("the run is not valid, and its behaviour is written only as far as the violation at %s", first.Position))
		}
	}
	if moves == 0 {
		return nil, errors.New("no initial state of the spec fits the log, so there is no behaviour to write")
	}
	meta := itfFoundMeta{Description: "Written by tracecheck", Format: "ITF", VarTypes: inferTypes(b, moves)}
	return warnings, writeITF(w, meta, b.Variables, moves, func(move int) (itfState, error) { return stateAfter(b, move) })
}

type itfFoundMeta struct {
	Description string            `json:"description"`
	Format      string            `json:"format"`
	VarTypes    map[string]string `json:"varTypes,omitempty"`
}

func stateAfter(b *machine.Behaviour, move int) (itfState, error) {
	step, err := b.ITF(move)
	if err != nil {
		return itfState{}, err
	}
	s := itfState{meta: itfStateMeta{Index: move}}
	if step.Action != "" {
		s.meta.Call = &itfCall{Action: step.Action}
		for _, arg := range step.Args {
			s.meta.Call.Args = append(s.meta.Call.Args, jsontext.Value(arg))
		}
	}
	if at := b.Positions[move]; at.Line > 0 {
		s.meta.Source = sourceOf(at)
	}
	for _, value := range step.Variables {
		s.values = append(s.values, jsontext.Value(value))
	}
	return s, nil
}
