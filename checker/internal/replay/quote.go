package replay

import (
	"context"
	"io"

	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/trace"
)

// longestQuotation is how many bytes of a line are quoted.
const longestQuotation = 400

// quoteViolations gives each violation its line. The verdict stands without
// them, as it must if a live stream has moved on.
func (r *Run) quoteViolations(ctx context.Context, violations []*result.Violation) {
	var positions []trace.Position
	for _, v := range violations {
		positions = append(positions, v.Position)
	}
	quotations, _ := r.quote(ctx, positions)
	for _, v := range violations {
		if !v.Position.Numbered { // the line of a numbered state is often the whole trace
			v.Quotation = quotations[v.Position]
		}
	}
}

// QuoteStory gives each moment and each violation its line.
func (r *Run) QuoteStory(ctx context.Context, story *result.Story) error {
	var positions []trace.Position
	for _, m := range story.Moments {
		positions = append(positions, m.Position)
	}
	quotations, err := r.quote(ctx, positions)
	for i := range story.Moments {
		m := &story.Moments[i]
		m.Text, m.MapRule = quotations[m.Position].Text, quotations[m.Position].MapRule
	}
	r.quoteViolations(ctx, story.Violations)
	return err
}

// quote reads the lines at some positions again.
func (r *Run) quote(ctx context.Context, positions []trace.Position) (map[trace.Position]result.Quotation, error) {
	byFile := map[string][]trace.Position{}
	for _, at := range positions {
		byFile[at.File] = append(byFile[at.File], at)
	}
	quotations := map[trace.Position]result.Quotation{}
	for _, source := range r.sources {
		wanted := byFile[source.Name()]
		if wanted == nil {
			continue
		}
		numbers := make([]int, len(wanted))
		for i, at := range wanted {
			numbers[i] = at.Line
		}
		lines, err := source.Lines(ctx, numbers, longestQuotation)
		if err != nil {
			return quotations, &trace.Error{Position: trace.Position{File: source.Name()}, Err: err}
		}
		rules, err := r.mapRules(ctx, source, wanted)
		for _, at := range wanted {
			quotations[at] = result.Quotation{Text: lines[at.Line], MapRule: rules[at]}
		}
		if err != nil {
			return quotations, err
		}
	}
	return quotations, nil
}

// mapRules finds the rules that read the steps at some positions of a log.
func (r *Run) mapRules(ctx context.Context, source *trace.Source, positions []trace.Position) (map[trace.Position]int, error) {
	settings := r.plan().Settings
	if settings.Map == nil {
		return nil, nil
	}
	missing := map[trace.Position]bool{}
	for _, at := range positions {
		missing[at] = true
	}
	reader := source.Open(trace.Options{Settings: settings, Times: trace.IgnoreTimes})
	defer reader.Close()
	rules := map[trace.Position]int{}
	for len(missing) > 0 {
		rec, err := reader.Next(ctx)
		if err == io.EOF {
			break
		}
		if err != nil {
			return rules, err
		}
		if missing[rec.Position] {
			rules[rec.Position] = rec.MapRule()
			delete(missing, rec.Position)
		}
	}
	return rules, nil
}
