package tracespec

import (
	"errors"
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/blame"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/search"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// An Outcome is how a search of a trace spec has ended.
type Outcome struct {
	System  *system.System
	Verdict Verdict
	// Last is the end of the behaviour that the verdict is about. It may be nil.
	Last *system.Node
	// Line is the one that a failure or an error is about. Its number is 0 if that is not known.
	Line           value.Source
	Matched, Lines int
	Skipped        int // the lines of the logs that no cursor goes through
	States         int
	Candidates     int // the states that have got as far as Last
	Notes          []string
	Cursor         model.Variables // those that say which line is next

	Finding   *blame.Finding
	Condition string
	Breach    *system.Breach
}

// A Verdict is what a search has shown.
type Verdict uint8

// The verdicts, with the fields of an Outcome that tell of each.
const (
	Valid          Verdict = iota + 1
	NoInitialState         // Finding
	NoStep                 // Finding
	BrokenRule             // Breach
	UnmetCondition         // Condition and Finding
)

var errNothingShows = errors.New("nothing shows that the whole log was matched: the spec does not go through it by an index such as Log[l], " +
	`and no condition of the .cfg file waits for its end; add a POSTCONDITION, such as TLCGet("stats").diameter = Len(Log) + 1`)

// conclude gives the verdict of a search, which may have ended in an error.
func (c *checker) conclude(err error) (*Outcome, error) {
	o := &Outcome{System: c.sys, Lines: c.lines, States: c.pursuit.States, Notes: c.notes, Cursor: c.cursorVariables}
	o.Skipped = c.skipped()
	furthest := c.pursuit.Furthest
	if len(c.cursors) == 0 && c.deepest != nil {
		furthest = []search.Arrival{{Node: c.deepest}}
	}
	if c.pursuit.Goal.Node != nil {
		furthest = []search.Arrival{c.pursuit.Goal}
	}
	if len(furthest) > 0 {
		c.endAt(o, furthest[0])
		o.Candidates = len(furthest)
	}
	switch {
	case err != nil:
		return o, err
	case c.isEmpty():
		return o, c.errNoLine()
	case c.pursuit.Goal.Node != nil:
		return o, c.accept(o)
	case c.firstError != nil:
		o.Line = c.errorSource
		return o, c.firstError
	}
	return o, c.reject(o, furthest)
}

// skipped returns how many more lines the logs have than their cursors.
func (c *checker) skipped() int {
	lines := map[int]int{}     // by file
	_ = c.sys.At(nil, func() { // the search has met any error before
		for _, content := range c.e.Contents() {
			if !content.IsSequence() || content.Len() == 0 {
				continue
			}
			first := sourceOf(content.Items()[0])
			isOfLog := func(log *cursor) bool { return log.source(0).Line != 0 && log.source(0).File == first.File }
			if first.Line != 0 && slices.ContainsFunc(c.cursors, isOfLog) {
				lines[first.File] = content.Len()
			}
		}
	})
	skipped := -c.lines
	for _, count := range lines {
		skipped += count
	}
	return max(0, skipped)
}

func (c *checker) endAt(o *Outcome, a search.Arrival) {
	o.Last, o.Matched, o.Line = a.Node, a.Taken, c.nextLine(a.Node)
	if len(c.cursors) == 0 {
		o.Matched = a.Node.Depth - 1
	}
}

// isEmpty reports whether the module has found no line. If it has no cursor, or has
// failed before it had any state, a file with nothing in it has to stand for that.
func (c *checker) isEmpty() (isEmpty bool) {
	if len(c.cursors) > 0 {
		return c.lines == 0
	}
	_ = c.sys.At(nil, func() { // the search has met any error before
		contents := c.e.Contents()
		for _, lookup := range c.sys.Lookups {
			contents = append(contents, lookup.Table())
		}
		isEmpty = slices.ContainsFunc(contents, func(v value.Value) bool { return v.IsSequence() && v.Len() == 0 })
	})
	return isEmpty
}

func (c *checker) accept(o *Outcome) error {
	if c.unevaluated != nil {
		return c.unevaluated
	}
	o.Verdict = Valid
	return nil
}

// reject says why no behaviour was accepted.
func (c *checker) reject(o *Outcome, furthest []search.Arrival) error {
	if len(c.cursors) > 0 && o.Matched == c.lines && o.Last != nil {
		return c.askConditions(o, furthest)
	}
	c.pursuit.Tolerate()
	if broken := c.pursuit.Goal; broken.Node != nil {
		c.endAt(o, broken)
		o.Verdict, o.Breach = BrokenRule, broken.Node.Breach
		for o.Breach.Earlier != nil {
			o.Breach = o.Breach.Earlier
		}
		o.Last, o.Line.Line = o.Breach.To, int(o.Breach.To.Mark)
		return nil
	}
	if o.Last == nil {
		o.Verdict, o.Finding = NoInitialState, c.sys.ExplainInit(c.sys.Any)
		return nil
	}
	if len(c.cursors) == 0 && !c.awaitsCondition {
		return errNothingShows
	}
	nodes := make([]*system.Node, len(furthest))
	for i, a := range furthest {
		nodes[i] = a.Node
	}
	o.Verdict = NoStep
	o.Finding, o.Last = c.sys.ExplainTraceSpec(nodes, c.cursorVariables)
	o.Line = c.nextLine(o.Last)
	o.Finding.Involves &^= c.cursorVariables
	c.stopsAtLastLine = o.Matched == c.lines-1 && o.Finding.IsBeforeAnyLine()
	if o.Finding.IsAboutNoAction() {
		o.Finding = &blame.Finding{From: o.Last.State}
	}
	return nil
}

// askConditions judges behaviours that have taken every line, but were not accepted as
// they arrived. A postcondition may have been waiting for the rest of the search.
func (c *checker) askConditions(o *Outcome, ends []search.Arrival) error {
	var unmet *condition
	for _, a := range ends {
		if err := c.sys.At(a.Node, func() { unmet = c.unmet(a, c.run.Diameter) }); err != nil {
			return err
		}
		c.endAt(o, a)
		if unmet == nil {
			return c.accept(o)
		}
	}
	o.Verdict, o.Condition, o.Finding = UnmetCondition, unmet.name, &blame.Finding{}
	if unmet.promise != nil {
		o.Finding = &blame.Finding{Conjunct: unmet.promise.Place, Involves: unmet.promise.Variables}
	} else {
		c.run.Queue = 0
		_ = c.sys.At(o.Last, func() { o.Finding = unmet.predicate.Explain(o.Last.State, nil) }) // the verdict stands
	}
	o.Finding.From, o.Finding.To = o.Last.State, nil
	return nil
}

// Alias returns the ALIAS of the .cfg file at a node, or no value if it has none there.
func (o *Outcome) Alias(n *system.Node) (alias value.Value) {
	if name := o.System.Config.Alias; name != nil && n != nil {
		// TLC too shows the plain state where the alias has no value.
		_ = o.System.At(n, func() { alias = o.System.Evaluator.StateFunction(name)(n.State) })
	}
	return alias
}
