package trace

import (
	"bufio"
	"context"
	"iter"
	"slices"

	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/dialect"
	"github.com/tracecheck/tracecheck/trace/internal/interpret"
	"github.com/tracecheck/tracecheck/trace/internal/open"
	"github.com/tracecheck/tracecheck/trace/internal/orient"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/unpack"
)

// runScript opens a log, orients its entries, and has the script interpret them.
func (p *pipeline) runScript(ctx context.Context, from opener, text *bufio.Reader, outputs *interpret.Interpreter) {
	relay := p.relay(ctx, scriptAhead)
	isTable := p.lineOpener(nil, nil).TableOfLines(text) != nil
	wantsRows := isTable && !p.givesStep(ctx, from, false) && p.givesStep(ctx, from, true)
	run := interpret.Script{Interpreter: outputs, Script: p.Settings.Script, Flush: relay.flusher(outputs)}
	relay.finish(&outputs.Out, p.feed(ctx, &run, text, wantsRows))
}

// feed runs a script over the lines of a log, oldest first.
func (p *pipeline) feed(ctx context.Context, run *interpret.Script, text *bufio.Reader, keepRows bool) error {
	entries := p.wholeLines(text, keepRows, &run.Out, run.Flush)
	if p.Reverse {
		entries = orient.OldestFirst(ctx, entries, run.TimeOfLine, &run.Out)
	}
	return run.Run(ctx, entries)
}

// givesStep tries the script on a table of lines. That tells a script that takes the
// rows apart itself, and so makes nothing of the lines in them.
func (p *pipeline) givesStep(ctx context.Context, from opener, keepRows bool) (gave bool) {
	options := p.interpretation
	options.Clock = nil
	options.RequireTimes = false
	run := interpret.Script{Interpreter: interpret.New(options), Script: p.Settings.Script}
	run.Flush = func() bool {
		gave = gave || slices.ContainsFunc(run.Out.Records, func(rec Record) bool { return rec.Action != Header })
		run.Reset()
		return !gave
	}
	// An error comes again in the real run.
	_ = unpack.ReadText(from.open, func(text *bufio.Reader) { _ = p.feed(ctx, &run, text, keepRows) })
	run.Flush()
	return gave
}

// lineOpener returns an Opener that hands whole lines to take.
func (p *pipeline) lineOpener(take func(*open.Cursor) error, out *batch.Batch) *open.Opener {
	// The map and the actions are for the script's outputs, and claim no line. But the
	// variables of a user's own specification tell a step from a wrapper.
	var settings Settings
	if p.interpretation.IsOwn {
		settings = Settings{Spec: Module, Module: p.Settings.Module}
	}
	handler := open.Handler{Object: take, WholeLines: true, WantsJSON: p.scriptMentions("fromjson"), WantsType: p.scriptMentions("type")}
	lines := dialect.New(p.interpretation.File, settings)
	lines.NewestFirst = p.Reverse
	return open.New(lines, handler, out)
}

func (o *Options) scriptMentions(word string) bool {
	return o.Settings.Script != nil && record.ProgramOf(o.Settings.Script).Mentions(word)
}

// wholeLines yields the lines of a log without their wrappers, and then io.EOF or a
// failure. The rows of a table are wrappers too, unless they are to be kept. It adds
// its notices to out, and calls flush before it may have to wait.
func (p *pipeline) wholeLines(text *bufio.Reader, keepRows bool, out *batch.Batch, flush func() bool) iter.Seq2[open.Entry, error] {
	return func(yield func(open.Entry, error) bool) {
		wanted := true
		lines := p.lineOpener(func(c *open.Cursor) error {
			if wanted = wanted && yield(c.Clone(), nil); !wanted {
				return context.Canceled
			}
			return nil
		}, out)
		format := lines.FormatOf(text)
		if format == nil && !keepRows {
			format = lines.TableOfLines(text)
		}
		if err := lines.Read(text, format, flush); wanted {
			yield(open.Entry{}, err)
		}
	}
}
