package engine

import (
	"slices"
	"testing"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/machine"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// even is a specification that no other package knows: its votes must be in even ballots.
type even struct{ *machine.Group }

const evenRule spec.Rule = "Vote.Even"

func (e even) Step(rec *trace.Record) error {
	if n, _ := rec.Ballot.Nat(); n%2 == 1 {
		e.Violate(rec.Instance, []spec.Rule{"Unlisted", evenRule}, func(spec.Rule) *machine.Fault {
			return &machine.Fault{Violation: &result.Violation{Position: rec.Position}}
		})
	}
	return nil
}

func (even) Finish()                      {}
func (even) Harm(string) *result.Outcome  { return nil }
func (even) Summarize(*result.Story) bool { return false }

func newEngine(t *testing.T, opts config.Options) *Engine {
	t.Helper()
	if err := Validate(t.Context(), &opts); err != nil {
		t.Fatal(err)
	}
	return New(opts, NewSettings(&opts))
}

func TestASpecBringsItsOwnRules(t *testing.T) {
	kinds["even"] = &machine.Kind{
		New:        func(g *machine.Group) machine.Machine { return even{g} },
		Traits:     config.Traits{Checks: result.Next, NoAcceptors: true},
		Rules:      []spec.Rule{evenRule},
		Meanings:   map[spec.Rule]string{evenRule: "A ballot is even."},
		Vocabulary: result.Vocabulary{Name: "Even"},
	}
	defer delete(kinds, "even")
	for ignored, want := range map[spec.Rule][]spec.Rule{spec.TypeOK: {evenRule, "Unlisted"}, evenRule: {"Unlisted"}} {
		e := newEngine(t, config.Options{Settings: trace.Settings{Spec: "even"}, Ignore: []spec.Rule{ignored}})
		if err := e.Step(&trace.Record{Action: trace.VoteFor, Ballot: spec.Nat(1)}); err != nil {
			t.Fatal(err)
		}
		r, err := e.Finish()
		if err != nil || len(r.Violations) != 1 || !slices.Equal(r.Violations[0].Rules, want) {
			t.Fatalf("ignoring %s: got %+v (%v), want the rules %v", ignored, r, err, want)
		}
		if r.Vocabulary.Name != "Even" || r.Violations[0].Meaning(evenRule) != "A ballot is even." {
			t.Errorf("the result lacks the spec's words: %+v", r)
		}
	}
}
