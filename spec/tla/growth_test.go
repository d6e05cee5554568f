package tla_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tracecheck/tracecheck/spec/tla"
)

const growing = `EXTENDS Integers, Sequences, FiniteSets, Bags
VARIABLES s, t
Init == s = <<>> /\ t = 0
Grow == s' = Append(s, 1) /\ UNCHANGED t
Toggle == t' = 1 - t /\ UNCHANGED s
Next == Grow \/ Toggle
Costly == \A i \in DOMAIN s : \A k \in 1..20 : s[i] <= k
Gains == [][s \sqsubseteq s']_s

Long == s = [i \in 1..1000000 |-> 1] /\ t = 0
Typed == s \in [1..Len(s) -> Nat] /\ DOMAIN s = 1..Len(s)
Listed == Len(s) > 1000000 => /\ {i \in 1..Len(s) : i > 1000000} = {Len(s)}
                              /\ Len([i \in 1..Len(s) |-> 0]) = Len(s)
`

// A search counts a step that takes much work as several, so its count shows a rule that
// goes through the whole state.
func TestAFailureAfterSilentStepsCostsAFewStepsForEachLine(t *testing.T) {
	const lines = 5000
	log := append(slices.Repeat([]string{`{"action":"Grow"}`}, lines), `{"action":"Grow","t":2}`)
	for _, rule := range []string{"INVARIANT Costly", "PROPERTY Gains"} {
		model, err := loadText(t, growing, "INIT Init NEXT Next "+rule)
		if err != nil {
			t.Fatal(err)
		}
		watch := func(tried int) error {
			if tried > 6*lines {
				return fmt.Errorf("%d steps were tried", tried)
			}
			return nil
		}
		got, err := replayLines(t, model, tla.ReplayOptions{Silent: []string{"Toggle"}, Watch: watch}, log...)
		if err != nil || got.line != len(log) {
			t.Errorf("%s: line %d fails, with the error %v", rule, got.line, err)
		}
	}
}

func TestAStateMayGrowPastAMillionItems(t *testing.T) {
	model, err := loadText(t, growing, "INIT Long NEXT Next INVARIANTS Typed Listed")
	if err != nil {
		t.Fatal(err)
	}
	if got, err := replayLines(t, model, tla.ReplayOptions{}, `{"action":"Grow"}`); err != nil || got.line != 0 {
		t.Errorf("%s fails at line %d, with the error %v", got.rule, got.line, err)
	}
}
