package trace

import (
	"context"
	"io"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/unpack"
)

// Lines returns the text of the given lines of s by their numbers, each cut to
// at most limit bytes.
func (s *Source) Lines(ctx context.Context, numbers []int, limit int) (map[int]string, error) {
	file, err := s.opening().open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	text, err := unpack.Text(file)
	if err != nil {
		return nil, err
	}
	wanted, lines := map[int]bool{}, map[int]string{}
	for _, n := range numbers {
		wanted[n] = true
	}
	for c, split := new(chunk), (splitter{text: text, line: 1}); split.fill(c); {
		n := c.line
		for line := range strings.Lines(jsonv.View(c.text)) {
			if wanted[n] {
				line = trim(withoutColour(line[:min(len(line), 2*limit)]))
				if len(line) > limit {
					line = strings.ToValidUTF8(line[:limit], "") + "…"
				}
				lines[n] = strings.Clone(line)
				delete(wanted, n)
			}
			n++
		}
		if len(wanted) == 0 || c.end == io.EOF {
			break
		}
		if c.end != nil {
			return nil, c.end
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return lines, nil
}
