package checker

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// constants are the checked settings of a group, in the form that steps use.
// Groups may share them. Only their timelines change, as headers add to them.
type constants struct {
	trace.Settings           // whose Membership has at most one change; see complete
	first          *epoch    // serves the instances below all changes; nil if the spec has no acceptors
	changes        timelines // of membership
	values         map[spec.Value]bool
	inferred       bool
	ballotsOnly    bool
}

func newConstants(s trace.Settings, changes timelines, checks Checks, inferred bool) (*constants, error) {
	if err := refuse(s, checks); err != nil {
		return nil, err
	}
	k := &constants{Settings: s, first: changes.earliest(), changes: changes, inferred: inferred, ballotsOnly: s.ChecksBallotsOnly()}
	if s.Values != nil && !k.ballotsOnly {
		k.values = map[spec.Value]bool{}
		for _, v := range s.Values {
			k.values[short(v)] = true
		}
	}
	if s.Acceptors == nil {
		return k, nil
	}
	var err error
	k.first, err = newEpoch(initialMembership(&s))
	if err != nil && inferred {
		return nil, fmt.Errorf("%w (the acceptors were inferred from the log; pass --acceptors)", err)
	}
	if err != nil {
		return nil, err
	}
	return k, nil
}

// refuse returns why the settings cannot be used together, if they cannot.
func refuse(s trace.Settings, checks Checks) error {
	known, ok := specifications[s.Spec]
	cannot := func(what, why string) error {
		return fmt.Errorf("%s cannot be used with --spec %s: %s", what, s.Spec, why)
	}
	switch {
	case !ok:
		return fmt.Errorf("there is no spec %q", s.Spec)
	case s.Partial && known.noPartial != "":
		return cannot("--partial", known.noPartial)
	case s.RequireProposed && known.noProposals != "":
		return cannot("--require-proposed", known.noProposals)
	case len(s.Membership) > 0 && known.noSlots != "":
		return cannot("a membership from an instance", known.noSlots)
	case s.PromiseScope == trace.OnwardScope && known.noSlots != "":
		return cannot("--promise-scope onward", known.noSlots)
	case checks&known.checks == 0:
		return cannot("this --checks", "the spec has no rule of that kind, so nothing would be checked")
	case s.RequireProposed && checks&Next == 0:
		return errors.New("--require-proposed is part of the check next, which --checks leaves out")
	case s.MaxSkew != 0 && cmp.Or(s.Order, trace.TimeOrder) != trace.TimeOrder:
		return fmt.Errorf("--max-skew goes with --order time, not --order %s", s.Order)
	case !slices.Contains([]trace.Order{"", trace.FileOrder, trace.TimeOrder, trace.AnyOrder}, s.Order):
		return fmt.Errorf("there is no order %q", s.Order)
	case !s.FirstBallot.IsNone() && !s.FirstBallot.Valid():
		return errors.New("the first ballot is negative")
	}
	return nil
}

// complete returns the settings with every change of membership.
func (k *constants) complete() trace.Settings {
	s := k.Settings
	s.Membership = k.changes.memberships()
	return s
}

// epochOf returns the epoch of a numbered instance.
func (k *constants) epochOf(n uint64) *epoch {
	if len(k.Membership) == 0 {
		return k.first
	}
	return cmp.Or(k.changes.at(n), k.first)
}

// epochWith returns the earliest epoch that has an acceptor, or nil.
func (k *constants) epochWith(name string) *epoch {
	if k.first.Place(name) >= 0 {
		return k.first
	}
	return k.changes.joined(name)
}

// extends reports whether k is old but for memberships that start at or above
// the instance next.
func (k *constants) extends(old *constants, next uint64) bool {
	sameStart := k.first == nil || old.first != nil && sameMembership(k.first.Membership, old.first.Membership)
	if !sameStart || k.inferred != old.inferred {
		return false
	}
	for _, t := range old.changes {
		if !slices.Contains(k.changes, t) && t.earliest != nil && t.earliest.From < next {
			return false
		}
	}
	a, b := k.Settings, old.Settings
	a.Membership, b.Membership = nil, nil
	return sameSettings(a, b)
}

// allows reports whether a value, which has been shortened, is in the set Value.
func (k *constants) allows(v spec.Value) bool { return k.values == nil || k.values[v] }
