package explain

import (
	"context"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/quote"
	"github.com/tracecheck/tracecheck/checker/internal/replay"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/trace"
)

// Explain does the work of checker.Explain.
func Explain(ctx context.Context, opts config.Options, focus result.Focus, sources []*trace.Source) (*result.Story, error) {
	logs, focus, err := replay.FindFocus(ctx, opts, focus, sources)
	if err != nil {
		return nil, err
	}
	n, err := narrate(ctx, logs, focus, nil)
	if err == nil && n.story.Steps > mostMoments && n.Watch.Behaviour == nil {
		n, err = narrate(ctx, logs, focus, n.excerpt())
	}
	if err != nil {
		return nil, err
	}
	return n.story, quote.Story(ctx, logs, n.story)
}
