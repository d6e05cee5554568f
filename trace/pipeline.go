package trace

import (
	"bufio"
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/dialect"
	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/interpret"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/unpack"
)

// How many batches may wait for the Reader. A script and a Decoder run further ahead
// than a format does, which lets several logs be read side by side.
const (
	formatAhead  = 1
	scriptAhead  = 3
	decoderAhead = 16
	mostWorkers  = 8
)

// A pipeline opens and interprets a log on other goroutines, and delivers its batches
// in order. Plain lines are read in parallel, a chunk at a time. Anything else is
// read on one goroutine, and passes through a relay.
type pipeline struct {
	Options
	interpretation interpret.Options
	deliveries     chan *delivery // there is room for all that exist

	current      *delivery
	carried      interpret.CarryOver // what current leaves for the next chunk
	endedInArray atomic.Bool         // carried.InArray, for the workers
}

// A delivery is a batch on its way to the Reader. Its memory is used again.
type delivery struct {
	batch *batch.Batch
	ready chan struct{} // signals that the batch is filled
	used  chan struct{} // signals that the Reader is done with it

	// These are set for a chunk that is read in parallel with others.
	chunk       input.Chunk
	interpreter *interpret.Interpreter
	guess       interpret.CarryOver // what the chunk before it was taken to leave
	leaves      interpret.CarryOver
}

func newDelivery() *delivery {
	return &delivery{ready: make(chan struct{}, 1), used: make(chan struct{}, 1)}
}

// waitUntilUsed reports whether the Reader got through the batch.
func (d *delivery) waitUntilUsed(ctx context.Context) bool {
	select {
	case <-d.used:
		return true
	case <-ctx.Done():
		return false
	}
}

// interpretation returns how the entries of the log called file are to be read.
func (o *Options) interpretation(file string) interpret.Options {
	settings := o.Settings
	if settings.Order == "" && o.Times == RequireTimes {
		settings.Order = TimeOrder
	}
	options := interpret.Options{
		Dialect:      dialect.New(file, settings),
		NoBallot:     o.Settings.NoBallot,
		BallotsOnly:  o.Settings.ChecksBallotsOnly(),
		IgnoreTimes:  o.Times == IgnoreTimes,
		RequireTimes: o.Times == RequireTimes,
		ShareSteps:   o.ShareSteps,
		KeepSkipped:  o.keepSkipped,
	}
	options.NewestFirst = o.Reverse
	if o.Clock != nil {
		options.Clock = &o.Clock.clock
	}
	return options
}

func startPipeline(ctx context.Context, s *Source, opts Options) *pipeline {
	p := &pipeline{Options: opts, interpretation: opts.interpretation(s.name), deliveries: make(chan *delivery, decoderAhead)}
	if s.decoder != nil {
		go p.decode(ctx, *s.decoder)
	} else {
		go p.read(ctx, s.opener())
	}
	return p
}

// next returns the next batch, which is valid until the following call.
func (p *pipeline) next(ctx context.Context) (*batch.Batch, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if p.current != nil {
		p.current.used <- struct{}{}
		p.current = nil
	}
	select {
	case p.current = <-p.deliveries:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	d := p.current
	if d == nil {
		return nil, errors.New("trace: the Reader is closed")
	}
	<-d.ready
	if !p.carried.IsPlain() || p.carried.InArray != d.guess.InArray {
		d.leaves = d.interpreter.ReadChunk(&d.chunk, p.carried) // again, since the guess was wrong
	}
	p.carried = d.leaves
	p.endedInArray.Store(p.carried.InArray)
	return d.batch, nil
}

// read delivers the batches of a log of text.
func (p *pipeline) read(ctx context.Context, from opener) {
	defer close(p.deliveries)
	err := unpack.ReadText(from.open, func(text *bufio.Reader) { p.readText(ctx, from, text) })
	if err != nil {
		p.relay(ctx, 1).finish(new(batch.Batch), record.ErrorIn(p.interpretation.File, input.WithoutPath(err)))
	}
}

// readText chooses the way in which the text is read.
func (p *pipeline) readText(ctx context.Context, from opener, text *bufio.Reader) {
	first := interpret.New(p.interpretation)
	if p.Settings.Script != nil {
		p.runScript(ctx, from, text, first)
		return
	}
	if format := first.Opener.FormatOf(text); format != nil {
		relay := p.relay(ctx, formatAhead)
		relay.finish(&first.Out, first.Opener.Read(text, format, relay.flusher(first)))
		return
	}
	chunks := input.NewSplitter(text, from.smallSize)
	var turn sync.Mutex
	var others sync.WaitGroup
	if from.smallSize == 0 {
		for range min(runtime.GOMAXPROCS(0), mostWorkers) { // one worker is always waiting
			others.Go(func() { p.work(ctx, chunks, &turn, nil) })
		}
	}
	p.work(ctx, chunks, &turn, first)
	others.Wait()
}

// work takes a chunk, interprets it, and waits until the Reader has used the
// records. While it waits, its core is free for the consumer, and has the
// records in its cache. The interpreter may be nil.
func (p *pipeline) work(ctx context.Context, chunks *input.Splitter, turn *sync.Mutex, interpreter *interpret.Interpreter) {
	for d := newDelivery(); ; {
		turn.Lock()
		filled := ctx.Err() == nil && chunks.Fill(&d.chunk)
		if filled {
			p.deliveries <- d
		}
		turn.Unlock()
		if !filled {
			return
		}
		if interpreter == nil { // a short log leaves most workers without a chunk
			interpreter = interpret.New(p.interpretation)
		}
		d.interpreter = interpreter
		d.batch = &interpreter.Out
		d.guess.InArray = p.endedInArray.Load()
		d.leaves = interpreter.ReadChunk(&d.chunk, d.guess)
		isLast := d.chunk.End != nil
		d.ready <- struct{}{}
		if isLast || !d.waitUntilUsed(ctx) {
			return
		}
	}
}

// A relay delivers the batches of one goroutine, which may run a few ahead.
type relay struct {
	ctx  context.Context
	to   chan<- *delivery
	ring []*delivery
	next int
}

func (p *pipeline) relay(ctx context.Context, ahead int) *relay {
	return &relay{ctx: ctx, to: p.deliveries, ring: make([]*delivery, ahead)}
}

// send delivers what b holds, and leaves in its place a batch that has been used. It
// reports whether the Reader is still open.
func (r *relay) send(b *batch.Batch) bool {
	d := r.ring[r.next]
	if r.ctx.Err() != nil || d != nil && !d.waitUntilUsed(r.ctx) {
		return false
	}
	if d == nil {
		d = newDelivery()
		d.batch = new(batch.Batch)
		r.ring[r.next] = d
	}
	r.next = (r.next + 1) % len(r.ring)
	*d.batch, *b = *b, *d.batch
	b.Reversed = d.batch.Reversed
	d.ready <- struct{}{}
	r.to <- d
	return true
}

// flusher returns a function that sends the batch of an interpreter, and starts its next.
func (r *relay) flusher(from *interpret.Interpreter) func() bool {
	return func() bool {
		defer from.Reset()
		return r.send(&from.Out)
	}
}

// finish sends the last batch, with the error that ends the log.
func (r *relay) finish(b *batch.Batch, err error) {
	b.Err = err
	r.send(b)
}
