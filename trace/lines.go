package trace

import (
	"bufio"
	"cmp"
	"context"

	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/unpack"
)

// Lines returns the text of the given lines of s by their numbers, each cut to
// at most limit bytes. A [Decoded] source has no text, and so no lines.
func (s *Source) Lines(ctx context.Context, numbers []int, limit int) (map[int]string, error) {
	if s.decoder != nil {
		return map[int]string{}, nil
	}
	wanted, lines := map[int]bool{}, map[int]string{}
	for _, n := range numbers {
		wanted[n] = true
	}
	keep := func(n int, text []byte) bool {
		if wanted[n] {
			line := jsonv.Trim(jsonv.WithoutEscapes(string(text[:min(len(text), 2*limit)])))
			lines[n] = jsonv.Shorten(line, limit)
			delete(wanted, n)
		}
		return len(wanted) > 0
	}
	var readErr error
	openErr := unpack.ReadText(s.opener().open, func(text *bufio.Reader) { readErr = input.EachLine(ctx, text, keep) })
	if err := cmp.Or(openErr, readErr); err != nil {
		return nil, err
	}
	return lines, nil
}
