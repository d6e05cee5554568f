package checker

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// Checks is a set of kinds of rule. TypeOK is always checked.
type Checks uint8

// The kinds of rule. Each works without the others.
const (
	Next       Checks = 1 << iota // each step is an enabled action
	Invariants                    // no step makes an invariant false
	Refinement                    // one value is chosen, and only that one is learned
)

// Options say what to check. The zero value checks everything, takes the
// settings from the log's header, and stops at the first violation.
type Options struct {
	// Settings beat those of a header.
	Settings trace.Settings

	Checks Checks      // 0 means all
	Ignore []spec.Rule // rules to waive
	Strict bool        // a line that is skipped or cut off is an error

	KeepGoing     bool // apply an illegal step and go on
	MaxViolations int  // where KeepGoing stops; 0 means at the end

	// OnViolation is called as each violation is found in a lone stream, which
	// may never end. It is not called where later lines could change the
	// verdict, as when the acceptors are inferred.
	OnViolation func(*Violation)
	// OnProgress is called now and then with the position being read, and the
	// number of records read in this pass.
	OnProgress func(at trace.Position, records int)
	// OnShrinkLimit is called if [Shrink] uses up its budget, so that the log it
	// returns may not be the smallest.
	OnShrinkLimit func()
}

func (o *Options) validate() error {
	for _, rule := range o.Ignore {
		if rule.Meaning() == "" {
			var names []string
			for _, known := range spec.Rules() {
				names = append(names, string(known))
			}
			return fmt.Errorf("there is no rule %q to ignore; the rules are %s", rule, strings.Join(names, ", "))
		}
	}
	if o.Checks > Next|Invariants|Refinement || o.MaxViolations < 0 {
		return errors.New("checker: Checks or MaxViolations is out of range")
	}
	if o.Checks == 0 {
		o.Checks = Next | Invariants | Refinement
	}
	return nil
}

func (o *Options) checks(kind Checks) bool { return o.Checks&kind != 0 }

// enforces reports whether breaking a rule of some kind is a violation.
func (o *Options) enforces(kind Checks, rule spec.Rule) bool {
	return o.checks(kind) && !slices.Contains(o.Ignore, rule)
}
