package recovery

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// survey reads records that are split by semicolons: "A nodes index term value",
// "S nodes index term", "C nodes index" and "W nodes". Each letter of the nodes is one.
func survey(log string) *Survey {
	actions := map[string]record.Action{"A": record.Append, "S": record.Snapshot, "C": record.Commit, "W": record.Wipe}
	var s Survey
	for line := range strings.SplitSeq(log, ";") {
		words := append(strings.Fields(line), "", "", "")
		rec := record.Record{Action: actions[words[0]], Value: spec.Value(words[4])}
		rec.Index, _ = strconv.ParseUint(words[2], 10, 64)
		if term, err := strconv.ParseUint(words[3], 10, 64); err == nil {
			rec.Ballot = spec.Nat(term)
		}
		for _, node := range words[1] {
			rec.Acceptor = string(node)
			s.Add(&rec)
		}
	}
	return &s
}

func TestWhichMemberIsSafestAndWhatEachDrops(t *testing.T) {
	for _, c := range []struct {
		name, log, want string
		bootstrap       uint64
	}{
		{name: "equal logs", log: "A abc 1 1 x", want: "a"},
		{
			name: "members that lag", log: "A abc 1 1 x; A bc 2 1 x; A bc 3 1 x; C c 2; A c 4 1 x",
			want: "c; a: {{2 2} [b c] committed}{{3 3} [b c] majority}{{4 4} [c] minority}; b: {{4 4} [c] minority}",
		},
		{
			name: "a longer log of an older term", log: "A a 1 1 x; A a 2 1 x; A bc 1 2 y",
			want: "b; fork 1; a: {{1 1} [b c] majority}; b: {{1 2} [a] minority}; c: {{1 2} [a] minority}",
		},
		{
			name: "the highest term has lost most", log: "A abc 1 1 x; A ab 2 1 x; A ab 3 1 x; C a 3; A c 2 5 y; C c 2",
			want: "a; fork 2; a: {{2 2} [c] committed}; b: {{2 2} [c] committed}; c: {{2 3} [a b] committed}",
		},
		{name: "two values in a term", log: "A a 1 1 x; A b 1 1 y", want: "a; fork 1; a: {{1 1} [b] minority}; b: {{1 1} [a] minority}"},
		{name: "preloaded entries differ", log: "A a 1 1 x; A b 1 1 y; A ab 2 2 z", bootstrap: 1, want: "a"},
		{name: "an overwritten entry", log: "A a 1 1 x; A a 2 1 x; A ab 1 2 y", want: "a"},
		{name: "a snapshot of the same entry", log: "A a 1 1 x; A a 2 1 y; S b 2 1", want: "a"},
		{name: "no index in common", log: "A a 1 1 x; S b 9 2", want: "b; a: {{2 9} [b] committed}; a misses [b]; b misses [a]"},
		{name: "terms rule out a prefix", log: "A a 1 3 x; S b 9 2", want: "b; fork 1; a: {{1 9} [b] committed}; b: {{1 1} [a] minority}"},
		{name: "a wiped member", log: "A ab 1 1 x; C b 1; W a", want: "b; a: {{1 1} [b] committed}"},
	} {
		g := survey(c.log).Groups(record.Settings{Bootstrap: c.bootstrap})[0]
		got := g.Safest
		if g.Fork != nil {
			got += fmt.Sprint("; fork ", *g.Fork)
		}
		for _, m := range g.Members {
			if len(m.Drops) > 0 {
				got += "; " + m.Name + ": "
			}
			for _, d := range m.Drops {
				got += fmt.Sprint(d)
			}
			if m.Uncompared != nil {
				got += fmt.Sprint("; ", m.Name, " misses ", m.Uncompared)
			}
		}
		if got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestMemberWhoseStateDiffersIsNotSafest(t *testing.T) {
	s := survey("A abc 1 1 x")
	s.Add(&record.Record{Action: record.Checksum, Acceptor: "a", Index: 1, Raft: &record.RaftDetail{Difference: "lacks a write"}})
	g := s.Groups(record.Settings{})[0]
	if g.Safest != "b" || g.Members[0].Difference != "lacks a write" {
		t.Errorf("the safest is %s, and the difference of a is %q", g.Safest, g.Members[0].Difference)
	}
}

func TestEntriesThatEtcdCanDropWhenForced(t *testing.T) {
	g := survey("A ab 1 1 x; A ab 2 1 y; C ab 1").Groups(record.Settings{Reconfigure: record.OnApply})[0]
	if g.AboveCommit == nil || *g.AboveCommit != 2 {
		t.Errorf("got %v, want index 2", g.AboveCommit)
	}
}
