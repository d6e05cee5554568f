package checker

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/tracecheck/tracecheck/checker/internal/ledger"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// constants are the checked settings of a group, in the form that steps use.
// They never change, so groups may share them.
type constants struct {
	trace.Settings
	epochs      []epoch // ascending; the first also serves the instances below it
	values      map[spec.Value]bool
	inferred    bool
	ballotsOnly bool
}

// An epoch is the configuration of the instances from some number up.
type epoch struct {
	*ledger.Config
	from           uint64
	phase1, phase2 spec.Quorums
}

func newConstants(s trace.Settings, checks Checks, inferred bool) (*constants, error) {
	if err := refuse(s, checks); err != nil {
		return nil, err
	}
	k := &constants{Settings: s, inferred: inferred, ballotsOnly: s.ChecksBallotsOnly()}
	if s.Values != nil && !k.ballotsOnly {
		k.values = map[spec.Value]bool{}
		for _, v := range s.Values {
			k.values[short(v)] = true
		}
	}
	if s.Acceptors != nil {
		if err := k.addEpoch(trace.Membership{Acceptors: s.Acceptors, Quorums: s.Quorums, Phase1: s.Phase1, Phase2: s.Phase2}); err != nil {
			if inferred {
				err = fmt.Errorf("%w (the acceptors were inferred from the log; pass --acceptors)", err)
			}
			return nil, err
		}
	}
	for _, m := range s.Membership {
		if err := k.addEpoch(m); err != nil {
			return nil, fmt.Errorf("from instance %d: %w", m.From, err)
		}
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

func (k *constants) addEpoch(m trace.Membership) error {
	distinct := slices.Compact(slices.Sorted(slices.Values(m.Acceptors)))
	switch {
	case len(m.Acceptors) > trace.MaxAcceptors:
		return fmt.Errorf("there are more than the limit of %d acceptors", trace.MaxAcceptors)
	case len(distinct) == 0 || len(distinct) < len(m.Acceptors) || distinct[0] == "":
		return errors.New("the acceptors must be one or more different names")
	}
	majority := &spec.Quorums{}
	e := epoch{from: m.From, phase1: *cmp.Or(m.Phase1, m.Quorums, majority), phase2: *cmp.Or(m.Phase2, m.Quorums, majority)}
	if err := spec.QA(m.Acceptors, e.phase1, e.phase2); err != nil {
		return err
	}
	e.Config = ledger.NewConfig(m.Acceptors, e.phase1, e.phase2)
	k.epochs = append(k.epochs, e)
	return nil
}

// epochOf returns the epoch of a numbered instance.
func (k *constants) epochOf(n uint64) *epoch {
	i := len(k.epochs) - 1
	for i > 0 && k.epochs[i].from > n {
		i--
	}
	return &k.epochs[i]
}

// extends reports whether k is old but for memberships that start at or above
// the instance next.
func (k *constants) extends(old *constants, next uint64) bool {
	below := func(s trace.Settings) trace.Settings {
		s.Membership = slices.DeleteFunc(slices.Clone(s.Membership), func(m trace.Membership) bool { return m.From >= next })
		return s
	}
	sameStart := len(k.epochs) == 0 || len(old.epochs) > 0 && reflect.DeepEqual(k.epochs[0].Members, old.epochs[0].Members)
	return sameStart && k.inferred == old.inferred && sameSettings(below(k.Settings), below(old.Settings))
}

// allows reports whether a value, which has been shortened, is in the set Value.
func (k *constants) allows(v spec.Value) bool { return k.values == nil || k.values[v] }
