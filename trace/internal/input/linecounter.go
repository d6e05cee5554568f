package input

import (
	"io"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A LineCounter is a reader that knows the line of each offset. It also fails
// once a single value is too large, before the decoder has buffered all of it.
type LineCounter struct {
	r        io.Reader
	read     int64
	limit    int64
	line     int
	newlines []int64 // the offsets of those not yet passed
	Err      error   // other than io.EOF
}

// NewLineCounter returns a LineCounter that reads from r.
func NewLineCounter(r io.Reader) *LineCounter { return &LineCounter{r: r, line: 1} }

// Allow lets a value of the largest size be read from that offset on.
func (m *LineCounter) Allow(from int64) { m.limit = from + MaxLineSize }

func (m *LineCounter) Read(p []byte) (int, error) {
	if m.read > max(m.limit, MaxLineSize) {
		m.Err = jsonv.ErrTooLarge
		return 0, m.Err
	}
	n, err := m.r.Read(p[:min(len(p), ChunkSize/2)])
	for i, c := range p[:n] {
		if c == '\n' {
			m.newlines = append(m.newlines, m.read+int64(i))
		}
	}
	m.read += int64(n)
	if err != io.EOF {
		m.Err = err
	}
	return n, err
}

// LineAt returns the line of an offset, which must not be below an earlier one.
func (m *LineCounter) LineAt(offset int64) int {
	for len(m.newlines) > 0 && m.newlines[0] < offset {
		m.newlines, m.line = m.newlines[1:], m.line+1
	}
	return m.line
}
