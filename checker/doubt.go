package checker

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A doubt is a logger's line that may or may not be a header.
//
// A plausible one is taken for a header unless other acceptors are already
// known. Any other is set aside. At the end of the run, when all the settings are
// known, it is an error if it would have changed them.
type doubt struct {
	at       trace.Position
	text     string
	group    string
	settings *trace.Settings
}

func (d *doubt) error(why string) error {
	return &trace.Error{Position: d.at, Err: fmt.Errorf(
		`this line may or may not be a header, and %s: %s; if it is one, log it with no other keys or pass its settings as flags, `+
			`and if not, give it an "action" or skip it with a map rule`, why, d.text)}
}

// believes reports whether a plausible line agrees with the acceptors known so far.
func (b *book) believes(d *doubt) bool {
	known := b.settings(d.group).Acceptors
	return known == nil || d.settings.Acceptors == nil || sameNames(known, d.settings.Acceptors)
}

// setAside keeps the first of the lines that have the same settings.
func (b *book) setAside(d *doubt) error {
	key, err := trace.Record{Action: trace.Header, Group: d.group, Settings: d.settings}.MarshalJSON()
	if err != nil {
		return &trace.Error{Position: d.at, Err: err}
	}
	if !b.doubted[string(key)] {
		b.doubted[string(key)] = true
		b.doubts = append(b.doubts, d)
	}
	return nil
}

// guessOf returns the doubtful line that alone names a group's acceptors, or nil.
func (b *book) guessOf(group string) *doubt {
	if own := b.headers[group]; own.Acceptors != nil {
		return own.guess
	}
	return b.headers[""].guess
}

// settleDoubts returns an error if the result depends on how a doubtful line is
// read. Otherwise it may warn of how one was read.
func (c *Checker) settleDoubts() error {
	for _, v := range c.result.Violations {
		d := c.book.guessOf(v.Group)
		if d != nil && v.Rules[0] == spec.TypeOK && v.Acceptor != "" && !slices.Contains(d.settings.Acceptors, v.Acceptor) {
			return d.error(fmt.Sprintf("it leaves out %s, which takes a step at %s", v.Acceptor, v.Position))
		}
	}
	var narrower *doubt
	for _, d := range c.book.doubts {
		k := c.constantsAround(d)
		if k == nil {
			continue
		}
		if what := c.book.wouldChange(k, d.settings); what != "" {
			return d.error("as one it would change " + what)
		}
		if c.book.given.Acceptors == nil && d.settings.Acceptors != nil && len(d.settings.Acceptors) < len(k.Acceptors) {
			narrower = cmp.Or(narrower, d)
		}
	}
	if narrower != nil {
		c.warnOf(narrower, "this line and any like it were not taken for a header, since it names only some of the acceptors")
	}
	for _, g := range c.order {
		if d := c.book.guessOf(g.name); d != nil {
			c.warnOf(d, "the acceptors were taken from this logger's line; if it is no header, name them with --acceptors")
			break
		}
	}
	return nil
}

func (c *Checker) warnOf(d *doubt, text string) {
	c.result.Warnings = append(c.result.Warnings, d.at.String()+": "+text)
}

// constantsAround returns those that a doubtful line is compared with, or nil if
// it is for a group that has no steps.
func (c *Checker) constantsAround(d *doubt) *constants {
	if g := c.groups[d.group]; g != nil {
		return g.constants
	}
	if d.group != "" {
		return nil
	}
	if k, err := c.book.constants("", c.opts.Checks, nil); err == nil {
		return k
	}
	if len(c.order) > 0 {
		return c.order[0].constants // its acceptors were inferred, or are its own
	}
	return &constants{Settings: c.book.settings("")}
}

// wouldChange names what a line would change in k if it were a header, or
// returns "". To list some of the known acceptors is no change: it is what a
// proposer does, and a header that did so would be refused.
func (b *book) wouldChange(k *constants, line *trace.Settings) string {
	for _, m := range line.Membership {
		current := k.epochOf(m.From)
		overruled := b.givenChanges.startingAt(m.From) != nil
		if !overruled && (current == nil || !sameMembership(current.Membership, b.underFlags(m))) {
			return fmt.Sprintf("the membership from instance %d", m.From)
		}
	}
	before := k.Settings
	after := b.flags.Over(line.Over(before))
	switch {
	case !includes(before.Acceptors, after.Acceptors):
		return "the acceptors"
	case !samePhases(initialMembership(&before), initialMembership(&after)):
		return "the quorums"
	case before.Spec != after.Spec:
		return "the spec"
	case before.Partial != after.Partial:
		return `"partial"`
	}
	for _, s := range []*trace.Settings{&before, &after} {
		s.Acceptors, s.Membership = nil, nil
		s.Quorums = nil
		s.Phase1 = nil
		s.Phase2 = nil
		s.PromiseScope = cmp.Or(s.PromiseScope, trace.InstanceScope)
	}
	if !sameSettings(before, after) {
		return "the settings"
	}
	return ""
}
