package config

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A Resolver holds the settings: those given, over those of a group's headers, over
// those of the headers for the whole run.
//
// A log may change its membership thousands of times, so the changes are kept
// apart from the other settings, in timelines.
type Resolver struct {
	checks   result.Checks
	traitsOf func(trace.Spec) (Traits, bool)

	flags        trace.Settings // those given, without its Membership
	givenChanges timeline
	givenErr     error // what is wrong with a given membership

	headers    map[string]header    // by group; "" is for all
	changes    map[string]*timeline // likewise
	runChanges *timeline            // changes[""]
	shared     *Constants           // of the groups that have no settings of their own

	overruling *epoch // the first from a header that departs from what was given
	doubts     []*possibleHeader
	doubted    map[string]bool // the settings of the doubts, as JSON
}

type header struct {
	trace.Settings
	at    trace.Position  // of the latest that added something
	guess *possibleHeader // the line that named the acceptors, unless a sure header has
}

// NewResolver returns the settings of a run that has had no header yet. It asks
// traitsOf about each specification that they come to name.
func NewResolver(opts *Options, traitsOf func(trace.Spec) (Traits, bool)) *Resolver {
	r := &Resolver{
		checks:   opts.Checks,
		traitsOf: traitsOf,
		flags:    opts.Settings,
		headers:  map[string]header{},
		changes:  map[string]*timeline{"": {}},
		doubted:  map[string]bool{},
	}
	r.flags.Membership = nil
	r.runChanges = r.changes[""]
	for _, m := range opts.Settings.Membership {
		e, err := newEpoch(m)
		if err != nil {
			r.givenErr = cmp.Or(r.givenErr, fmt.Errorf("from instance %d: %w", m.From, err))
		} else if r.givenChanges.startingAt(m.From) == nil {
			r.givenChanges.add(e)
		}
	}
	return r
}

// Settings returns those of a group. Their Membership has only the earliest
// change, and timelines has them all.
func (r *Resolver) Settings(group string) trace.Settings {
	s := r.flags.Over(r.headers[group].Over(r.headers[""].Settings))
	s.Spec = cmp.Or(s.Spec, trace.VoteProof)
	if e := r.timelines(group).earliest(); e != nil {
		s.Membership = []trace.Membership{e.Membership}
	}
	return s
}

// runWide returns the keys of s that cannot differ between groups.
func runWide(s *trace.Settings) trace.Settings {
	return trace.Settings{Spec: s.Spec, Map: s.Map, Script: s.Script, Order: s.Order, MaxSkew: s.MaxSkew}
}

// An amendment is what a header has added to the settings.
type amendment struct {
	// These say whose constants are out of date: the header's group's, or all.
	group, Run bool
	Earliest   *epoch // of the changes of membership that it added
}

// Changed reports whether the header added anything.
func (a amendment) Changed() bool { return a.group || a.Run || a.Earliest != nil }

// Add takes in a header, and reports whether it changed anything.
func (r *Resolver) Add(rec *trace.Record) (changed bool, err error) {
	a, err := r.Amend(rec)
	return a.Changed(), err
}

// Amend takes in a header. Headers may repeat, but not contradict each other.
func (r *Resolver) Amend(rec *trace.Record) (a amendment, err error) {
	var d *possibleHeader
	if text, plausible := rec.Doubt(); text != "" {
		d = &possibleHeader{at: rec.Position, text: text, group: rec.Group, settings: rec.Settings}
		if !plausible || !r.agreesWithAcceptors(d) {
			return a, r.setAside(d)
		}
	}
	if forAll := runWide(rec.Settings); rec.Group != "" && !SameSettings(forAll, trace.Settings{}) {
		a.Run, err = r.merge("", forAll, rec.Position, d)
		if err != nil {
			return amendment{}, err
		}
	}
	a.group, err = r.merge(rec.Group, *rec.Settings, rec.Position, d)
	if err != nil {
		return amendment{}, err
	}
	unchanging := r.changes[rec.Group] == nil || r.changes[rec.Group].earliest == nil
	for _, m := range rec.Settings.Membership {
		e, err := r.addMembership(rec.Group, m, rec.Position)
		if err != nil {
			return amendment{}, err
		}
		a.Earliest = earlier(a.Earliest, e)
	}
	// The constants see later changes through their timelines. They hold whether
	// there are any, and start with the earliest if no other acceptors are named.
	if t := r.changes[rec.Group]; a.Earliest != nil && a.Earliest == t.earliest {
		a.group = a.group || unchanging || r.Settings(rec.Group).Acceptors == nil
	}
	if rec.Group == "" {
		a.Run = a.group
	}
	if a.Run {
		r.shared = nil
	}
	return a, nil
}

