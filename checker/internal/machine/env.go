package machine

import (
	"fmt"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/prose"
	"github.com/tracecheck/tracecheck/checker/internal/spill"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// An Env is what the machines of one engine share. Two engines share nothing
// that changes, so they can run side by side.
type Env struct {
	Opts     config.Options
	Resolver *config.Resolver
	// Archive holds the packed instances of all the groups.
	Archive spill.Store

	// Result has the counters, which the machines keep up to date.
	Result    result.Result
	Faults    []*Fault // one for each of the result's violations
	Coverage  Coverage
	Waived    map[spec.Rule]int
	Promises  int // lets the ordering see progress within a step
	Opened    int // lets the ordering see who is the first to name an instance
	Seq       int // the number of the step in hand within the whole run, from 1
	Finished  bool
	Positions positions
	// BrokeTypeOK is set even if that was waived or not kept. A later header may yet
	// declare what the step names.
	BrokeTypeOK bool
	// Mistake is set by a machine that finds, at the end, that the settings do not
	// fit the log. The run then has no verdict.
	Mistake error
	// Undecided is set by a machine that cannot make its checks at the end.
	Undecided error

	origins map[string]*result.Violation
	assumed int      // the step that last rested on an assumption
	grown   []*Group // those that have opened an instance since TakeGrown

	// Whoever feeds the engine may set the rest.

	AnyOrder  bool // the steps come neither as written nor by time
	Reordered bool // the steps do not come as written
	Search    Search
	// Keeps picks the instances whose violations are of interest. Nil picks all.
	Keeps    func(group, instance string) bool
	Watch    *Watcher
	OnRecord func(*trace.Record) // is called before each record is applied
}

// Coverage is what a run gave the chance to check.
type Coverage struct {
	Proposals   int
	Learns      bool
	Elections   bool            // a Raft log states votes or leaders
	Active      map[string]bool // by acceptor: whether it has a step
	BallotsOnly bool
	SpecName    string // replaces the name in the kind's vocabulary, unless it is ""
	Notes       []GroupNote
}

// A GroupNote is a caveat about one group.
type GroupNote struct {
	Group, Text string
	Gap         trace.GapKind  // set if it makes a valid run mean less
	Position    trace.Position // where the gap begins, if it has such a place
	OfReplica   bool           // it names a replica that was not compared, which matters in a failed run too
}

// Note adds a caveat about a group.
func (c *Coverage) Note(group, text string) { c.NoteGap("", group, text) }

// NoteGap adds a caveat about a group that makes a valid run mean less.
func (c *Coverage) NoteGap(kind trace.GapKind, group, text string) {
	c.Notes = append(c.Notes, GroupNote{Group: group, Text: text, Gap: kind})
}

// NoteUncompared adds the gap for a replica that was not compared.
func (c *Coverage) NoteUncompared(group, text string) {
	c.Notes = append(c.Notes, GroupNote{Group: group, Text: text, Gap: trace.GapUnread, OfReplica: true})
}

// NoteAcceptor records that an acceptor is declared, and whether it has a step.
func (c *Coverage) NoteAcceptor(name string, hasStep bool) {
	if c.Active == nil {
		c.Active = map[string]bool{}
	}
	c.Active[name] = c.Active[name] || hasStep
}

// A Group is an independent cluster, and what its machine is given.
type Group struct {
	*Env
	*config.Constants
	Kind    *Kind
	Name    string
	Start   trace.Position // of its first step
	Highest uint64         // the highest numbered instance so far, plus one

	Machine Machine
	Orderer Orderer // the machine, if it is one
	Fork    *Fork   // set by the machine as it finishes, if chosen entries were lost

	hasGrown bool // it is in Env.grown

	// Uncompared is set if a replica may have forked unseen. The run may then fail, but not pass.
	Uncompared error
}

// NoteOpened notes a new instance, which has the number 0 if its name is none. It may
// be opened by a step that only waits.
func (g *Group) NoteOpened(number uint64) {
	g.Highest = max(g.Highest, number, number+1)
	g.Opened++
	if !g.hasGrown {
		g.hasGrown = true
		g.grown = append(g.grown, g)
	}
}

// TakeGrown returns the groups that have opened an instance since the last call.
func (c *Env) TakeGrown() []*Group {
	grown := c.grown
	c.grown = nil
	for _, g := range grown {
		g.hasGrown = false
	}
	return grown
}

// IsReady reports whether a record has all that other nodes' steps can give it.
func (g *Group) IsReady(rec *trace.Record) bool { return g.Orderer == nil || g.Orderer.Ready(rec) }

// Assume notes that the step in hand rests on what was not logged.
func (c *Env) Assume() {
	if c.assumed != c.Result.Steps {
		c.assumed = c.Result.Steps
		c.Result.Assumed++
	}
}

// Done reports whether checking should stop.
func (c *Env) Done() bool {
	n := len(c.Result.Violations)
	return n > 0 && (!c.Opts.KeepGoing || c.Opts.MaxViolations > 0 && n >= c.Opts.MaxViolations)
}

// ChecksTheEnd reports whether the checks at the end are due, which they are
// not if the run was cut short.
func (c *Env) ChecksTheEnd() bool { return !c.Result.Stopped && !c.Done() }

// Within returns, say, " in instance 7", or "" if there is nothing to name.
func (g *Group) Within(noun, instance string) string {
	switch name := prose.ScopeName(noun, instance, g.Name); {
	case name == "":
		return ""
	case noun == "index" && instance != "":
		return " at " + name
	default:
		return " in " + name
	}
}

// Place returns a position for a sentence, with its file only if there are several.
func (c *Env) Place(at trace.Position) string {
	switch {
	case len(c.Result.Files) > 1:
		return at.String()
	case at.Numbered:
		return fmt.Sprintf("state %d", at.State)
	}
	return fmt.Sprintf("line %d", at.Line)
}
