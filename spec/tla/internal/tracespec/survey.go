package tracespec

import (
	"context"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
)

// Survey tells a trace spec from a module that reads files only for its constants, by
// looking at one initial state. It returns the paths of the files that the module goes
// through line by line, as far as they can be told.
func Survey(ctx context.Context, spec *model.Spec, name string) (logs []string, isTraceSpec bool) {
	isTraceSpec = len(spec.Config.Postconditions) > 0
	sys, err := system.New(ctx, spec, name, system.Options{Bounded: true})
	if err != nil {
		return nil, isTraceSpec
	}
	var cursors []*cursor
	hasState := false
	_ = sys.At(nil, func() { sys.Evaluator.Contents() })      // so that the host is asked for every file
	_ = sys.Next(nil, sys.Any, func(step *system.Step) bool { // a check tells of any error
		cursors = findCursors(sys, step.To, false)
		hasState = true
		return false
	})
	if !hasState {
		return nil, isTraceSpec || len(sys.Lookups) > 0
	}
	for _, c := range cursors {
		source := c.source(0)
		isTraceSpec = isTraceSpec || source.Line != 0 || len(c.lines) == 0
		if source.Line == 0 {
			continue
		}
		if path := spec.Host.Paths()[source.File]; !slices.Contains(logs, path) {
			logs = append(logs, path)
		}
	}
	return logs, isTraceSpec
}
