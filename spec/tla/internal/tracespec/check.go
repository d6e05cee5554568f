package tracespec

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/library"
	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/profile"
	"github.com/tracecheck/tracecheck/spec/tla/internal/search"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// Options say what a trace spec is held to. Package tla documents them.
type Options struct {
	system.Options
	Postconditions []*syntax.Name
	Budget         int
	Watch          func(tried int) error
	OnSlowing      func(costliest *profile.Site)
}

// An approach is how a search is made. One that proves wrong is changed for the next.
type approach struct {
	isHasty bool
	// looksAhead takes Log[l + 1] for the next line, though the steps read Log[l] too.
	looksAhead bool
}

// A checker is one search of a trace spec.
type checker struct {
	approach
	opts    Options
	spec    *model.Spec
	sys     *system.System
	e       *eval.Evaluator
	run     library.Run
	pursuit search.Pursuit

	// These are known from the first initial state on.
	hasBegun        bool
	cursors         []*cursor
	cursorVariables model.Variables
	lines           int // of all cursors
	conditions      []*condition
	endMarkers      []string // the rules that only bound the cursor, and are meant to be broken at its end
	awaitsCondition bool
	unevaluated     *syntax.Error
	notes           []string

	from      search.Arrival // that is being expanded
	fromTaken []int          // its lines, by cursor
	line      *system.Line   // serves for each step, until a node holds on to it
	offer     func(*system.Step) bool

	deepest          *system.Node
	tried, watched   int
	pace             profile.Pace
	paced, pacedWork int // the lines that the pace has had, and their work
	// stopsAtLastLine is set if the steps end there without looking at any line.
	stopsAtLastLine bool
	// firstError ends only its own behaviours, since another may yet match the log.
	firstError  error
	errorSource value.Source
}

// Check runs a trace spec, which must have a behaviour. The outcome says how far it got
// even if there is an error, unless the spec cannot be compiled.
func Check(ctx context.Context, spec *model.Spec, name string, opts Options) (*Outcome, error) {
	opts.Bounded = true
	way := approach{isHasty: true}
	for {
		sys, err := system.New(ctx, spec, name, opts.Options)
		if err != nil {
			return nil, err
		}
		c := &checker{approach: way, opts: opts, spec: spec, sys: sys, e: sys.Evaluator}
		err = c.search()
		if c.pursuit.HasForgotten && (errors.Is(err, search.ErrHasty) || errors.Is(err, search.ErrOverBudget)) {
			way.isHasty = false
			continue
		}
		outcome, err := c.conclude(err)
		if way.looksAhead || !c.stopsAtLastLine {
			return outcome, err
		}
		way.looksAhead = true
	}
}

func (c *checker) search() error {
	c.offer = c.takeStep
	c.run = library.Run{Queue: 1, ChecksDeadlock: !c.spec.Config.AllowsDeadlock}
	c.pursuit = search.Pursuit{
		Expand: c.expand, Budget: c.opts.Budget, Hasty: c.isHasty,
		View: func(n *system.Node) system.State { return c.sys.View(n.State, n.Depth) },
	}
	if err := c.e.Catch(system.WorkForAStep, func() { c.e.StartRun(&c.run) }); err != nil {
		return err
	}
	return c.pursuit.Run()
}

func (c *checker) expand(from search.Arrival) (cost int, err error) {
	const workOfAStep, watchEvery = 1000, 1 << 13
	c.keepPace(from.Taken)
	before := c.run.Generated
	c.from, c.fromTaken = from, c.fromTaken[:0]
	err = c.sys.Next(from.Node, c.sys.Any, c.offer)
	if err != nil && c.e.IsOutOfWork() {
		return 0, err
	}
	cost = max(1, c.run.Generated-before) + c.e.WorkDone()/workOfAStep
	if err != nil && c.firstError == nil {
		c.firstError, c.errorSource = err, c.nextLine(from.Node)
	}
	c.tried += cost
	if c.tried-c.watched < watchEvery {
		return cost, nil
	}
	c.watched = c.tried
	return cost, c.opts.Watch(c.tried)
}

// keepPace charges the work so far to the next line, once a behaviour has taken it.
func (c *checker) keepPace(taken int) {
	for ; c.paced < taken; c.paced++ {
		work := c.e.TotalWork()
		if site := c.sys.KeepPace(&c.pace, work-c.pacedWork); site != nil {
			c.opts.OnSlowing(site)
		}
		c.pacedWork = work
	}
}

func (c *checker) takeStep(step *system.Step) bool {
	depth := step.Depth()
	c.run.Generated++
	if !c.sys.IsWithinBounds(step) {
		return true
	}
	if len(c.fromTaken) == 0 && step.From != nil {
		for _, cursor := range c.cursors {
			c.fromTaken = append(c.fromTaken, cursor.taken(step.From.State))
		}
	}
	c.e.SetLevel(depth)
	if !c.hasBegun {
		c.begin(step.To)
	}
	taken, line := c.progressOf(step)
	if c.line == nil {
		c.line = c.sys.NewAny()
	}
	c.line.Mark, step.Line = uint64(line.Line), c.line
	a := search.Arrival{Node: c.check(step, taken), Taken: taken, Met: c.from.Met}
	if a.Node.Line != nil || a.Node.Breach != nil {
		c.line = nil
	}
	c.count(a.Node)
	c.e.SetLevel(depth)
	a.Met = c.remember(a)
	a.IsAccepted = c.isAccepted(a)
	c.e.SetLevel(depth - 1)
	return c.pursuit.Offer(a)
}

// begin finds out how the module goes through its log, and when it accepts it.
func (c *checker) begin(initial system.State) {
	c.cursors = findCursors(c.sys, initial, c.looksAhead)
	for _, cursor := range c.cursors {
		c.cursorVariables |= cursor.variables
		c.lines += len(cursor.lines)
	}
	c.compileConditions(initial)
	c.hasBegun = true
}

// progressOf returns how many lines lie behind a step, and the last that it has taken itself.
func (c *checker) progressOf(step *system.Step) (taken int, line value.Source) {
	for i, cursor := range c.cursors {
		own := cursor.taken(step.To)
		if own > 0 && (step.From == nil || own > c.fromTaken[i]) {
			line = cursor.source(own - 1)
		}
		taken += own
	}
	return taken, line
}

// count keeps what TLCGet tells of the run up to date.
func (c *checker) count(n *system.Node) {
	c.run.Distinct = c.pursuit.States
	if n.Depth == 1 {
		c.run.Initial++
	}
	if n.Depth > c.run.Diameter && n.Breach == nil {
		c.run.Diameter, c.deepest = n.Depth, n
	}
}

// nextLine returns the one that a node has to match, or else the last. The node may be nil.
func (c *checker) nextLine(n *system.Node) (line value.Source) {
	if n == nil {
		return line
	}
	_ = c.sys.At(n, func() { // the cursors have had a value there before
		for _, cursor := range c.cursors {
			taken := cursor.taken(n.State)
			if taken < len(cursor.lines) {
				line = cursor.source(taken)
				return
			}
			if taken > 0 {
				line = cursor.source(taken - 1)
			}
		}
	})
	return line
}

func (c *checker) note(sentence string) {
	if !slices.Contains(c.notes, sentence) {
		c.notes = append(c.notes, sentence)
	}
}

// errNoLine is the error for a log in which the module finds nothing to match.
func (c *checker) errNoLine() error {
	return fmt.Errorf("%s: the spec finds no line to match in it, so nothing was checked", strings.Join(c.spec.Host.Paths(), " or "))
}
