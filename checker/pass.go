package checker

import (
	"context"
	"errors"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A pass reads the logs once and checks them.
type pass struct {
	*Checker
	of   *run
	plan plan

	chains    []*chain
	readers   []*trace.Reader
	stepsIn   []int // by file
	scheduler *scheduler
	skew      skewWatch

	surveying bool // the steps go into the survey
	joins     int  // how many the survey had at the start
	live      bool // the lone stream has been forgotten
	stale     bool // the pass rested on something that proved wrong

	repeats     int // the steps that were left out as delivered twice
	firstRepeat trace.Position

	records  int // read so far
	at       trace.Position
	reported int // the violations dealt with
	summary  *trace.Summary

	// skip and until let a pass attend to part of the run.
	skip  func(*trace.Record) bool
	until func(*trace.Record) bool // is true of the first record not to apply
	cut   bool                     // until has ended the pass
}

func (r *run) newPass() *pass {
	p := &pass{Checker: newChecker(r.opts, r.book), of: r, plan: r.plan(), joins: r.survey.joins, stepsIn: make([]int, len(r.sources))}
	p.result.Files = r.files()
	p.reordered, p.anyOrder = p.plan.order != trace.FileOrder, p.plan.order == trace.AnyOrder
	p.surveying = r.survey.peeked && !r.survey.complete
	if r.survey.peeked {
		p.infer = r.survey.guess()
	}
	if p.reordered {
		for _, files := range r.survey.chains() {
			p.chains = append(p.chains, p.chainOfNode(files))
		}
		return p
	}
	p.chains = []*chain{p.chainInFileOrder()}
	return p
}

func (p *pass) run(ctx context.Context) (err error) {
	defer func() {
		for _, r := range p.readers {
			r.Close()
		}
	}()
	if p.reordered {
		p.scheduler = newScheduler(p)
		err = p.scheduler.run(ctx)
	} else {
		err = p.inFileOrder(ctx)
	}
	p.result.Stopped = err != nil || p.done() || p.cut
	p.summary = new(trace.Summarize(p.readers...))

	switch {
	case errors.Is(err, errReplan):
		p.stale = true
		return nil
	case errors.Is(err, errNoAcceptors) && !p.of.survey.peeked && !p.live:
		p.stale, p.of.survey.wanted = true, true
		return nil
	case errors.Is(err, errLateHeader) && !p.live:
		p.stale = true
	}
	return p.readOn(ctx, err)
}

func (p *pass) inFileOrder(ctx context.Context) error {
	for !p.stopped() {
		rec, err := p.next(ctx, p.chains[0])
		if rec == nil {
			return err
		}
		if err := p.apply(rec); err != nil {
			return err
		}
	}
	return nil
}

func (p *pass) stopped() bool { return p.cut || p.stale || p.done() }

var errReplan = errors.New("a header has changed how to read the log")

func (p *pass) takeHeader(rec *trace.Record) error {
	if p.summary != nil { // only reading on
		changed, err := p.book.add(rec)
		p.stale = p.stale || changed && !p.live
		return err
	}
	err := p.header(rec)
	switch {
	case p.plan.equal(p.of.plan()):
		return err
	case p.live:
		return &trace.Error{Position: rec.Position, Err: errLateHeader}
	}
	p.of.survey.peeked, p.of.survey.complete = false, false
	return errReplan
}

func (p *pass) notice(file int, rec *trace.Record) {
	p.stepsIn[file]++
	if p.surveying {
		p.of.survey.note(file, rec, p.plan.Settings.Spec)
	}
	if len(p.skew.waiting) > 0 {
		p.skew.offer(rec)
	}
	p.at = rec.Position
	p.records++
	if p.records == 1 {
		p.goLive()
	} else if p.records%(1<<16) == 0 && p.opts.OnProgress != nil {
		p.opts.OnProgress(p.at, p.records)
	}
}

func (p *pass) noticeRepeat(file int, rec *trace.Record) {
	if p.repeats == 0 {
		p.firstRepeat = rec.Position
	}
	p.repeats++
	p.stepsIn[file]++
}

// goLive lets a lone stream be forgotten if nothing needs to be guessed.
func (p *pass) goLive() {
	source := p.of.sources[0]
	p.live = p.of.once && len(p.of.sources) == 1 && source.IsStream() && p.plan.order != trace.TimeOrder &&
		p.of.arrangement.isPlain() && !lacksAcceptors(p.book.settings(""))
	if p.live {
		source.Forget()
	}
}

// apply checks one step.
func (p *pass) apply(rec *trace.Record) error {
	if p.until != nil && p.until(rec) {
		p.cut = true
	}
	if p.cut || p.skip != nil && p.skip(rec) {
		return nil
	}
	if err := p.step(rec); err != nil {
		return err
	}
	for ; p.reported < len(p.result.Violations); p.reported++ {
		v := p.result.Violations[p.reported]
		if p.plan.order != trace.AnyOrder {
			p.skew.watch(v, rec, p.plan.order)
		}
		v.need = nil
		if p.live && p.opts.OnViolation != nil {
			p.opts.OnViolation(v)
		}
	}
	return nil
}

// readOn reads past the point where checking ended, for as long as the rest
// could overturn a guess or show clock skew. It returns the error that stands.
func (p *pass) readOn(ctx context.Context, failure error) error {
	_, unreadable := errors.AsType[*trace.Error](failure)
	if ctx.Err() != nil || failure != nil && !unreadable {
		return failure
	}
	if !p.needsTheRest() {
		if failure == nil {
			p.skew.readOn(ctx, p)
		}
		return failure
	}
	for i, c := range p.chains {
		for {
			rec, err := p.next(ctx, c)
			if err != nil {
				return p.unfinished(failure, err)
			}
			if rec == nil {
				break
			}
			if p.scheduler != nil {
				p.scheduler.notice(p.scheduler.feeds[i], rec)
			}
		}
	}
	if p.surveying {
		p.of.survey.complete = true
		p.stale = p.stale || p.reordered && p.of.survey.joins > p.joins || p.guessedWrong(failure)
	}
	return failure
}

// unfinished picks what to report when reading on has failed. A violation that
// rests on no guess outlasts a broken line after it.
func (p *pass) unfinished(failure, err error) error {
	late := errors.Is(failure, errLateHeader)
	if p.stale && !p.surveying && !p.reordered {
		return nil // the next pass knows more, and meets the error in its place
	}
	p.stale = false
	if failure != nil && !late && !p.surveying {
		return failure
	}
	if p.surveying || p.reordered || late {
		return err
	}
	return nil
}

func (p *pass) needsTheRest() bool {
	// A header further on may yet declare an acceptor.
	undeclared := slices.ContainsFunc(p.result.Violations, func(v *Violation) bool { return v.Rules[0] == spec.TypeOK })
	rotated := slices.ContainsFunc(p.chains, func(c *chain) bool { return c.latest != nil })
	return !p.live && (p.stale || rotated || p.surveying || undeclared || p.scheduler != nil && p.scheduler.hasGuessed())
}

// guessedWrong reports whether the whole survey gives other acceptors than the pass used.
func (p *pass) guessedWrong(failure error) bool {
	if failure != nil && (errors.Is(failure, errNoAcceptors) || lacksAcceptors(p.book.settings(""))) {
		return true // the next pass fails again if it was not the guess
	}
	return slices.ContainsFunc(p.order, func(g *group) bool {
		return g.inferred && !slices.Equal(g.Acceptors, inferAcceptors(g.Settings, p.of.survey.acceptorsOf(g.name)))
	})
}
