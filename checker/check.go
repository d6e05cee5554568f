package checker

import (
	"cmp"
	"context"
	"io"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/checker/internal/explain"
	"github.com/tracecheck/tracecheck/checker/internal/export"
	"github.com/tracecheck/tracecheck/checker/internal/fleet"
	"github.com/tracecheck/tracecheck/checker/internal/plan"
	"github.com/tracecheck/tracecheck/checker/internal/shrink"
	"github.com/tracecheck/tracecheck/trace"
)

// Check checks one run, which may be spread over several logs.
//
// A trace spec, which is a module that reads its log itself, needs no source. If it is
// given one, that stands in for the file that it names. See [Options.Open].
//
// An error means that the run could not be checked to its end. It is a
// [*trace.Error] where it has a position, and wraps ctx's error if that ended
// it. The Result is never nil, and tells how far checking got.
func Check(ctx context.Context, opts Options, sources ...*trace.Source) (*Result, error) {
	internal := opts.internal()
	logs, err := plan.Find(ctx, internal, sources)
	if err != nil {
		return conclude(&internal, &Result{Files: logs.Names, Settings: logs.Settings(), Checks: logs.Opts.Checks}, err)
	}
	r, err := fleet.Check(ctx, logs)
	r.Vocabulary = cmp.Or(r.Vocabulary, engine.KindOf(r.Settings.Spec).Vocabulary) // an error may have left it out
	return conclude(&internal, r, err)
}

// Explain tells the story of one instance of a run, illegal steps and all. It
// reads the logs several times, and holds only the steps that it returns.
func Explain(ctx context.Context, opts Options, focus Focus, sources ...*trace.Source) (*Story, error) {
	return withinBudget(opts, func(opts config.Options) (*Story, error) {
		return explain.Explain(ctx, opts, focus, sources)
	})
}

// Shrink returns a small log that fails as the run first does: a header with
// the settings, legal steps, and last the same step, breaking the same rules
// for the same cause. No single step can be left out of it, unless the search
// used up its budget of replayed steps; then it calls [Options.OnShrinkLimit].
//
// Raft entries above the index that fails are renumbered if many would remain.
//
// If the context ends during the search, Shrink returns the smallest log so far
// together with the context's error.
//
// Checks and Ignore are not settings, so the small log needs the same ones.
// The log of a user's own specification has no header, and needs the same Module too.
// Its lines keep the nodes and clocks that the run's order uses. If the failing line
// would have been legal at another moment, the lines that made it so are kept as well.
func Shrink(ctx context.Context, opts Options, sources ...*trace.Source) ([]trace.Record, error) {
	return withinBudget(opts, func(opts config.Options) ([]trace.Record, error) {
		return shrink.Shrink(ctx, opts, sources)
	})
}

// WriteNDJSON writes a run as one plain log that has the same verdict: headers
// with the settings, and then the steps in the order in which they were checked.
// It returns the warnings of reading the run.
func WriteNDJSON(ctx context.Context, w io.Writer, opts Options, sources ...*trace.Source) (warnings []string, err error) {
	return withinBudget(opts, func(opts config.Options) ([]string, error) {
		return export.NDJSON(ctx, w, opts, sources)
	})
}

// WriteITF writes one instance in the Informal Trace Format of Apalache and
// Quint, a state to a line. Ballots are renumbered 0, 1, 2 and so on, with 0
// for the first ballot. What states cannot say, such as the settings and Learn
// steps, goes into #meta, so that the trace reads back to the same verdict.
//
// It returns the warnings of reading the run.
func WriteITF(ctx context.Context, w io.Writer, opts Options, focus Focus, sources ...*trace.Source) (warnings []string, err error) {
	return withinBudget(opts, func(opts config.Options) ([]string, error) {
		return export.ITF(ctx, w, opts, focus, sources)
	})
}

// ExportTLA returns one instance as a TLA+ trace. TLC accepts it only by taking
// every step, and otherwise stops with traceStep at the first that it cannot
// take. Ballots are renumbered as by [WriteITF].
func ExportTLA(ctx context.Context, opts Options, focus Focus, sources ...*trace.Source) (*TLAModel, error) {
	return withinBudget(opts, func(opts config.Options) (*TLAModel, error) {
		return export.TLA(ctx, opts, focus, sources)
	})
}

// ErrNoLog is the error if no source is given, and the specification reads no log itself.
var ErrNoLog = plan.ErrNoLog

// ErrValid is the error of [Shrink] on a run that has no violation.
var ErrValid = shrink.ErrValid

// FindLogs is like [trace.Find], for a caller that checks each log as a run of its own.
// If the specification reads its log itself, any file of text may be one.
func FindLogs(ctx context.Context, opts Options, source *trace.Source) (trace.Found, error) {
	internal := opts.internal()
	defer internal.Budget.Close()
	return plan.FindEach(ctx, internal, source)
}
