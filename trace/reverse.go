package trace

import (
	"context"
	"errors"
	"fmt"
	"io"
)

// reversalBlock is about how many bytes of records are turned round at a time.
const reversalBlock = 256 << 10

// A reversal yields the records of a log from the last to the first. It reads
// them all into a store, in blocks, and then takes the blocks back one by one.
// Headers that come before every step stay in front.
type reversal struct {
	store   store
	starts  []int64 // of the blocks in the store
	codec   codec   // holds the block being written or read
	stepped bool    // a step has been read
	filled  bool    // the whole log has been read
	records []Record
}

func (v *reversal) next(ctx context.Context, r *Reader) (*Record, error) {
	for !v.filled {
		rec, err := r.nextWritten(ctx)
		switch {
		case errors.Is(err, io.EOF):
			v.filled = true
			v.records = v.codec.decodeAll(v.records, r.dialect.file)
			continue
		case err != nil:
			return nil, err
		case rec.Action == Header && !v.stepped:
			return rec, nil
		}
		v.stepped = true
		if err := v.put(rec); err != nil {
			return nil, v.failure(r, err)
		}
	}
	if len(v.records) == 0 {
		if len(v.starts) == 0 {
			v.close()
			return nil, io.EOF
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := v.takeBlock(r.dialect.file); err != nil {
			return nil, v.failure(r, err)
		}
	}
	last := len(v.records) - 1
	rec := &v.records[last]
	v.records = v.records[:last]
	return rec, nil
}

func (v *reversal) put(rec *Record) error {
	v.codec.record(rec)
	if len(v.codec.bytes) < reversalBlock {
		return nil
	}
	v.starts = append(v.starts, v.store.size)
	err := v.store.add(v.codec.bytes)
	v.codec.bytes = v.codec.bytes[:0]
	return err
}

// takeBlock moves the last block of the store into records.
func (v *reversal) takeBlock(file string) error {
	last := len(v.starts) - 1
	start := v.starts[last]
	block := make([]byte, v.store.size-start)
	if _, err := io.ReadFull(io.NewSectionReader(&v.store, start, int64(len(block))), block); err != nil {
		return err
	}
	v.starts, v.store.size = v.starts[:last], start
	v.codec.bytes = block
	v.records = v.codec.decodeAll(v.records, file)
	return nil
}

func (v *reversal) failure(r *Reader, err error) error {
	return &Error{Position{File: r.dialect.file}, fmt.Errorf("cannot keep the log in a temporary file to read it from its end: %w", err)}
}

func (v *reversal) close() {
	_ = v.store.close() // nothing in it is needed
	v.starts = nil
	v.records = nil
	v.codec = codec{}
}
