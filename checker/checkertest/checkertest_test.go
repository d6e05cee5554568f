package checkertest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/checker/checkertest"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A spy takes the failure of a test instead of failing it.
type spy struct {
	testing.TB
	failure string
}

func (s *spy) Errorf(format string, args ...any) { s.failure = fmt.Sprintf(format, args...) }

func TestRecord(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	for want, run := range map[string]func(*trace.Recorder){
		"":                            func(r *trace.Recorder) { r.Vote("a", spec.Nat(0), "x") },
		"Breaks       Learn.Chosen":   func(r *trace.Recorder) { r.Learn("a", "x") },
		"there are no steps to check": func(*trace.Recorder) {},
		"cannot log the value":        func(r *trace.Recorder) { r.Vote("a", spec.Nat(0), "x"); r.Learn("a", make(chan int)) },
	} {
		s := &spy{}
		t.Run(want, func(t *testing.T) {
			s.TB = t
			run(checkertest.Record(s, trace.Settings{Acceptors: []string{"a", "b", "c"}}))
		})
		if !strings.Contains(s.failure, want) || want == "" && s.failure != "" {
			t.Errorf("the test failed with %q, want %q", s.failure, want)
		}
	}
}
