package input

import "github.com/tracecheck/tracecheck/trace/tempfile"

// maxInMemory is how many bytes a Buffer keeps without a temporary file.
const maxInMemory = 4 << 20

// A Buffer keeps bytes: the first in memory, and the rest in a temporary file.
type Buffer struct {
	Size   int64
	memory []byte
	file   tempfile.File
}

// Append adds p to the end of the buffer.
func (b *Buffer) Append(p []byte) error {
	if b.file.Size() == 0 && len(b.memory)+len(p) <= maxInMemory {
		b.memory = append(b.memory, p...)
	} else if _, err := b.file.Write(p); err != nil {
		return err
	}
	b.Size += int64(len(p))
	return nil
}

// ReadAt fills p with what the buffer has at offset. It is an error to ask for more
// than it has.
func (b *Buffer) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset < int64(len(b.memory)) {
		n = copy(p, b.memory[offset:])
	}
	if n == len(p) {
		return n, nil
	}
	more, err := b.file.ReadAt(p[n:], offset+int64(n-len(b.memory)))
	return n + more, err
}

// Close empties the buffer, and removes its temporary file.
func (b *Buffer) Close() {
	b.file.Close()
	*b = Buffer{}
}
