package raftfacts_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// storedBy returns the steps of a node's files at rest. In the layout, e5/2 is an entry
// of index 5 and term 2, s5/2/123 is a snapshot with its voters, and f5/2/1 is one whose
// voters were forced.
func storedBy(node, layout string) (steps []trace.Record) {
	var term uint64
	for word := range strings.FieldsSeq(layout) {
		step := trace.Record{Action: trace.Append, Acceptor: node, Value: `"x"`}
		var voters string
		_, _ = fmt.Sscanf(word[1:], "%d/%d/%s", &step.Index, &term, &voters) // an entry has no voters
		step.Ballot = spec.Nat(term)
		if voters != "" {
			step.Action, step.Value = trace.Snapshot, ""
			step.Raft = &trace.RaftDetail{Voters: strings.Split(voters, ""), Forced: word[0] == 'f'}
		}
		steps = append(steps, step)
	}
	return append(steps, trace.Record{Action: trace.Term, Acceptor: node, Ballot: spec.Nat(term)})
}

func TestForcedVoters(t *testing.T) {
	const old = "s1/2/123 e2/2 e3/2"
	for _, c := range []struct {
		name  string
		files []string // of the nodes 1, 2 and 3
		want  string   // the rule and the last lost index, or else a part of a gap
	}{
		{"one survivor", []string{"f3/2/1 e4/3 e5/3 s5/3/1", old, old}, ""},
		{"a tail that no quorum had", []string{"f3/2/1 e4/3", old, old + " e4/2"}, ""},
		{"a survivor that lags", []string{"f3/2/12 e4/3", "f2/2/12 f3/2/12 e4/3", old}, ""},
		{"a tail that an absent voter may have", []string{"f3/2/1 e4/3", old + " e4/2"}, "from index 4 may have been lost"},
		{"a lone node", []string{old}, "no log of the voters 2 and 3"},
		{"a stale survivor", []string{"f2/2/1 e3/3", old, old}, "Raft.ConfigStep 3"},
		{"a stale survivor that has compacted", []string{"f2/2/1 f9/3/1 e10/3", old, old}, "Raft.ConfigStep 3"},
		{"two recoveries", []string{"f3/2/1 e4/3", "f3/2/2 e4/4", old}, "Raft.ConfigStep 0"},
		{"voters that were not forced", []string{"s3/2/1 e4/3", old, old}, "Raft.ConfigStep 0"},
	} {
		check, err := checker.New(checker.Options{Settings: trace.Settings{Spec: trace.Raft, Partial: true}})
		for i, layout := range c.files {
			for _, step := range storedBy(fmt.Sprint(i+1), layout) {
				if err == nil {
					_, err = check.Step(step)
				}
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		r, err := check.Finish()
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(r.Gaps)
		for _, v := range r.Violations {
			var last uint64
			for _, loss := range v.Lost {
				last = loss.To
			}
			got = fmt.Sprint(v.Rules[0], " ", last)
		}
		if !strings.Contains(got, c.want) || (len(r.Violations) > 0) != strings.HasPrefix(c.want, "Raft.") {
			t.Errorf("%s: got %s, want %q", c.name, got, c.want)
		}
	}
}
