package trace

import (
	"io"
	"os"
)

// storeInMemory is how much a store keeps without a temporary file.
const storeInMemory = 4 << 20

// A store keeps bytes: the first in memory, and the rest in a temporary file.
type store struct {
	size   int64
	memory []byte
	file   *os.File
}

func (s *store) add(p []byte) error {
	if s.file == nil && len(s.memory)+len(p) > storeInMemory {
		file, err := os.CreateTemp("", "tracecheck-*")
		if err != nil {
			return err
		}
		_ = os.Remove(file.Name()) // where that works, not even a crash leaves it behind
		s.file = file
	}
	if s.file == nil {
		s.memory = append(s.memory, p...)
	} else if _, err := s.file.Write(p); err != nil {
		return err
	}
	s.size += int64(len(p))
	return nil
}

// ReadAt reads what the store has at offset, up to the length of p.
func (s *store) ReadAt(p []byte, offset int64) (n int, err error) {
	wanted := len(p)
	p = p[:min(int64(wanted), s.size-offset)]
	if offset < int64(len(s.memory)) {
		n = copy(p, s.memory[offset:])
	}
	if n < len(p) {
		var more int
		more, err = s.file.ReadAt(p[n:], offset+int64(n-len(s.memory)))
		n += more
	}
	if err == nil && n < wanted {
		err = io.EOF
	}
	return n, err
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
