package trace

import (
	"bytes"
	"io"
	"iter"
	"sync"
)

const (
	chunkSize = 128 << 10
	// longestLine leaves room for a prefix before the largest record. A
	// longer line, such as a whole JSON array, is handed over in parts.
	longestLine = maxRecordSize + chunkSize
)

// A chunk is a run of whole lines, the unit of parallel decoding.
type chunk struct {
	text      []byte
	line      int   // the number of its first line
	continued bool  // it starts in the middle of a line that is too long
	end       error // io.EOF after the last chunk, or why reading failed
	buffer    *[chunkSize]byte

	guess  boundary // what its parser assumed of the text before it
	parser *parser
	parsed chan struct{}
}

var buffers = sync.Pool{New: func() any { return new([chunkSize]byte) }}

func newChunk(line int, start []byte) *chunk {
	c := &chunk{line: line, buffer: buffers.Get().(*[chunkSize]byte)}
	c.text = append(c.buffer[:0], start...)
	return c
}

func (c *chunk) release() {
	if c != nil && c.buffer != nil {
		buffers.Put(c.buffer)
	}
}

// chunks yields the lines of r as soon as they are whole, however few they
// are. The last chunk has its end set.
func chunks(r io.Reader) iter.Seq[*chunk] {
	return func(yield func(*chunk) bool) {
		for c := newChunk(1, nil); ; {
			whole := c.fill(r)
			if c.end != nil {
				if c.end != io.EOF {
					c.text = c.text[:bytes.LastIndexByte(c.text, '\n')+1]
				}
				yield(c)
				return
			}
			next := newChunk(c.line+bytes.Count(c.text, []byte{'\n'}), c.text[whole:])
			next.continued = c.text[whole-1] != '\n'
			if c.text = c.text[:whole]; !yield(c) {
				return
			}
			c = next
		}
	}
}

// fill reads until c has a whole line, and returns the length of the lines.
func (c *chunk) fill(r io.Reader) int {
	for len(c.text) < longestLine && c.end == nil {
		start := len(c.text)
		if start == cap(c.text) {
			c.text = append(make([]byte, 0, min(4*start, longestLine)), c.text...)
		}
		var n int
		n, c.end = r.Read(c.text[start:min(cap(c.text), start+chunkSize)])
		c.text = c.text[:start+n]
		if i := bytes.LastIndexByte(c.text[start:], '\n'); i >= 0 {
			return start + i + 1
		}
	}
	return len(c.text)
}
