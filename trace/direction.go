package trace

import (
	"bufio"
	"context"
	"sync/atomic"
	"time"

	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/interpret"
	"github.com/tracecheck/tracecheck/trace/internal/unpack"
)

// LineDirection counts how often the time rises and falls from line to line at the
// start of s, before a map or a script sees them. An export's or a wrapper's time
// counts before the line's own, so this tells the direction of a log whose records'
// times are too coarse. If ctx ends, it returns the counts so far.
//
// Both are 0 under a script that uses reverse, and so sees to the direction itself.
func (s *Source) LineDirection(ctx context.Context, settings Settings) (rises, falls int) {
	opts := Options{Settings: settings}
	if s.decoder != nil || opts.scriptMentions("reverse") {
		return 0, 0
	}
	p := &pipeline{Options: opts, interpretation: opts.interpretation(s.name)}
	from := s.opener()
	var counts direction
	input.Await(ctx, func() {
		// An error ends the counting, and is left for a Reader to meet.
		_ = unpack.ReadText(from.open, func(text *bufio.Reader) { p.countDirection(ctx, text, &counts) })
	})
	return int(counts.rises.Load()), int(counts.falls.Load())
}

// A direction may be read while a stream is still being counted.
type direction struct{ rises, falls atomic.Int32 }

func (p *pipeline) countDirection(ctx context.Context, text *bufio.Reader, counts *direction) {
	const mostLines, enoughChanges = 1 << 12, 256
	interpreter := interpret.New(p.interpretation)
	var last time.Time
	lines := 0
	for e, err := range p.wholeLines(text, false, new(batch.Batch), func() bool { return ctx.Err() == nil }) {
		if lines++; err != nil || lines > mostLines {
			return
		}
		next := interpreter.OuterTimeOfLine(&e)
		switch {
		case next.IsZero():
			continue
		case next.Before(last):
			counts.falls.Add(1)
		case next.After(last) && !last.IsZero():
			counts.rises.Add(1)
		}
		if counts.rises.Load()+counts.falls.Load() == enoughChanges {
			return
		}
		last = next
	}
}
