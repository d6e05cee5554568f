package checker_test

import (
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

func TestACheckerFollowsAModule(t *testing.T) {
	module := &trace.ModuleSettings{Path: "../fixtures/queue/Queue.tla"}
	c, err := checker.New(checker.Options{Settings: trace.Settings{Spec: trace.Module, Module: module}})
	if err != nil {
		t.Fatal(err)
	}
	step := func(action string, args ...spec.Value) *checker.Violation {
		t.Helper()
		v, err := c.Step(trace.Record{Action: trace.Step, Step: &spec.Step{Action: action, Args: args}})
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
	if v := step("Take", `"ann"`, `"mail"`); v != nil {
		t.Fatalf("a legal step fails: %s", v.Message)
	}
	v := step("Finish", `"bob"`, `"mail"`)
	if v == nil || v.Formula.Text != "holder[j] = w" || len(v.Evidence) != 1 || v.Evidence[0].Position.Line != 1 {
		t.Fatalf("got %+v, want holder[j] = w to be false because of line 1", v)
	}
	if _, err := c.Step(trace.Record{Action: trace.Step, Step: &spec.Step{Action: "TimeOut"}}); err != nil {
		t.Fatal(err)
	}
	if r, _ := c.Finish(); !r.Stopped || r.Steps != 2 {
		t.Errorf("got %d steps and Stopped = %t, want the step after the violation to go unchecked", r.Steps, r.Stopped)
	}
}
