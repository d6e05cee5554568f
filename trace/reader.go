package trace

import (
	"context"
	"errors"
	"io"
	"runtime"

	"github.com/tracecheck/tracecheck/trace/internal/unpack"
)

// Options say how to read a log. The zero value reads VoteProof records.
type Options struct {
	// Settings supply Spec, Map and NoBallot. A header in the log is handed
	// over as a record, and does not change how this Reader reads.
	Settings Settings
	// Strict makes an error of a line that would be skipped or is cut off.
	Strict bool
	Times  Times
}

// Times says what a Reader does about the time of a record.
type Times uint8

// The ways to treat times.
const (
	ReadTimes    Times = iota // a time that cannot be read is left zero
	IgnoreTimes               // all are left zero, which is faster
	RequireTimes              // a step without a readable time is an error
)

// A Reader yields the records of one log, in order. It decodes ahead on other
// goroutines, and what it yields does not depend on how many there are.
type Reader struct {
	dialect *dialect
	chunks  chan *chunk // in the order of the log
	stop    context.CancelFunc

	current *chunk
	parser  *parser  // the one that parsed current, with what it left open
	records []Record // the rest of current's
	err     error    // what follows the records
	tally   tally
}

// Open starts reading s from its beginning. The Reader must be closed.
func (s *Source) Open(opts Options) *Reader {
	ctx, stop := context.WithCancel(context.Background())
	r := &Reader{
		dialect: newDialect(s.name, opts),
		chunks:  make(chan *chunk, min(runtime.GOMAXPROCS(0), 8)+2),
		stop:    stop,
	}
	r.parser = r.dialect.parser()
	r.tally.dialect = r.dialect
	go r.produce(ctx, s.opener())
	return r
}

// Close stops the decoding. A read that is blocked on a stream ends when the
// stream next delivers.
func (r *Reader) Close() { r.stop() }

// Next returns the next record, which is valid until the following call; a
// copy of it stays valid. At the end the error is [io.EOF], and for bad input
// an [*Error]. If ctx ends while Next is waiting, it can be called again.
func (r *Reader) Next(ctx context.Context) (*Record, error) {
	for {
		for len(r.records) > 0 {
			rec := &r.records[0]
			r.records = r.records[1:]
			if rec.Action < skipped {
				r.tally.step(rec)
				return rec, nil
			}
			if err := r.tally.skip(rec); err != nil {
				r.records, r.err = nil, err
			}
		}
		if r.err != nil {
			return nil, r.err
		}
		if err := r.advance(ctx); err != nil {
			return nil, err
		}
	}
}

// advance moves on to the next chunk.
func (r *Reader) advance(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	var next *chunk
	select {
	case next = <-r.chunks:
	case <-ctx.Done():
		return ctx.Err()
	}
	if next == nil {
		return errors.New("trace: the Reader is closed")
	}
	<-next.parsed
	r.current.release()
	r.current = next

	// The chunk was parsed on the guess that nothing was left open before
	// it. If something was, the parser that knows of it goes over it again.
	if r.parser.between() == next.guess {
		r.parser, next.parser = next.parser, r.parser
	} else {
		r.parser.parse(next)
	}
	r.dialect.release(next.parser)
	r.dialect.endedInArray.Store(r.parser.inArray)
	r.records, r.err = r.parser.records, r.parser.err
	r.tally.sample(r.parser.samples)
	return nil
}

// produce cuts the log into chunks and has each parsed.
func (r *Reader) produce(ctx context.Context, open func() (io.ReadCloser, error)) {
	defer close(r.chunks)
	send := func(c *chunk) bool {
		select {
		case r.chunks <- c:
			return ctx.Err() == nil
		case <-ctx.Done():
			return false
		}
	}
	fail := func(err error) { send(r.dialect.start(&chunk{end: err})) }

	file, err := open()
	if err != nil {
		fail(err)
		return
	}
	defer func() { _ = file.Close() }() // it was only read
	text, err := unpack.Text(file)
	if err != nil {
		fail(err)
		return
	}
	if isDocument(text) {
		readDocument(text, r.dialect, send)
		return
	}
	for c := range chunks(text) {
		if !send(r.dialect.start(c)) {
			return
		}
	}
}

func (r *Reader) atEnd() bool { return len(r.records) == 0 && r.err == io.EOF }
