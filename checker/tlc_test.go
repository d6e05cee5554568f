package checker_test

import (
	"compress/gzip"
	"encoding/json"
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A labelled case is a random trace with what TLC found in it.
type labelled struct {
	Name    string
	Trace   []json.RawMessage
	First   map[string]int // the first line at which each check fails
	Rules   []spec.Rule    // at the first of those
	Illegal []int          // every line that Next rejects
	Valid   bool           // in some interleaving
}

func (c labelled) log() (log string) {
	for _, rec := range c.Trace {
		log += string(rec) + "\n"
	}
	return log
}

func readLabelled(t *testing.T, name string) (cases []labelled) {
	file, err := os.Open("../fixtures/cases/" + name + ".jsonl.gz")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	text, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	for d := json.NewDecoder(text); d.More(); {
		var c labelled
		if err := d.Decode(&c); err != nil {
			t.Fatal(err)
		}
		cases = append(cases, c)
	}
	if len(cases) < 100 {
		t.Fatalf("only %d cases in %s", len(cases), name)
	}
	return cases
}

func lines(r *checker.Result) (lines []int) {
	for _, v := range r.Violations {
		lines = append(lines, v.Position.Line)
	}
	return lines
}

func TestAgreesWithTLC(t *testing.T) {
	t.Parallel()
	for _, name := range []trace.Spec{trace.VoteProof, trace.Voting} {
		for i, c := range readLabelled(t, string(name)) {
			if i%5 != 0 && !longRun() {
				continue
			}
			settings := trace.Settings{Spec: name}
			expect := func(what string, opts checker.Options, want ...int) *checker.Result {
				opts.Settings = settings
				r := check(t, opts, c.log())
				want = slices.DeleteFunc(want, func(line int) bool { return line == 0 })
				if !slices.Equal(lines(r), want) {
					t.Errorf("%s, %s: got %s, want lines %v", c.Name, what, verdict(r), want)
				}
				return r
			}
			expect("next", checker.Options{Checks: checker.Next, KeepGoing: true}, c.Illegal...)
			expect("invariants", checker.Options{Checks: checker.Invariants}, c.First["invariants"])
			expect("refinement", checker.Options{Checks: checker.Refinement}, c.First["refinement"])
			first := slices.Sorted(maps.Values(c.First))
			for _, v := range expect("all", checker.Options{}, first[:min(len(first), 1)]...).Violations {
				if !slices.Equal(slices.Sorted(slices.Values(v.Rules)), c.Rules) {
					t.Errorf("%s: breaks %v, want %v", c.Name, v.Rules, c.Rules)
				}
			}
		}
	}
}

func TestAnyOrderAgreesWithTLC(t *testing.T) {
	for _, c := range readLabelled(t, "any-order") {
		r := check(t, checker.Options{Settings: trace.Settings{Order: trace.AnyOrder}}, c.log())
		if (len(r.Violations) == 0) != c.Valid {
			t.Errorf("%s: got %s, and TLC says that valid is %v", c.Name, verdict(r), c.Valid)
		}
	}
}
