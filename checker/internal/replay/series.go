package replay

import (
	"context"
	"io"
	"time"

	"github.com/tracecheck/tracecheck/checker/internal/order"
	"github.com/tracecheck/tracecheck/checker/internal/spill"
	"github.com/tracecheck/tracecheck/trace"
)

// A fileSeries is files that are read as one log. They follow each other, as rotated
// files do, unless an acceptor's times show that they overlap.
type fileSeries struct {
	files  []int
	times  trace.Times
	merged bool // they are read side by side, in order of time
	done   bool

	unread []*openFile           // the files whose next step has yet to be read
	heads  order.Heap[*openFile] // if merged, the other files that have not ended

	// latest is where each acceptor was last seen, if overlap is watched for.
	latest     map[node]*visit
	redelivery *redelivery // nil unless repeats are watched for
}

// An openFile is one file of a series.
type openFile struct {
	file   int
	place  int // in the series
	reader *trace.Reader
	head   *trace.Record // read, and not yet handed on
	time   time.Time     // the latest that it has had
}

type visit struct {
	file int
	time time.Time
}

func (p *Pass) newSeries(files []int) *fileSeries {
	c := &fileSeries{files: files, times: p.plan.Times}
	c.heads.Less = func(x, y *openFile) bool { return x.time.Before(y.time) || x.time.Equal(y.time) && x.place < y.place }
	for place, file := range files {
		c.unread = append(c.unread, &openFile{file: file, place: place})
	}
	if p.run.arrangement.mayRepeat() {
		c.redelivery = &redelivery{}
		c.ReadTimes()
	}
	return c
}

// next returns the next step of a series, or nil at its end.
func (p *Pass) next(ctx context.Context, c *fileSeries) (*trace.Record, error) {
	for len(c.unread) > 0 || len(c.heads.Items) > 0 {
		var l *openFile
		var rec *trace.Record
		if len(c.unread) == 0 {
			l = c.heads.Pop()
			rec = l.head
			c.unread = append(c.unread, l)
		} else {
			var err error
			l = c.unread[0]
			rec, err = p.read(ctx, c, l)
			if err != nil {
				return nil, err
			}
			if rec == nil {
				continue
			}
			if c.merged {
				c.hold(l, rec)
				continue
			}
		}
		if c.redelivery != nil && c.redelivery.isRepeat(rec) {
			p.noticeRepeat(l.file, rec)
			continue
		}
		if c.latest != nil && c.overlaps(l.file, rec) {
			p.stale, p.run.guesses.overlap = true, true
		}
		p.noteRead(l.file, rec)
		if p.records%spill.CheckInterval == 0 {
			if err := p.Opts.Budget.Check(); err != nil {
				return nil, err
			}
		}
		return rec, nil
	}
	c.done, c.redelivery = true, nil
	return nil, nil
}

// hold keeps the step of the first unread file until it is the earliest.
func (c *fileSeries) hold(l *openFile, rec *trace.Record) {
	l.head = rec
	if rec.Time.After(l.time) {
		l.time = rec.Time
	}
	c.heads.Push(l)
	if len(c.unread) == 1 {
		c.unread = c.unread[:0] // keeps the room for the next
	} else {
		c.unread = c.unread[1:]
	}
}

// read returns a step of the first unread file, or nil if it has met a header
// or the end.
func (p *Pass) read(ctx context.Context, c *fileSeries, l *openFile) (*trace.Record, error) {
	if l.reader == nil {
		opts := p.plan.Options
		opts.Times, opts.Reverse = c.times, p.run.arrangement.reversed[l.file]
		l.reader = p.run.sources[l.file].Open(opts)
		p.readers = append(p.readers, l.reader)
	}
	rec, err := l.reader.Next(ctx)
	switch {
	case err == io.EOF:
		l.head, c.unread = nil, c.unread[1:]
		return nil, nil
	case err != nil:
		return nil, err
	case rec.Action == trace.Header:
		return nil, p.takeHeader(rec)
	}
	return rec, nil
}

// overlaps reports whether a node's time goes back from one file to the next.
func (c *fileSeries) overlaps(file int, rec *trace.Record) bool {
	if rec.Time.IsZero() {
		return false
	}
	who := node{rec.Group, rec.Acceptor}
	last := c.latest[who]
	if last == nil {
		last = &visit{file: file}
		c.latest[who] = last
	}
	back := last.file != file && rec.Time.Before(last.time)
	*last = visit{file, rec.Time}
	return back
}

// ReadTimes makes sure that the records have their times, where the log gives any.
func (c *fileSeries) ReadTimes() {
	if c.times == trace.IgnoreTimes {
		c.times = trace.ReadTimes
	}
}
