package checker

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A Checker checks one run a step at a time, in the order given. It is not safe
// for concurrent use.
type Checker struct {
	opts      Options
	book      *book
	positions positions

	groups map[string]*group
	order  []*group // as first seen
	latest *group
	// reached is the greatest highest of the groups that follow the run's changes
	// of membership. It lags behind the latest group.
	reached uint64

	result    Result
	waived    map[spec.Rule]int
	origins   map[string]*Violation
	assumed   int // the step that last rested on an assumption
	proposals int
	promises  int
	finished  bool
	ambiguity error // a line that may be a header decides the result

	// A run sets the rest.

	infer     func(group string) []string // the acceptors, where none are given
	anyOrder  bool                        // nor by time
	reordered bool                        // the steps do not come as written
	keeps     func(group, instance string) bool
	watch     *watcher
	onRecord  func(*trace.Record) // called before each record is applied
}

// A group is an independent cluster.
type group struct {
	*Checker
	*constants
	name    string
	start   trace.Position // of its first step
	machine machine
	highest uint64 // the highest numbered instance so far, plus one
}

// A machine checks the steps of one group against one specification.
type machine interface {
	// step checks a record and applies it, legal or not.
	step(*trace.Record) error
	// ready reports whether a record has all that other nodes' steps can give
	// it. Otherwise need says what it lacks.
	ready(*trace.Record) bool
	need(*trace.Record) *need
	// finish counts the instances and makes the checks that are due at the end.
	finish()
	// harm tells of the disagreement in an instance, if there is any.
	harm(instance string) *Outcome
	// conclude fills in how an instance stands. It reports whether there is one.
	conclude(*Story) bool
}

// A specification is what the checker knows about each [trace.Spec].
type specification struct {
	start  func(*group) machine
	checks Checks // the kinds of rule that it has
	// Each of these says why a setting cannot be used, or is "" if it can.
	noPartial, noProposals, noSlots string
}

var specifications = map[trace.Spec]specification{
	trace.VoteProof: {start: startPaxos, checks: Next | Invariants | Refinement},
	trace.Voting: {
		start: startPaxos, checks: Next | Invariants | Refinement,
		noPartial: "an unlogged vote can make ShowsSafeAt true as well as false, so there is no best case to assume; use --spec voteproof",
	},
	trace.Raft: {
		start: startRaft, checks: Next | Invariants | Refinement,
		noPartial:   "what an append votes for depends on the node's earlier log; log each node from its first write",
		noProposals: "a storage log has no proposals",
		noSlots:     "membership changes are not supported for Raft, and a term covers every index",
	},
	trace.Consensus: {
		start: startConsensus, checks: Next | Refinement,
		noProposals: "that spec has no proposals", noSlots: "that spec has no acceptors",
	},
	trace.BinaryConsensus: {
		start: startBinary, checks: Next | Invariants,
		noPartial: "every decision depends on all the proposals, so nothing could be checked without them",
		noSlots:   "that spec has a fixed set of processes and no promises",
	},
}

// New returns a Checker. The acceptors must be given in the options, or by a
// header before the first step.
func New(opts Options) (*Checker, error) {
	if err := opts.validate(); err != nil {
		return nil, err
	}
	b := newBook(opts.Settings)
	if opts.Settings.Acceptors != nil {
		if _, err := b.constants("", opts.Checks, nil); err != nil {
			return nil, err
		}
	}
	return newChecker(opts, b), nil
}

func newChecker(opts Options, b *book) *Checker {
	return &Checker{opts: opts, book: b, groups: map[string]*group{}, waived: map[spec.Rule]int{}, origins: map[string]*Violation{}}
}

// Step checks one record, or takes the settings from a header. An illegal step
// is applied as logged and its violation returned; it is for the caller to stop.
// An error means that the record cannot be checked.
//
// A record with no position is given its step number for a line.
func (c *Checker) Step(rec trace.Record) (*Violation, error) {
	if c.finished {
		return nil, errors.New("checker: Step after Finish")
	}
	if rec.Position == (trace.Position{}) {
		rec.Position.Line = c.result.Steps + 1
	}
	if err := wellFormed(&rec); err != nil {
		return nil, &trace.Error{Position: rec.Position, Err: err}
	}
	if rec.Action == trace.Header {
		return nil, c.header(&rec)
	}
	count := len(c.result.Violations)
	if err := c.step(&rec); err != nil || len(c.result.Violations) == count {
		return nil, err
	}
	return c.result.Violations[count], nil
}

// wellFormed checks what a [trace.Reader] guarantees.
func wellFormed(rec *trace.Record) error {
	valued := []trace.Action{trace.VoteFor, trace.Propose, trace.Choose, trace.Decide, trace.Append}
	switch a := rec.Action; {
	case a == trace.Header && rec.Settings == nil:
		return errors.New("a Header needs Settings")
	case (a == trace.WholeState || a == trace.AcceptorState) && rec.State == nil:
		return fmt.Errorf("%s needs a State", a)
	case rec.Value == "" && (slices.Contains(valued, a) || a == trace.Learn && rec.Ballot.IsNone()):
		return fmt.Errorf("%s needs a Value", a)
	}
	return nil
}

