package checker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/trace"
)

// A run is the logs to check and what has been found out about them.
//
// A pass starts on what is known, and guesses the rest from the start of each
// log: the acceptors, which files belong to one node, how far times are out of
// order. If the logs prove a guess wrong, the pass reads them to the end and
// is repeated. So the usual log is read once.
type run struct {
	opts    Options
	sources []*trace.Source
	book    *book
	survey  survey
	once    bool // no one will ask for another pass
}

func newRun(opts Options, sources []*trace.Source) (*run, error) {
	err := opts.validate()
	r := &run{opts: opts, sources: sources, book: newBook(opts.Settings), survey: newSurvey(len(sources))}
	names := r.files()
	slices.Sort(names)
	for i := 1; i < len(names); i++ {
		if names[i] == names[i-1] {
			return r, fmt.Errorf("%s is given twice; name each log once", names[i])
		}
	}
	if len(sources) == 0 {
		return r, errors.New("there is no log to check")
	}
	if err == nil {
		err = opts.Settings.CheckFileNames(r.files())
	}
	if err == nil {
		err = refuse(r.book.settings(""), opts.Checks)
	}
	return r, err
}

func (r *run) files() []string {
	names := make([]string, len(r.sources))
	for i, s := range r.sources {
		names[i] = s.Name()
	}
	return names
}

func (r *run) unchecked() *Result {
	return &Result{Files: r.files(), Settings: r.book.settings(""), Checks: r.opts.Checks}
}

// A plan is the settings that a pass cannot change once it has started.
type plan struct {
	trace.Options
	order trace.Order
}

func (r *run) plan() plan {
	s := r.book.settings("")
	p := plan{Options: trace.Options{Strict: r.opts.Strict, Times: trace.IgnoreTimes}, order: s.Order}
	p.Settings = trace.Settings{Spec: s.Spec, Map: s.Map, NoBallot: s.NoBallot, BallotsOnly: s.BallotsOnly, MaxSkew: s.MaxSkew}
	switch {
	case s.MaxSkew > 0:
		p.order = cmp.Or(p.order, trace.TimeOrder)
	case len(r.sources) > 1:
		p.order = cmp.Or(p.order, trace.AnyOrder)
	default:
		p.order = cmp.Or(p.order, trace.FileOrder)
	}
	if p.order == trace.TimeOrder {
		p.Times = trace.RequireTimes
	}
	return p
}

func (p plan) equal(q plan) bool { return p.order == q.order && sameSettings(p.Settings, q.Settings) }

// check makes passes until one stands. Each is given to prepare first.
func (r *run) check(ctx context.Context, prepare func(*pass)) (*pass, error) {
	for {
		var err error
		if len(r.sources) > 1 || r.survey.wanted {
			err = r.peek(ctx)
		}
		p := r.newPass()
		if prepare != nil {
			prepare(p)
		}
		if err == nil {
			err = p.run(ctx)
		}
		if !p.stale || ctx.Err() != nil {
			return p, p.conclude(ctx, err)
		}
	}
}
