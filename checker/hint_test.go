package checker_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
)

var offeredFlags = regexp.MustCompile(`With (--.*?) (the run passes|this step passes)`)

// inTenSlots returns the steps of ten instances, with # for the instance.
func inTenSlots(steps string) (all string) {
	for slot := range 10 {
		all += "; " + strings.ReplaceAll(steps, "#", fmt.Sprintf(`|"instance":%d`, slot))
	}
	return all
}

func TestAHintIsTrueAndHasASign(t *testing.T) {
	for _, s := range []scenario{
		{name: "a first leader without phase 1", logs: "V a 1 x; V b 1 x; V c 1 x", want: "--first-ballot 1, --partial"},
		{name: "a flexible quorum", logs: "P a 1; P b 1; P c 1" + inTenSlots("V a 1 x#; L a x#"), want: "--phase1 3 --phase2 1"},
		{name: "a quorum that is too small in both phases", logs: "P a 1; P b 1; P c 0" + inTenSlots("V a 1 x#; L a x#")},
		{name: "one early learn", logs: "P a 1; P b 1; P c 1; V a 1 x; L a x"},
		{name: "a node that had no turn", logs: "P a 1; P b 1; V a 1 x; L a x"},
		{name: "a promise that reaches onward", logs: `P a 1|"instance":1; P b 1|"instance":1; V a 1 x|"instance":2`, want: "--promise-scope onward"},
		{name: "a late promise", logs: "P a 1; V a 1 x; P b 1", want: "--order any"},
		{name: "a late promise with an early time", logs: `P a 1|"time":2; V a 1 x|"time":3; P b 1|"time":1; P a 2|"time":4`, want: "--order time"},
		{name: "a late vote", settings: "order=time", logs: `V a 0 x|"time":1; L a x|"time":2 // V b 0 x|"time":5`, want: "--max-skew 3s"},
		{name: "a late promise, and then harm", logs: "P a 1; V a 1 x; P b 1; V b 1 y"},
		{name: "a log that starts mid-run", logs: `V a 7 x|"instance":40; V b 7 x|"instance":40; P c 8`, want: "--partial"},
		{name: "a vote without promises in mid-log", logs: `P a 7; P b 7; P c 7; V a 8 x|"instance":40`},
		{name: "an early learn in mid-log", logs: `P a 7; P b 7; P c 7; V a 7 x|"instance":1; V b 7 x|"instance":1; V c 7 x|"instance":1; L a y|"instance":2`},
		{name: "a file is missing", logs: "P a 1; V a 1 x; L a x // P b 1", want: "--partial"},
		{name: "Voting", settings: "spec=voting", logs: "V a 0 x", want: "--spec voteproof"},
		{name: "preloaded entries", settings: "spec=raft", logs: "A a 1 1 x; A a 2 1 y; T a 2; T b 2; A b 1 1 x; A b 2 1 y; A a 3 2 z; A b 3 2 z", want: "--bootstrap 2, --order any"},
		{name: "an entry of the next term is no late copy", settings: "spec=raft", logs: "T a 1; T b 1; A a 1 1 x; C a 1; T b 2; T c 2; A b 1 2 y; A c 1 2 y"},
	} {
		t.Run(s.name, func(t *testing.T) {
			opts, logs := s.run(t)
			opts.KeepGoing = false
			var offered []string
			for _, hint := range check(t, opts, logs...).Violations[0].Hints {
				offered = append(offered, offeredFlags.FindStringSubmatch(hint)[1])
				if !strings.Contains(hint, "That assumes that") {
					t.Errorf("the hint does not say what it assumes: %s", hint)
				}
			}
			if got := strings.Join(offered, ", "); got != s.want {
				t.Errorf("got the hints %q, want %q", got, s.want)
			}
		})
	}
}

func TestTheCauseFitsTheEvidence(t *testing.T) {
	for _, test := range []struct{ settings, steps, cause, suspect string }{
		{"", "V a 0 x; V b 0 x; P b 1; P c 1; V c 1 y", "an acceptor lost its earlier vote", "b:"},
		{"", "V a 0 x; V b 0 x; P c 1; V c 1 y", "too few promises", ""},
		{"", "V a 0 x; V b 0 x; V c 0 y", "two proposers share a ballot", "c:"},
		{"", "V a 0 x; V b 0 x; L a x; L c y", "The learner", "c:"},
		{"spec=raft", "T a 1; T b 1; A a 1 1 x; T b 2; A b 1 1 x; C a 1", "deposed leader", "node b:"},
		{"spec=raft", "T a 1; T b 1; A a 1 1 x; T a 3; T b 3; A b 1 1 x; C a 1", "Figure 8", ""},
		{"spec=raft", "T a 1; T b 1; A a 1 1 x; A b 1 1 y", "Two leaders", ""},
		{"spec=raft", "T a 1; T b 1; A a 1 1 x; T b 2; T c 2; A b 1 2 y; A c 1 2 y; A a 2 2 z", "A follower appended behind", "node a:"},
	} {
		opts, logs := scenario{settings: test.settings, logs: test.steps}.run(t)
		v := check(t, opts, logs...).Violations[0]
		if !strings.Contains(v.UsualCause, test.cause) || !strings.HasPrefix(v.Suspect, test.suspect) || test.suspect == "" && v.Suspect != "" {
			t.Errorf("%s: got %q and %q", test.steps, v.UsualCause, v.Suspect)
		}
	}
}

func TestAPassSaysWhatItIsWorth(t *testing.T) {
	for steps, want := range map[string][]string{
		"P c 0; V a 0 x; V b 0 x; L a x":                   nil,
		"P a 1; P b 1; P c 1":                              {"has no votes"},
		"V a 0 x; V b 0 x; V c 0 x":                        {"has no Learn"},
		"V a 0 x; V b 0 x; L a x":                          {"no step of c"},
		"P b 0; P c 0; V a 0 x":                            {"has no Learn", "no quorum chose"},
		"V b 0 x; V c 0 x; L a x" + inTenSlots("V a 0 x#"): {"most instances (10 of 11)"},
	} {
		opts, logs := scenario{logs: steps}.run(t)
		opts.Checks = checker.Next
		if got := check(t, opts, logs...).Caveats; !slices.EqualFunc(got, want, strings.Contains) {
			t.Errorf("%s: got %q, want %q", steps, got, want)
		}
	}
}
