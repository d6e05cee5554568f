package bundle

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
)

const blockSize = 64 << 10

// A store keeps the members of archives in one temporary file. Blocks of zeros
// are left as holes, so a preallocated file takes next to no room.
type store struct {
	file  *os.File
	size  int64
	block []byte
}

// keep copies r to the end of the store, and returns the copy.
func (s *store) keep(ctx context.Context, r io.Reader) (*io.SectionReader, error) {
	if s.file == nil {
		file, err := os.CreateTemp("", "tracecheck-*")
		if err != nil {
			return nil, cannotKeep(err)
		}
		_ = os.Remove(file.Name()) // where that works, not even a crash leaves it behind
		s.file = file
		s.block = make([]byte, blockSize)
	}
	start := s.size
	for ctx.Err() == nil {
		n, readErr := r.Read(s.block)
		if bytes.Count(s.block[:n], []byte{0}) < n {
			if _, err := s.file.WriteAt(s.block[:n], s.size); err != nil {
				return nil, cannotKeep(err)
			}
		}
		s.size += int64(n)
		if readErr == io.EOF {
			return io.NewSectionReader(s.file, start, s.size-start), cannotKeep(s.file.Truncate(s.size))
		}
		if readErr != nil {
			return nil, readErr
		}
	}
	return nil, ctx.Err()
}

func cannotKeep(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot unpack it to a temporary file (%v); set TMPDIR to a folder with room", err)
}

func (s *store) close() error {
	file := s.file
	*s = store{}
	if file == nil {
		return nil
	}
	err := file.Close()
	_ = os.Remove(file.Name()) // already gone, except on Windows
	return err
}
