package checker

import (
	"cmp"
	"context"
	"errors"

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

	arrangement arrangement
	clock       trace.Clock
	rotated     []rotatedName // by file
}

func newRun(opts Options, sources []*trace.Source) (*run, error) {
	err := opts.validate()
	r := &run{opts: opts, sources: sources, book: newBook(opts.Settings), survey: newSurvey(len(sources))}
	r.rotated = rotatedNames(r.files())
	if err := refuseDuplicates(sources); err != nil {
		return r, err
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
	p := plan{Options: trace.Options{Strict: r.opts.Strict, Times: trace.IgnoreTimes, Clock: &r.clock}, order: s.Order}
	p.Settings = trace.Settings{Spec: s.Spec, Map: s.Map, NoBallot: s.NoBallot, BallotsOnly: s.BallotsOnly, MaxSkew: s.MaxSkew}
	switch {
	case s.MaxSkew > 0:
		p.order = cmp.Or(p.order, trace.TimeOrder)
	case len(r.sources) > 1:
		p.order = cmp.Or(p.order, trace.AnyOrder)
	default:
		p.order = cmp.Or(p.order, r.arrangement.order, trace.FileOrder)
	}
	if p.order == trace.TimeOrder {
		p.Times = trace.RequireTimes
	}
	return p
}

func (p plan) equal(q plan) bool { return p.order == q.order && sameSettings(p.Settings, q.Settings) }

// isChangedBy reports whether a header gives another way to read the steps.
func (p plan) isChangedBy(header *trace.Settings) bool {
	return header.Map != nil && p.Settings.Map == nil || header.Spec != "" && header.Spec != cmp.Or(p.Settings.Spec, trace.VoteProof)
}

// check makes passes until one stands. Each is given to prepare first.
func (r *run) check(ctx context.Context, prepare func(*pass)) (*pass, error) {
	for {
		var err error
		if len(r.sources) > 1 || r.survey.wanted {
			err = r.peek(ctx)
		}
		r.arrange(ctx)
		p := r.newPass()
		if prepare != nil {
			prepare(p)
		}
		if err == nil {
			err = p.run(ctx)
		}
		again := false
		if ctx.Err() == nil {
			again, err = r.reconsider(ctx, p, err)
		}
		if !again || ctx.Err() != nil {
			if again {
				err = cmp.Or(err, ctx.Err())
			}
			return p, p.conclude(ctx, err)
		}
	}
}
