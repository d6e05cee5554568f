package trace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/store"
	"github.com/tracecheck/tracecheck/trace/internal/timestamp"
)

// A Decoder reads the records of a log that is not text.
type Decoder interface {
	// Decode appends the next batch of records to dst, and returns the result.
	// The error is [io.EOF] itself at the end of the log. Records that come with an
	// error are used before the error is reported, and an [*Error] keeps its
	// position. A record whose position names no file gets the Source's name.
	//
	// Whatever a record refers to must not change after Decode returns.
	Decode(dst []Record) ([]Record, error)
	io.Closer
}

// Decoded returns a log in a binary format, which reports call name. Each pass
// over the log calls open, perhaps on another goroutine, and closes the Decoder.
// Every Decoder must yield the same records.
func Decoded(name string, open func(Options) (Decoder, error)) *Source {
	return &Source{name: name, decoder: &open}
}

// decode delivers the batches of a Decoder, until the log ends or the Reader is closed.
func (p *pipeline) decode(ctx context.Context, open func(Options) (Decoder, error)) {
	defer close(p.deliveries)
	relay, b, file := p.relay(ctx, decoderAhead), new(batch.Batch), p.interpretation.File
	decoder, err := open(p.Options)
	if err != nil {
		relay.finish(b, locate(fmt.Errorf("%w", err), file)) // not even io.EOF is a clean end here
		return
	}
	defer func() { _ = decoder.Close() }() // it was only read
	ofStore, isStore := decoder.(store.Decoder)
	keepsTimes := isStore || p.Times != IgnoreTimes // a store's tell which side of a fork was lost
	for more := true; more; b.Reset() {
		b.Records, err = decoder.Decode(b.Records)
		b.Err = locate(err, file)
		p.admitDecoded(b, keepsTimes)
		if isStore {
			b.Notices = slices.DeleteFunc(ofStore.TakeWarnings(), func(n batch.Notice) bool { return n.Before > len(b.Records) })
		}
		isLast := b.Err != nil
		more = relay.send(b) && !isLast
	}
}

// locate gives a position to an error of a Decoder, unless it has one.
func locate(err error, file string) error {
	if err == nil || err == io.EOF {
		return err
	}
	at := Position{File: file}
	if located, ok := errors.AsType[*Error](err); ok {
		at = located.Position
		at.File = cmp.Or(at.File, file)
		err = located.Err
	}
	// A log that breaks off must not be taken for one that has ended, so the
	// error may not wrap io.EOF.
	if errors.Is(err, io.EOF) {
		err = errors.New(err.Error())
	}
	return &Error{Position: at, Err: err}
}

// admitDecoded applies the options to a Decoder's records, and ends the log at
// the first one that cannot be checked.
func (p *pipeline) admitDecoded(b *batch.Batch, keepsTimes bool) {
	for i := range b.Records {
		rec := &b.Records[i]
		rec.Position.File = cmp.Or(rec.Position.File, p.interpretation.File)
		if !keepsTimes {
			rec.Time = time.Time{}
		}
		if err := checkDecoded(rec, p.Times); err != nil {
			b.Err = &Error{Position: rec.Position, Err: err}
			b.Records = b.Records[:i]
			return
		}
	}
}

func checkDecoded(rec *Record, times Times) error {
	isState := rec.Action == WholeState || rec.Action == AcceptorState
	switch {
	case rec.Action == 0 || rec.Action > Wipe:
		return fmt.Errorf("the decoder gave a record with the unknown action %d", rec.Action)
	case rec.Action == Header && rec.Settings == nil:
		return errors.New("the decoder gave a Header without Settings")
	case isState && rec.State == nil:
		return fmt.Errorf("the decoder gave a %s without a State", rec.Action)
	case rec.Action != Header && times == RequireTimes && rec.Time.IsZero():
		return fmt.Errorf("%s: %q %w", rec.Action, field.Time, timestamp.ErrMissing)
	}
	return nil
}
