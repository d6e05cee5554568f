package config

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A possibleHeader is a logger's line that may or may not be a header.
//
// A plausible one is taken for a header unless other acceptors are already
// known. Any other is set aside. At the end of the run, when all the settings are
// known, it is an error if it would have changed them.
type possibleHeader struct {
	at       trace.Position
	text     string
	group    string
	settings *trace.Settings
}

func (d *possibleHeader) error(why string) error {
	return &trace.Error{Position: d.at, Err: fmt.Errorf(
		`this line may or may not be a header, and %s: %s; if it is one, log it with no other keys or pass its settings as flags, `+
			`and if not, give it an "action" or skip it with a map rule`, why, d.text)}
}

// agreesWithAcceptors reports whether a plausible line agrees with the acceptors known so far.
func (r *Resolver) agreesWithAcceptors(d *possibleHeader) bool {
	known := r.Settings(d.group).Acceptors
	return known == nil || d.settings.Acceptors == nil || sameNames(known, d.settings.Acceptors)
}

// setAside keeps the first of the lines that have the same settings.
func (r *Resolver) setAside(d *possibleHeader) error {
	key, err := trace.Record{Action: trace.Header, Group: d.group, Settings: d.settings}.MarshalJSON()
	if err != nil {
		return &trace.Error{Position: d.at, Err: err}
	}
	if !r.doubted[string(key)] {
		r.doubted[string(key)] = true
		r.doubts = append(r.doubts, d)
	}
	return nil
}

// acceptorsLine returns the doubtful line that alone names a group's acceptors, or nil.
func (r *Resolver) acceptorsLine(group string) *possibleHeader {
	if own := r.headers[group]; own.Acceptors != nil {
		return own.guess
	}
	return r.headers[""].guess
}

// wouldChange names what a line would change in k if it were a header, or
// returns "". To list some of the known acceptors is no change: it is what a
// proposer does, and a header that did so would be refused.
func (r *Resolver) wouldChange(k *Constants, line *trace.Settings) string {
	for _, m := range line.Membership {
		current := k.EpochOf(m.From)
		overruled := r.givenChanges.startingAt(m.From) != nil
		if !overruled && (current == nil || !sameMembership(current.Membership, r.underFlags(m))) {
			return fmt.Sprintf("the membership from instance %d", m.From)
		}
	}
	before := k.Settings
	after := r.flags.Over(line.Over(before))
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
	if !SameSettings(before, after) {
		return "the settings"
	}
	return ""
}

// A CheckedGroup is a group that has had steps, and its constants.
type CheckedGroup struct {
	Name      string
	Constants *Constants
}

// SettleDoubts returns an error if the result of a run depends on how a doubtful
// line is read. Otherwise it may return a gap for how one was read.
func (r *Resolver) SettleDoubts(groups []CheckedGroup, violations []*result.Violation) (guesses []trace.Gap, err error) {
	for _, v := range violations {
		d := r.acceptorsLine(v.Group)
		if d != nil && v.Rules[0] == spec.TypeOK && v.Acceptor != "" && !slices.Contains(d.settings.Acceptors, v.Acceptor) {
			return nil, d.error(fmt.Sprintf("it leaves out %s, which takes a step at %s", v.Acceptor, v.Position))
		}
	}
	var narrower *possibleHeader
	for _, d := range r.doubts {
		k := r.constantsAround(d, groups)
		if k == nil {
			continue
		}
		if what := r.wouldChange(k, d.settings); what != "" {
			return nil, d.error("as one it would change " + what)
		}
		if r.flags.Acceptors == nil && d.settings.Acceptors != nil && len(d.settings.Acceptors) < len(k.Acceptors) {
			narrower = cmp.Or(narrower, d)
		}
	}
	if narrower != nil {
		guesses = append(guesses, guessAt(narrower.at, "this line and any like it were not taken for a header, since it names only some of the acceptors"))
	}
	for _, g := range groups {
		if d := r.acceptorsLine(g.Name); d != nil {
			return append(guesses, guessAt(d.at, "the acceptors were taken from this logger's line; if it is no header, name them with --acceptors")), nil
		}
	}
	return guesses, nil
}

func guessAt(at trace.Position, text string) trace.Gap {
	return trace.Gap{Kind: trace.GapGuessed, Message: text, Position: at}
}

// constantsAround returns those that a doubtful line is compared with, or nil if
// it is for a group that has no steps.
func (r *Resolver) constantsAround(d *possibleHeader, groups []CheckedGroup) *Constants {
	if i := slices.IndexFunc(groups, func(g CheckedGroup) bool { return g.Name == d.group }); i >= 0 {
		return groups[i].Constants
	}
	if d.group != "" {
		return nil
	}
	if k, err := r.Constants("", nil); err == nil {
		return k
	}
	if len(groups) > 0 {
		return groups[0].Constants // its acceptors were inferred, or are its own
	}
	return &Constants{Settings: r.Settings("")}
}
