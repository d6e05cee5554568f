package trace

import (
	"bufio"
	"context"
	"errors"
	"io"
	"runtime"
	"sync"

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
	// Clock is shared by the logs of a run whose times are compared. It may be nil.
	Clock *Clock
	// Reverse yields the records from the last to the first, for a log that is
	// written newest first. Headers before the first step stay in front. All of
	// the log is read first, and is kept in a temporary file if it is large.
	Reverse bool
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
	carried carried  // what current leaves open
	records []Record // the rest of current's
	err     error    // what follows the records
	tally   tally

	reversal *reversal // nil unless Options.Reverse is set
}

// Open starts reading s from its beginning. The Reader must be closed.
func (s *Source) Open(opts Options) *Reader {
	ctx, stop := context.WithCancel(context.Background())
	workers := min(runtime.GOMAXPROCS(0), 8) + 1 // one is always waiting for its chunk to be used
	from := s.opening()
	if from.small > 0 {
		workers = 1
	}
	r := &Reader{dialect: newDialect(s.name, opts), chunks: make(chan *chunk, workers), stop: stop}
	r.tally.dialect = r.dialect
	if opts.Reverse {
		r.reversal = &reversal{}
	}
	go r.produce(ctx, from, workers)
	return r
}

// Close stops the decoding. A read that is blocked on a stream ends when the
// stream next delivers.
func (r *Reader) Close() {
	r.stop()
	if r.reversal != nil {
		r.reversal.close()
	}
}

// Next returns the next record, which is valid until the following call; a
// copy of it stays valid. At the end the error is [io.EOF], and for bad input
// an [*Error]. If ctx ends while Next is waiting, it can be called again.
func (r *Reader) Next(ctx context.Context) (*Record, error) {
	if r.reversal != nil {
		return r.reversal.next(ctx, r)
	}
	return r.nextWritten(ctx)
}

// nextWritten returns the next record in the order of the text.
func (r *Reader) nextWritten(ctx context.Context) (*Record, error) {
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
			r.current, r.records = nil, nil // only the tally outlasts the log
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
	if r.current != nil {
		r.current.used <- struct{}{}
		r.current = nil
	}
	select {
	case r.current = <-r.chunks:
	case <-ctx.Done():
		return ctx.Err()
	}
	c := r.current
	if c == nil {
		return errors.New("trace: the Reader is closed")
	}
	<-c.parsed

	// The chunk was parsed on the guess that nothing was left open before it.
	// If something was, it is parsed again.
	if c.guess != r.carried.boundary() {
		c.parser.carried = r.carried
		c.parser.parse(c)
	}
	r.carried = c.parser.carried
	r.records = c.parser.records
	r.err = c.parser.err
	r.dialect.endedInArray.Store(r.carried.inArray)
	r.tally.samples = append(r.tally.samples, c.parser.samples...)
	return nil
}

// produce has the log read and parsed.
func (r *Reader) produce(ctx context.Context, from opening, workers int) {
	defer close(r.chunks)
	file, err := from.open()
	var text *bufio.Reader
	if err == nil {
		defer func() { _ = file.Close() }() // it was only read
		text, err = unpack.Text(file)
	}
	if err == nil && isDocument(text) {
		c := newChunk(r.dialect)
		readDocument(text, c.parser, func() bool {
			r.chunks <- c
			return c.handOver(ctx)
		})
		return
	}
	lines := &splitter{text: text, size: from.small, line: 1, end: err}
	var turn sync.Mutex
	var group sync.WaitGroup
	for range workers - 1 {
		group.Go(func() { r.work(ctx, lines, &turn) })
	}
	r.work(ctx, lines, &turn)
	group.Wait()
}

// work reads a chunk, parses it, and waits until it has been used. Its core is
// then free for whoever uses it, and has the records in its cache.
func (r *Reader) work(ctx context.Context, lines *splitter, turn *sync.Mutex) {
	for c := newChunk(r.dialect); ; {
		turn.Lock()
		filled := ctx.Err() == nil && lines.fill(c)
		if filled {
			r.chunks <- c // there is room for each worker's
		}
		turn.Unlock()
		if !filled {
			return
		}
		c.parser.carried = carried{inArray: r.dialect.endedInArray.Load()}
		c.guess = c.parser.boundary()
		c.parser.parse(c)
		if !c.handOver(ctx) {
			return
		}
	}
}

func (r *Reader) atEnd() bool { return len(r.records) == 0 && r.err == io.EOF }
