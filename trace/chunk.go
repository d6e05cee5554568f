package trace

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"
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

	guess        boundary // what its parser assumed of the text before it
	parser       *parser
	parsed, used chan struct{}
}

func newChunk(d *dialect) *chunk {
	return &chunk{parser: newParser(d), parsed: make(chan struct{}, 1), used: make(chan struct{}, 1)}
}

// handOver gives the records of c to the Reader, and reports whether it got
// through them and wants more.
func (c *chunk) handOver(ctx context.Context) bool {
	last := c.end != nil
	c.parsed <- struct{}{}
	if last {
		return false
	}
	select {
	case <-c.used:
		return true
	case <-ctx.Done():
		return false
	}
}

// A splitter cuts text into chunks as soon as they have a whole line.
type splitter struct {
	text      io.Reader
	size      int // of the next chunk, or 0 for chunkSize; it starts lower for a small file
	line      int
	rest      []byte // the start of the next line
	continued bool
	end       error
	done      bool
}

// fill makes c the next chunk, and reports whether there is one. The last has
// its end set.
func (s *splitter) fill(c *chunk) bool {
	if s.done {
		return false
	}
	size := cmp.Or(s.size, chunkSize)
	c.text = append(slices.Grow(c.text[:0], size), s.rest...)
	c.line = s.line
	c.continued = s.continued
	s.size = min(2*size, chunkSize) // a small file may be compressed
	whole := 0
	// Nobody waits for a small file, so its end is found with its first chunk.
	for (whole == 0 || size < chunkSize && len(c.text) < size) && len(c.text) < longestLine && s.end == nil {
		start := len(c.text)
		if start == cap(c.text) {
			c.text = append(make([]byte, 0, min(4*start, longestLine)), c.text...)
		}
		var n int
		n, s.end = s.text.Read(c.text[start:min(cap(c.text), start+chunkSize)])
		c.text = c.text[:start+n]
		if i := bytes.LastIndexByte(c.text[start:], '\n'); i >= 0 {
			whole = start + i + 1
		}
	}
	if s.end == io.EOF || s.end == nil && whole == 0 {
		whole = len(c.text)
	}
	s.rest = append(s.rest[:0], c.text[whole:]...)
	s.continued = whole > 0 && c.text[whole-1] != '\n'
	c.text = c.text[:whole]
	c.end = s.end
	s.done = s.end != nil
	s.line += bytes.Count(c.text, []byte{'\n'})
	return true
}
