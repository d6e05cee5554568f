package checker

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A book holds the settings: those given, over those of a group's headers, over
// those of the headers for the whole run.
type book struct {
	given   trace.Settings
	headers map[string]header // by group; "" is for all
	shared  *constants        // of the groups that have no settings of their own
}

type header struct {
	trace.Settings
	at trace.Position // of the latest that added something
}

func newBook(given trace.Settings) *book { return &book{given: given, headers: map[string]header{}} }

// settings returns those of a group.
func (b *book) settings(group string) trace.Settings {
	s := b.given.Over(b.headers[group].Over(b.headers[""].Settings))
	s.Spec = cmp.Or(s.Spec, trace.VoteProof)
	return s
}

// runWide returns the keys of s that cannot differ between groups.
func runWide(s *trace.Settings) trace.Settings {
	return trace.Settings{Spec: s.Spec, Map: s.Map, Order: s.Order, MaxSkew: s.MaxSkew}
}

func hasRunWideKeys(s *trace.Settings) bool { return !sameSettings(runWide(s), trace.Settings{}) }

// add takes in a header, and reports whether it changed anything. Headers may
// repeat, but not contradict each other.
func (b *book) add(rec *trace.Record) (changed bool, err error) {
	if rec.Group != "" && hasRunWideKeys(rec.Settings) {
		if changed, err = b.merge("", runWide(rec.Settings), rec.Position); err != nil {
			return false, err
		}
	}
	own, err := b.merge(rec.Group, *rec.Settings, rec.Position)
	return changed || own, err
}

func (b *book) merge(group string, s trace.Settings, at trace.Position) (changed bool, err error) {
	old := b.headers[group]
	merged := s.Over(old.Settings)
	if !sameSettings(b.given.Over(merged), b.given.Over(old.Over(s))) {
		return false, &trace.Error{Position: at, Err: fmt.Errorf(
			"this header contradicts the one at %s; for a change of membership give it \"from\", for another cluster \"group\", and check separate runs apart", old.at)}
	}
	if sameSettings(b.given.Over(merged), b.given.Over(old.Settings)) {
		return false, nil
	}
	b.headers[group], b.shared = header{merged, at}, nil
	return true, nil
}

func sameSettings(a, b trace.Settings) bool {
	for _, s := range []*trace.Settings{&a, &b} {
		*s = trace.Settings{}.Over(*s) // a false that was written out is like any other
	}
	return reflect.DeepEqual(a, b)
}

var errNoAcceptors = errors.New(`no acceptors are known; start the log with {"acceptors":["a","b","c"]}, or pass --acceptors`)

// constants returns those of a group. If the settings name no acceptors, infer
// is asked for them, unless it is nil.
func (b *book) constants(group string, checks Checks, infer func(string) []string) (*constants, error) {
	_, own := b.headers[group]
	own = own && group != ""
	if !own && b.shared != nil {
		return b.shared, nil
	}
	s := b.settings(group)
	inferred := lacksAcceptors(s)
	if inferred {
		if infer != nil {
			s.Acceptors = inferAcceptors(s, infer(group))
		}
		if len(s.Acceptors) == 0 {
			return nil, errNoAcceptors
		}
	}
	k, err := newConstants(s, checks, inferred)
	if err == nil && !own && !inferred {
		b.shared = k
	}
	return k, err
}

func lacksAcceptors(s trace.Settings) bool {
	return s.Acceptors == nil && len(s.Membership) == 0 && s.Spec != trace.Consensus
}

// inferAcceptors adds to the acceptors seen those that listed quorums name. A
// partial log may lack some, so its cluster is taken to be the smallest usual
// one that fits: an odd number, at least three.
func inferAcceptors(s trace.Settings, seen []string) []string {
	names, listed := slices.Clone(seen), false
	for _, q := range []*spec.Quorums{s.Quorums, s.Phase1, s.Phase2} {
		if q != nil && len(q.Sets) > 0 {
			names, listed = append(names, slices.Concat(q.Sets...)...), true
		}
	}
	slices.Sort(names)
	names = slices.Compact(names)
	for n := 1; s.Partial && !listed && len(names) < trace.MaxAcceptors && (len(names) < 3 || len(names)%2 == 0); n++ {
		names = append(names, fmt.Sprintf("unseen-%d", n))
	}
	return names
}

// locate points an error in the settings of a record's group at their header.
func (b *book) locate(err error, rec *trace.Record) error {
	at := cmp.Or(b.headers[rec.Group].at, b.headers[""].at)
	if errors.Is(err, errNoAcceptors) {
		at = rec.Position
	}
	return &trace.Error{Position: at, Err: err}
}
