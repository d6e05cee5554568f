package raftfacts_test

import (
	"reflect"
	"testing"
	"time"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

func TestWhatWasLost(t *testing.T) {
	for _, c := range []struct {
		name, log string
		want      []checker.Loss
	}{
		{
			"each stretch has its holders, and a minority's entry is no loss",
			"A 123 1 1 w; A 12 2 1 x; A 1 3 1 y; T 3 2; A 3 1 2 z; T 2 2; A 2 2 2 v",
			[]checker.Loss{{From: 1, To: 1, Term: "1", Holders: []string{"1", "2"}}, {From: 2, To: 2, Term: "1", Holders: []string{"1"}}},
		},
		{
			"an older entry is chosen along with the next",
			"A 1 1 1 x; T 12 2; A 2 1 1 x; A 12 2 2 y; T 3 3; A 3 1 3 z",
			[]checker.Loss{{From: 1, To: 1, Term: "1", Holders: []string{"1", "2"}}, {From: 2, To: 2, Term: "2", Holders: []string{"1", "2"}}},
		},
		{
			"a fork within a term",
			"A 12 1 1 x; A 12 2 1 y; A 3 1 1 z; C 3 1",
			[]checker.Loss{{From: 1, To: 2, Term: "1", Holders: []string{"1", "2"}}},
		},
		{"a fault that loses nothing", "A 1 1 1 x; T 23 2; A 23 1 2 y; T 3 1", nil},
	} {
		v := run{records: parse("T 123 1; " + c.log), partial: true}.violation(t)
		if v == nil {
			t.Errorf("%s: the run is valid", c.name)
		} else if !reflect.DeepEqual(v.Lost, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, v.Lost, c.want)
		}
	}
}

func TestTimesTellWhichSideOfAForkWasLost(t *testing.T) {
	c, err := checker.New(run{partial: true}.options())
	if err != nil {
		t.Fatal(err)
	}
	for i, rec := range parse("T 123 1; A 123 1 1 w; A 1 2 1 old; C 1 2; A 23 2 1 new") {
		step := trace.Record{Action: trace.Term, Acceptor: rec.node, Ballot: spec.Nat(rec.term), Index: rec.index, Time: time.Unix(int64(i), 0)}
		switch rec.action {
		case "Append":
			step.Action = trace.Append
			step.Value = spec.StringValue(rec.value)
		case "Commit":
			step.Action = trace.Commit
		}
		if _, err := c.Step(step); err != nil {
			t.Fatal(err)
		}
	}
	r, err := c.Finish()
	if err != nil || len(r.Violations) == 0 {
		t.Fatalf("got no violation, and the error %v", err)
	}
	want := []checker.Loss{{From: 2, To: 2, Term: "1", Holders: []string{"1"}}}
	if got := r.Violations[0].Lost; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLostKeys(t *testing.T) {
	c, err := checker.New(run{partial: true}.options())
	if err != nil {
		t.Fatal(err)
	}
	for _, rec := range parse("T 123 1; A 123 1 1 kept; A 12 2 1 b; A 12 3 1 a; A 12 4 1 b; T 3 2; A 3 2 2 new") {
		step := trace.Record{Action: trace.Term, Acceptor: rec.node, Ballot: spec.Nat(rec.term)}
		if rec.action == "Append" {
			step.Action = trace.Append
			step.Index = rec.index
			step.Value = spec.StringValue("digest")
			if step.Raft == nil {
				step.Raft = &trace.RaftDetail{Keys: []string{rec.value}}
			}
		}
		if _, err := c.Step(step); err != nil {
			t.Fatal(err)
		}
	}
	r, err := c.Finish()
	if err != nil || len(r.Violations) != 1 {
		t.Fatalf("got %v and the error %v, want one violation", r.Violations, err)
	}
	want := []checker.Loss{{From: 2, To: 4, Term: "1", Holders: []string{"1", "2"}, Keys: []string{"a", "b"}}}
	if got := r.Violations[0].Lost; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
