package system

import (
	"strconv"
	"testing"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla/internal/eval"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// There are more keys than slots, so each slot has to tell several apart.
func TestRecentAnswersAreThoseOfTheirKeys(t *testing.T) {
	const keys = 500
	s := &System{Evaluator: &eval.Evaluator{Names: &value.Names{}}, actions: map[string]*Action{}, reading: newReading()}
	for n := range keys / 2 {
		s.actions[strconv.Itoa(n)] = &Action{}
	}
	for i := range 4 * keys {
		n := i / 2 % keys
		key := strconv.Itoa(n)
		if s.actionNamed(key) != s.actions[key] {
			t.Fatalf("the name %s gave another action", key)
		}
		p, err := s.parseArgument(spec.Value(key))
		if err != nil || !p.Matches(value.Int(int64(n))) {
			t.Fatalf("the argument %s does not match itself: %v", key, err)
		}
	}
}
