package orient

import (
	"cmp"
	"context"
	"io"
	"time"

	"github.com/tracecheck/tracecheck/checker/internal/order"
	"github.com/tracecheck/tracecheck/trace"
)

// A Series is files that are read as one log. They follow each other, as rotated
// files do, unless an acceptor's times show that they overlap.
type Series struct {
	Files []int // oldest first

	reading *Reading
	times   trace.Times
	merged  bool // they are read side by side, in order of time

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

func (r *Reading) addSeries(files []int) *Series {
	s := &Series{Files: files, reading: r, times: r.opts.Times}
	r.Series = append(r.Series, s)
	s.heads.Less = func(x, y *openFile) bool { return x.time.Before(y.time) || x.time.Equal(y.time) && x.place < y.place }
	for place, file := range files {
		s.unread = append(s.unread, &openFile{file: file, place: place})
	}
	if r.files.mayRepeat() {
		s.redelivery = &redelivery{}
		s.ReadTimes()
	}
	if r.files.needsWatching() {
		r.arrived = &chronology{}
		s.ReadTimes()
	}
	return s
}

// Next returns the next step or header of a series, or nil at its end.
func (s *Series) Next(ctx context.Context) (*trace.Record, error) {
	r := s.reading
	for len(s.unread) > 0 || len(s.heads.Items) > 0 {
		var f *openFile
		var rec *trace.Record
		if len(s.unread) == 0 {
			f = s.heads.Pop()
			rec = f.head
			s.unread = append(s.unread, f)
		} else {
			var err error
			f = s.unread[0]
			if f.reader == nil {
				s.open(f)
			}
			rec, err = f.reader.Next(ctx)
			switch {
			case err == io.EOF:
				f.head, s.unread = nil, s.unread[1:]
				continue
			case err != nil && r.files.IsDamage(ctx, f.file, err):
				r.Damage = append(r.Damage, err)
				f.head, s.unread = nil, s.unread[1:]
				continue
			case err != nil:
				return nil, err
			case rec.Action == trace.Header:
				r.HasHeader[f.file] = true
				return rec, nil
			case s.merged:
				s.hold(f, rec)
				continue
			}
		}
		r.StepsIn[f.file]++
		if r.arrived != nil {
			r.watch(rec)
		}
		if s.redelivery != nil && !r.files.Nodeless && s.redelivery.isRepeat(rec) {
			r.firstRepeat = cmp.Or(r.firstRepeat, rec.Position)
			r.repeats++
			continue
		}
		if s.latest != nil && s.overlaps(f.file, rec) {
			r.Overlapped, r.files.Overlap = true, true
		}
		r.File = f.file
		return rec, nil
	}
	s.redelivery = nil
	if r.arrived != nil {
		r.watchEnd()
	}
	return nil, nil
}

func (s *Series) open(f *openFile) {
	r := s.reading
	opts := r.opts
	opts.Times, opts.Reverse = s.times, r.files.Reversed[f.file]
	f.reader = r.files.Sources[f.file].Open(opts)
	r.readers = append(r.readers, f.reader)
}

// hold keeps the step of the first unread file until it is the earliest.
func (s *Series) hold(f *openFile, rec *trace.Record) {
	f.head = rec
	if rec.Time.After(f.time) {
		f.time = rec.Time
	}
	s.heads.Push(f)
	if len(s.unread) == 1 {
		s.unread = s.unread[:0] // keeps the room for the next
	} else {
		s.unread = s.unread[1:]
	}
}

// overlaps reports whether a node's time goes back from one file to the next.
func (s *Series) overlaps(file int, rec *trace.Record) bool {
	if rec.Time.IsZero() {
		return false
	}
	who := nodeOf(rec)
	last := s.latest[who]
	if last == nil {
		last = &visit{file: file}
		s.latest[who] = last
	}
	back := last.file != file && rec.Time.Before(last.time)
	*last = visit{file, rec.Time}
	return back
}

// ReadTimes makes sure that the records have their times, where the log gives any.
func (s *Series) ReadTimes() {
	if s.times == trace.IgnoreTimes {
		s.times = trace.ReadTimes
	}
}
