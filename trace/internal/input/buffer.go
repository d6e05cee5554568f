package input

import (
	"io"
	"os"
)

// maxInMemory is how many bytes a Buffer keeps without a temporary file.
const maxInMemory = 4 << 20

// A Buffer keeps bytes: the first in memory, and the rest in a temporary file.
type Buffer struct {
	Size   int64
	memory []byte
	file   *os.File
}

// Append adds p to the end of the buffer.
func (b *Buffer) Append(p []byte) error {
	if b.file == nil && len(b.memory)+len(p) > maxInMemory {
		file, err := os.CreateTemp("", "tracecheck-*")
		if err != nil {
			return err
		}
		_ = os.Remove(file.Name()) // where that works, not even a crash leaves it behind
		b.file = file
	}
	if b.file == nil {
		b.memory = append(b.memory, p...)
	} else if _, err := b.file.Write(p); err != nil {
		return err
	}
	b.Size += int64(len(p))
	return nil
}

// ReadAt reads what the buffer has at offset, up to the length of p.
func (b *Buffer) ReadAt(p []byte, offset int64) (n int, err error) {
	wanted := len(p)
	p = p[:min(int64(wanted), b.Size-offset)]
	if offset < int64(len(b.memory)) {
		n = copy(p, b.memory[offset:])
	}
	if n < len(p) {
		var more int
		more, err = b.file.ReadAt(p[n:], offset+int64(n-len(b.memory)))
		n += more
	}
	if err == nil && n < wanted {
		err = io.EOF
	}
	return n, err
}

// Close empties the buffer, and removes its temporary file.
func (b *Buffer) Close() error {
	file := b.file
	*b = Buffer{}
	if file == nil {
		return nil
	}
	err := file.Close()
	_ = os.Remove(file.Name()) // already gone, except on Windows
	return err
}
