// Package orient turns round a log that is written newest first.
//
// A [Stack] takes all of a log and gives it back from its end, in bounded memory.
// A script remembers what it has read, so it gets its entries [OldestFirst].
// Plain lines and maps read each entry by itself, so their [Records] are turned
// instead, which lets the entries be read in parallel.
//
// Package checker decides which way a log runs, since that takes all the logs of a run.
package orient

import (
	"context"
	"fmt"
	"io"

	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// blockSize is about how many bytes are turned round at a time.
const blockSize = 256 << 10

// A Stack gives back what was pushed, the last first. It keeps blocks of bytes, in a
// temporary file once they are many. Nothing may be pushed after the first Pop.
type Stack[T any] struct {
	file   string // the name of the log
	encode func(block []byte, item *T) []byte
	decode func(room []T, block []byte) []T

	block  []byte // the last, which is not in the buffer
	buffer input.Buffer
	starts []int64 // of the blocks in the buffer
	items  []T     // what is left of the block being popped
}

// Records returns a Stack for the records of the log called file.
func Records(file string) *Stack[record.Record] {
	codec := new(record.Block)
	return &Stack[record.Record]{file: file, encode: codec.Append, decode: codec.Decode}
}

// Push adds a copy of an item.
func (s *Stack[T]) Push(item *T) error {
	s.block = s.encode(s.block, item)
	if len(s.block) < blockSize {
		return nil
	}
	s.starts = append(s.starts, s.buffer.Size)
	err := s.buffer.Append(s.block)
	s.block = s.block[:0]
	return s.explain(err)
}

// Pop returns the last item, which is valid until the next call, or io.EOF.
func (s *Stack[T]) Pop(ctx context.Context) (*T, error) {
	if len(s.items) == 0 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := s.takeBlock(); err != nil {
			return nil, err
		}
	}
	last := len(s.items) - 1
	item := &s.items[last]
	s.items = s.items[:last]
	return item, nil
}

// takeBlock moves the last block into items.
func (s *Stack[T]) takeBlock() error {
	block := s.block
	s.block = nil
	if len(block) == 0 {
		if len(s.starts) == 0 {
			s.Close()
			return io.EOF
		}
		last := len(s.starts) - 1
		start := s.starts[last]
		block = make([]byte, s.buffer.Size-start)
		if _, err := s.buffer.ReadAt(block, start); err != nil {
			return s.explain(err)
		}
		s.starts = s.starts[:last]
		s.buffer.Size = start
	}
	s.items = s.decode(s.items[:0], block)
	return nil
}

func (s *Stack[T]) explain(err error) error {
	if err == nil {
		return nil
	}
	return record.ErrorIn(s.file, fmt.Errorf("cannot keep the log in a temporary file to read it from its end: %w", err))
}

// Close empties the Stack, and removes its temporary file.
func (s *Stack[T]) Close() {
	s.buffer.Close()
	s.block = nil
	s.starts = nil
	s.items = nil
}