// merge takes in all but the Membership of a header. If the header is in doubt,
// d describes it.
func (r *Resolver) merge(group string, s trace.Settings, at trace.Position, d *possibleHeader) (changed bool, err error) {
	s.Membership = nil
	h := r.headers[group]
	merged := s.Over(h.Settings)
	if !SameSettings(r.flags.Over(merged), r.flags.Over(h.Over(s))) {
		switch {
		case d != nil:
			return false, d.error("it contradicts the header at " + h.at.String())
		case h.guess != nil:
			return false, h.guess.error("it contradicts the header at " + at.String())
		}
		return false, contradiction(at, h.at)
	}
	if s.Acceptors != nil && h.guess != nil && d == nil {
		h.guess = nil
		r.headers[group] = h
	}
	leavesRun := group != "" && s.Acceptors != nil && h.Acceptors == nil
	if !leavesRun && SameSettings(r.flags.Over(merged), r.flags.Over(h.Settings)) {
		return false, nil
	}
	if s.Acceptors != nil && r.Settings(group).Acceptors == nil {
		h.guess = d
	}
	h.Settings, h.at = merged, at
	r.headers[group] = h
	return true, nil
}

func contradiction(at, other trace.Position) error {
	return &trace.Error{Position: at, Err: fmt.Errorf(
		"this header contradicts the one at %s; for a change of membership give it \"from\", for another cluster \"group\", and check separate runs with validate --each", other)}
}

// SameSettings reports whether two settings mean the same.
func SameSettings(a, b trace.Settings) bool {
	for _, s := range []*trace.Settings{&a, &b} {
		*s = trace.Settings{}.Over(*s) // a false that was written out is like any other
	}
	return reflect.DeepEqual(a, b)
}

// ErrNoAcceptors is the error for a group whose acceptors are neither given nor inferred.
var ErrNoAcceptors = errors.New(`no acceptors are known; start the log with {"acceptors":["a","b","c"]}, or pass --acceptors`)

// Constants returns those of a group. If the settings name no acceptors, infer
// is asked for them, unless it is nil.
func (r *Resolver) Constants(group string, infer func(string) []string) (*Constants, error) {
	if r.givenErr != nil {
		return nil, r.givenErr
	}
	_, hasHeader := r.headers[group]
	own := group != "" && (hasHeader || r.changes[group] != nil)
	if !own && r.shared != nil {
		return r.shared, nil
	}
	s := r.Settings(group)
	inferred := r.LacksAcceptors(s)
	if inferred {
		if infer != nil {
			s.Acceptors = InferAcceptors(s, infer(group))
		}
		if len(s.Acceptors) == 0 {
			return nil, ErrNoAcceptors
		}
	}
	if err := r.Refuse(s); err != nil {
		return nil, err
	}
	k, err := newConstants(s, r.timelines(group), inferred)
	if err != nil {
		return nil, err
	}
	k.OwnNoBallot = group != "" && r.headers[group].NoBallot != ""
	if !own && !inferred {
		r.shared = k
	}
	return k, nil
}

// Overrules reports whether a header of a group names an acceptor that the given
// settings leave out.
func (r *Resolver) Overrules(group, acceptor string) bool {
	return r.flags.Acceptors != nil && slices.Contains(r.headers[group].Acceptors, acceptor)
}

// InferAcceptors adds to the acceptors seen those that listed quorums name. A
// partial log may lack some, so its cluster is taken to be the smallest usual
// one that fits: an odd number, at least three.
func InferAcceptors(s trace.Settings, seen []string) []string {
	names, listed := slices.Clone(seen), false
	for _, q := range []*spec.Quorums{s.Quorums, s.Phase1, s.Phase2} {
		if q != nil && len(q.Sets) > 0 {
			names = append(names, slices.Concat(q.Sets...)...)
			listed = true
		}
	}
	slices.Sort(names)
	names = slices.Compact(names)
	for n := 1; s.Partial && !listed && len(names) < trace.MaxAcceptors && (len(names) < 3 || len(names)%2 == 0); n++ {
		names = append(names, fmt.Sprintf("unseen-%d", n))
	}
	return names
}

// Locate points an error in the settings of a record's group at their header.
func (r *Resolver) Locate(err error, rec *trace.Record) error {
	at := cmp.Or(r.headers[rec.Group].at, r.headers[""].at)
	if e := r.timelines(rec.Group).earliest(); e != nil {
		at = cmp.Or(at, e.at)
	}
	if errors.Is(err, ErrNoAcceptors) {
		at = rec.Position
	}
	return &trace.Error{Position: at, Err: err}
}
