package trace

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/inspect"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/recovery"
)

// An Inspection tells what the lines of some logs became, and what those that
// gave no step look like. It is for writing a map or a script. Of Raft's logs it
// also tells what each member holds, and which is safest to keep in a recovery.
type Inspection struct{ report *inspect.Report }

// Text returns the Inspection in words, with at most that many shapes of
// skipped lines, or all of them for 0. Text from the logs is escaped.
func (in *Inspection) Text(shapes int) string { return in.report.Text(shapes) }

// MarshalJSON returns all of the Inspection as one JSON object.
func (in *Inspection) MarshalJSON() ([]byte, error) {
	text, err := json.Marshal(in.report)
	return []byte(spec.Value(text).Printable()), err
}

// Inspect reads logs and checks nothing. A line that cannot be read ends its
// log, and is part of the Inspection. A log that cannot be opened is an error.
func Inspect(ctx context.Context, settings Settings, sources ...*Source) (*Inspection, error) {
	in := &inspector{settings: settings}
	err := in.readAll(ctx, sources)
	if errors.Is(err, errHeader) {
		err = in.readAll(ctx, sources)
	}
	if err != nil {
		return nil, err
	}
	in.report.Groups = in.survey.Groups(settings)
	return &Inspection{in.report}, nil
}

// errHeader ends a first attempt at the first header, which may change how
// the logs are to be read.
var errHeader = errors.New("the logs have a header")

// An inspector tells a Report of the records and skipped lines of some logs.
type inspector struct {
	settings  Settings
	sawHeader bool
	report    *inspect.Report
	survey    recovery.Survey
}

func (in *inspector) readAll(ctx context.Context, sources []*Source) error {
	in.report = inspect.New(string(cmp.Or(in.settings.Spec, VoteProof)), ruleActions(in.settings.Map))
	in.survey = recovery.Survey{}
	var readers []*Reader
	for _, source := range sources {
		r := source.Open(Options{Settings: in.settings, keepSkipped: true})
		err := in.read(ctx, source, r)
		r.Close()
		if err != nil {
			return err
		}
		if len(readers) >= maxSampledLogs {
			r.tally.Samples = nil
		}
		readers = append(readers, r)
	}
	summary := Summarize(readers...)
	advice := ""
	if in.report.Steps == 0 {
		advice = summary.triedAdvice()
	}
	in.report.Finish(append(in.settings.Warnings(), summary.Warnings...), advice)
	return nil
}

// ruleActions says what each rule of a map, which may be nil, does.
func ruleActions(m *Mapping) (actions []string) {
	if m == nil {
		return nil
	}
	for _, rule := range record.RulesOf(m).Rules {
		if rule.Skips {
			actions = append(actions, "skip")
		} else if rule.Fills(field.Action) {
			actions = append(actions, "any action")
		} else {
			actions = append(actions, cmp.Or(rule.Action, "state"))
		}
	}
	return actions
}

// read reports on one log, up to its end or a line that cannot be read.
func (in *inspector) read(ctx context.Context, source *Source, r *Reader) error {
	file := in.report.AddFile(source.Name())
	r.tally.OnSkip = func(n *batch.Notice) { in.report.AddSkipped(file, int(n.Rule), n.At.Line, n.Line) }
	var examples []*inspect.Example
	for file.Unreadable == nil {
		rec, err := r.Next(ctx)
		if err == io.EOF {
			break
		}
		bad, located := errors.AsType[*Error](err)
		switch {
		case located && (bad.Position.Line > 0 || file.Steps > 0):
			at := inspect.Example{File: bad.Position.File, Line: bad.Position.Line}
			file.Unreadable = &inspect.Unreadable{Example: at, Cause: bad.Err.Error()}
			examples = append(examples, &file.Unreadable.Example)
		case err != nil:
			return err
		case rec.Action != Header:
			in.survey.Add(rec)
			if sample := in.addStep(file, rec); sample != nil {
				examples = append(examples, sample)
			}
		case !in.sawHeader:
			in.sawHeader = true
			in.settings = in.settings.Over(*rec.Settings)
			return errHeader
		default:
			in.survey.Add(rec)
		}
	}
	quoteLines(ctx, source, examples)
	return nil
}

// addStep counts a step. If it is a sample, it returns that without its text.
func (in *inspector) addStep(file *inspect.File, rec *Record) *inspect.Example {
	action := rec.Action.String()
	if rec.Step != nil {
		action = cmp.Or(rec.Step.Action, "state")
	}
	sample := in.report.AddStep(file, rec.MapRule(), rec.Acceptor, action)
	if sample == nil {
		return nil
	}
	*sample = inspect.Example{File: rec.Position.File, Line: rec.Position.Line, Record: jsonv.Shorten(sampleText(*rec), inspect.MaxExample)}
	return sample
}

// sampleText returns a record as a line of a log, followed by its condition if it has one.
func sampleText(rec Record) string {
	where := ""
	if rec.Step != nil && rec.Step.Where != nil {
		where = " where " + rec.Step.Where.Text
		rec.Step = new(*rec.Step)
		rec.Step.Where = nil
	}
	text, err := rec.MarshalJSON()
	if err != nil {
		return err.Error()
	}
	return string(text) + where
}

// quoteLines gives examples the text of their lines, if the log still yields them.
func quoteLines(ctx context.Context, source *Source, examples []*inspect.Example) {
	if len(examples) == 0 {
		return
	}
	var numbers []int
	for _, e := range examples {
		numbers = append(numbers, e.Line)
	}
	lines, _ := source.Lines(ctx, numbers, inspect.MaxExample) // an example without text still has its place
	for _, e := range examples {
		e.Text = lines[e.Line]
	}
}
