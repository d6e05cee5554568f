package input

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

const (
	// ChunkSize is the usual size of a chunk, in bytes.
	ChunkSize = 128 << 10
	// MaxLineSize leaves room for a prefix before the largest record. A
	// longer line, such as a whole JSON array, is handed over in parts.
	MaxLineSize = jsonv.MaxRecordSize + ChunkSize
)

// A Chunk is a run of whole lines, the unit of parallel decoding.
type Chunk struct {
	Text      []byte
	Line      int   // the number of its first line
	Continued bool  // it starts in the middle of a line that is too long
	End       error // io.EOF after the last chunk, or why reading failed
}

// A Splitter cuts text into chunks as soon as they have a whole line.
type Splitter struct {
	text      io.Reader
	size      int // of the next chunk, or 0 for ChunkSize; it starts lower for a small file
	line      int
	rest      []byte // the start of the next line
	continued bool
	end       error
	done      bool
}

// NewSplitter returns a Splitter for text. The first chunk has firstSize bytes, or
// [ChunkSize] if that is 0.
func NewSplitter(text io.Reader, firstSize int) *Splitter {
	return &Splitter{text: text, size: firstSize, line: 1}
}

// Fill makes c the next chunk, and reports whether there is one. The last has
// its end set.
func (s *Splitter) Fill(c *Chunk) bool {
	if s.done {
		return false
	}
	size := cmp.Or(s.size, ChunkSize)
	c.Text = append(slices.Grow(c.Text[:0], size), s.rest...)
	c.Line = s.line
	c.Continued = s.continued
	s.size = min(2*size, ChunkSize) // a small file may be compressed
	whole := 0                      // the length of the whole lines in c
	// Nobody waits for a small file, so its end is found with its first chunk.
	wantsMore := func() bool {
		return whole == 0 || size < ChunkSize && len(c.Text) < size
	}
	for s.end == nil && len(c.Text) < MaxLineSize && wantsMore() {
		start := len(c.Text)
		if start == cap(c.Text) {
			c.Text = append(make([]byte, 0, min(4*start, MaxLineSize)), c.Text...)
		}
		var n int
		n, s.end = s.text.Read(c.Text[start:min(cap(c.Text), start+ChunkSize)])
		c.Text = c.Text[:start+n]
		if i := bytes.LastIndexByte(c.Text[start:], '\n'); i >= 0 {
			whole = start + i + 1
		}
	}
	if s.end == io.EOF || s.end == nil && whole == 0 {
		whole = len(c.Text)
	}
	s.rest = append(s.rest[:0], c.Text[whole:]...)
	s.continued = whole > 0 && c.Text[whole-1] != '\n'
	c.Text = c.Text[:whole]
	c.End = s.end
	s.done = s.end != nil
	s.line += bytes.Count(c.Text, []byte{'\n'})
	return true
}

// EachLine hands visit each line of text with its number, until that returns false.
// A line is valid during the call, and one that is too long comes in parts.
func EachLine(ctx context.Context, text io.Reader, visit func(number int, line []byte) bool) error {
	chunk := new(Chunk)
	for splitter := NewSplitter(text, 0); splitter.Fill(chunk); {
		number := chunk.Line
		for line := range bytes.Lines(chunk.Text) {
			if !visit(number, line) {
				return nil
			}
			number++
		}
		if err := cmp.Or(chunk.End, ctx.Err()); err != nil && err != io.EOF {
			return err
		}
	}
	return nil
}