func (c *Checker) step(rec *trace.Record) error {
	g, err := c.group(rec)
	if err != nil {
		return err
	}
	if c.onRecord != nil {
		c.onRecord(rec)
	}
	c.result.Steps++
	if err := g.machine.step(rec); err != nil {
		c.result.Steps--
		return &trace.Error{Position: rec.Position, Err: err}
	}
	return nil
}

// group returns the group of a record.
func (c *Checker) group(rec *trace.Record) (*group, error) {
	if c.latest != nil && c.latest.name == rec.Group {
		return c.latest, nil
	}
	g := c.groups[rec.Group]
	if g == nil {
		k, err := c.book.constants(rec.Group, c.opts.Checks, c.infer)
		if err != nil {
			return nil, c.book.locate(err, rec)
		}
		g = &group{Checker: c, constants: k, name: rec.Group, start: rec.Position}
		g.machine = specifications[k.Spec].start(g)
		c.groups[g.name], c.order = g, append(c.order, g)
	}
	c.noteReached()
	c.latest = g
	return g, nil
}

func (c *Checker) noteReached() {
	if g := c.latest; g != nil && g.highest > c.reached && slices.Contains(g.changes, c.book.runChanges) {
		c.reached = g.highest
	}
}

var errLateHeader = errors.New("this header changes the settings of steps that came before it; put it first, or pass the settings as flags")

// header takes in a header. It may add a membership for instances yet to come,
// but must change nothing for those already checked.
func (c *Checker) header(rec *trace.Record) error {
	a, err := c.book.amend(rec)
	if err != nil || !a.changed() {
		return err
	}
	c.noteReached()
	reached := c.reached
	var affected []*group
	if own := c.groups[rec.Group]; rec.Group != "" && own == nil {
		reached = 0
	} else if rec.Group != "" {
		reached = own.highest
		affected = []*group{own}
	}
	if a.earliest != nil && a.earliest.From < reached {
		return &trace.Error{Position: rec.Position, Err: errLateHeader}
	}
	if a.run {
		affected = c.order
	}
	for _, g := range affected {
		k, err := c.book.constants(g.name, c.opts.Checks, c.infer)
		if err != nil {
			return &trace.Error{Position: rec.Position, Err: err}
		}
		if !k.extends(g.constants, g.highest) {
			return &trace.Error{Position: rec.Position, Err: errLateHeader}
		}
		g.constants = k
	}
	return nil
}

func unsupported(rec *trace.Record, s trace.Spec) error {
	return fmt.Errorf("%s is no step of the spec %s", rec.Action, s)
}

// assume notes that the step in hand rests on what was not logged.
func (c *Checker) assume() {
	if c.assumed != c.result.Steps {
		c.assumed = c.result.Steps
		c.result.Assumed++
	}
}

// done reports whether checking should stop.
func (c *Checker) done() bool {
	n := len(c.result.Violations)
	return n > 0 && (!c.opts.KeepGoing || c.opts.MaxViolations > 0 && n >= c.opts.MaxViolations)
}

var errNoSteps = errors.New("there are no steps to check")

// Finish makes the checks that are due at the end of the run, and returns the
// result. A run with no steps is an error, and never valid.
func (c *Checker) Finish() (*Result, error) {
	if !c.finished {
		c.finish()
	}
	if c.ambiguity != nil {
		return &c.result, c.ambiguity
	}
	if c.result.Steps == c.proposals {
		return &c.result, errNoSteps
	}
	return &c.result, nil
}

const noVotesWarning = "the log has no votes, so little was checked; are votes logged, and mapped?"

func (c *Checker) finish() {
	c.finished = true
	for _, g := range c.order {
		g.machine.finish()
	}
	r := &c.result
	r.Checks = c.opts.Checks
	r.Groups = len(c.order)
	r.Settings = c.book.settings("")
	if len(c.order) == 1 {
		r.Settings = c.order[0].complete()
	} else {
		r.Settings.Membership = c.book.timelines("").memberships()
	}
	r.Warnings = append(r.Warnings, c.book.warnings()...)
	c.ambiguity = c.settleDoubts()
	for _, rule := range spec.Rules() {
		if n := c.waived[rule]; n > 0 {
			r.Waived = append(r.Waived, Count{string(rule), n})
		}
	}
	if c.opts.KeepGoing {
		c.traceHarm()
	}
	if len(c.order) > 0 && paxosOf(c.order[0]) != nil && r.Votes == 0 && len(r.Violations) == 0 && !r.Stopped {
		r.Warnings = append(r.Warnings, noVotesWarning)
	}
	if !r.Stopped && len(r.Violations) == 0 {
		r.Caveats = c.caveats()
	}
	if slices.ContainsFunc(c.order, func(g *group) bool { return g.ballotsOnly }) {
		r.Warnings = append(r.Warnings, "votes are read without their values, so only ballots were checked and a disagreement cannot be seen")
	}
}

// checksTheEnd reports whether the checks at the end are due, which they are
// not if the run was cut short.
func (c *Checker) checksTheEnd() bool { return !c.result.Stopped && !c.done() }
