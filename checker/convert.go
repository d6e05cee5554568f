package checker

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/tracecheck/tracecheck/trace"
)

// WriteNDJSON writes a run as one plain log that has the same verdict: headers
// with the settings, and then the steps in the order in which they were checked.
// It returns the warnings of reading the run.
func WriteNDJSON(ctx context.Context, w io.Writer, opts Options, sources ...*trace.Source) (warnings []string, err error) {
	opts.KeepGoing, opts.MaxViolations = true, 0
	r, err := newRun(opts, sources)
	if err != nil {
		return nil, err
	}
	quiet := func(p *pass) { p.keeps = func(string, string) bool { return false } }
	// Nothing can be written until a pass has settled the guesses. If that one
	// meets bad input, the next still shows what came before it.
	first, err := r.check(ctx, quiet)
	if first.result.Steps == 0 || ctx.Err() != nil {
		return first.result.Warnings, err
	}

	out := bufio.NewWriter(w)
	var failure error
	put := func(rec *trace.Record) { failure = cmp.Or(failure, trace.Write(out, *rec)) }
	for _, header := range first.headers() {
		put(&header)
	}
	p, err := r.check(ctx, func(p *pass) {
		quiet(p)
		for _, c := range p.chains {
			c.readTimes()
		}
		p.onRecord = put
		p.until = func(*trace.Record) bool { return failure != nil }
	})
	return p.result.Warnings, cmp.Or(failure, out.Flush(), err)
}

// headers returns those that give each group of a finished pass its settings.
func (p *pass) headers() []trace.Record {
	var headers []trace.Record
	shared := len(p.order) > 0
	for _, g := range p.order {
		first := p.order[0]
		shared = shared && sameSettings(g.Settings, first.Settings) && slices.Equal(g.changes, first.changes)
	}
	for _, g := range p.order {
		settings := g.portable()
		if g.Partial && p.reordered { // what is assumed depends on the order being open
			settings.Order = trace.AnyOrder
		}
		if shared {
			return []trace.Record{{Action: trace.Header, Settings: &settings}}
		}
		headers = append(headers, trace.Record{Action: trace.Header, Group: g.name, Settings: &settings})
	}
	return headers
}

// portable returns the settings that a group's steps need once they have been
// read and put in order.
func (g *group) portable() trace.Settings {
	s := g.complete()
	s.BallotsOnly = g.ballotsOnly
	s.Map = nil
	s.Order = ""
	s.MaxSkew = 0
	if s.Spec == trace.VoteProof {
		s.Spec = ""
	}
	if g.name == "" || g.book.headers[g.name].NoBallot == "" {
		s.NoBallot = "" // the reader has made it -1
	}
	return s
}
