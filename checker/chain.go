package checker

import (
	"context"
	"io"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/trace"
)

// A chain is files that are read as one log. They follow each other, as rotated
// files do, unless an acceptor's times show that they overlap.
type chain struct {
	files  []*link // those that have not ended
	times  trace.Times
	merged bool // they are read side by side, in order of time
	done   bool
	// latest is where each acceptor was last seen, if overlap is watched for.
	latest map[sighting]*visit
}

// A link is one file of a chain.
type link struct {
	file   int
	reader *trace.Reader
	head   *trace.Record // read, and not yet handed on
	time   time.Time     // the latest that it has had
}

type visit struct {
	file int
	time time.Time
}

func newChain(files []int, times trace.Times) *chain {
	c := &chain{times: times}
	for _, file := range files {
		c.files = append(c.files, &link{file: file})
	}
	return c
}

// next returns the next step of a chain, or nil at its end.
func (p *pass) next(ctx context.Context, c *chain) (*trace.Record, error) {
	for len(c.files) > 0 {
		l := c.files[0]
		if c.merged {
			l = c.earliest()
		}
		rec := l.head
		if l.head = nil; rec == nil {
			var err error
			if rec, err = p.read(ctx, c, l); err != nil {
				return nil, err
			}
			if c.merged || rec == nil {
				l.head = rec
				continue
			}
		}
		if c.latest != nil && c.overlaps(l.file, rec) {
			p.stale, p.of.survey.overlap = true, true
		}
		p.notice(l.file, rec)
		return rec, nil
	}
	c.done = true
	return nil, nil
}

// earliest returns a file that has yet to be looked at, or else the one whose
// head comes first.
func (c *chain) earliest() *link {
	best := c.files[0]
	for _, l := range c.files {
		if l.head == nil {
			return l
		}
		if l.head.Time.After(l.time) {
			l.time = l.head.Time
		}
		if l.time.Before(best.time) {
			best = l
		}
	}
	return best
}

// read returns a step of one file, or nil if it has met a header or the end.
func (p *pass) read(ctx context.Context, c *chain, l *link) (*trace.Record, error) {
	if l.reader == nil {
		opts := p.plan.Options
		opts.Times = c.times
		l.reader = p.of.sources[l.file].Open(opts)
		p.readers = append(p.readers, l.reader)
	}
	rec, err := l.reader.Next(ctx)
	switch {
	case err == io.EOF:
		c.files = slices.DeleteFunc(c.files, func(other *link) bool { return other == l })
		return nil, nil
	case err != nil:
		return nil, err
	case rec.Action == trace.Header:
		return nil, p.takeHeader(rec)
	}
	return rec, nil
}

// overlaps reports whether a node's time goes back from one file to the next.
func (c *chain) overlaps(file int, rec *trace.Record) bool {
	if rec.Time.IsZero() {
		return false
	}
	who := sighting{group: rec.Group, name: rec.Acceptor}
	last := c.latest[who]
	if last == nil {
		last = &visit{file: file}
		c.latest[who] = last
	}
	back := last.file != file && rec.Time.Before(last.time)
	*last = visit{file, rec.Time}
	return back
}

func (c *chain) readTimes() {
	if c.times == trace.IgnoreTimes {
		c.times = trace.ReadTimes
	}
}
