package checker_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/trace"
)

// A scenario is some logs in the shorthand of script, separated by "//", and
// the acceptors are a, b and c.
type scenario struct {
	name     string
	settings string // key=value, separated by spaces
	logs     string
	want     string // the verdict when going on after violations, or the start of an error
	says     string // part of the first violation's words
}

var long1, long2 = strings.Repeat("v", 200) + "1", strings.Repeat("v", 200) + "2"

var scenarios = []scenario{
	{"an undeclared value", `values=["x"]`, "V a 0 y", "log0:1 [TypeOK]", "not one of the declared values"},
	{"an undeclared value learned", `values=["x"]`, "L a y", "log0:1 [TypeOK Learn.Chosen]", ""},
	{"an undeclared acceptor", "", "P z 1; V z 0 x", "log0:1 [TypeOK], log0:2 [TypeOK]", "only the acceptors a, b and c"},
	{"a vote in no ballot", "", "V a -1 x; P a -2", "log0:1 [TypeOK], log0:2 [TypeOK]", "out of range"},
	{"a vote below the first ballot", "firstBallot=3", "P a 2; V a 2 x; V a 3 x", "log0:2 [TypeOK]", "first ballot, 3"},
	{"long values that differ at the end", "", "V a 0 " + long1 + "; V b 0 " + long1 + "; V c 0 " + long2, "log0:3 [VoteFor.OneValue VInv3]", "… #"},
	{"a value that may be chosen", "", "V a 0 x; P a 1; P b 1; V b 1 y", "log0:4 [VoteFor.SafeAt VInv2]", `"x" may yet be chosen in ballot 0`},

	{"a promise in an old slot", "", `P a 1; P b 1; V a 1 x|"instance":1; V a 1 x|"instance":2; V a 1 x|"instance":3; V a 1 x|"instance":4; V a 1 x|"instance":5; V a 1 x|"instance":6; V a 0 x|"instance":2`, "log0:9 [VoteFor.MaxBal VInv2 VInv4]", "after it had promised ballot 1"},

	{"a stored vote changes", "", "S a 0 0 x; S a 0 0 y", "log0:2 [VoteFor.DidNotVoteIn VInv1 VInv3]", ""},
	{"a stored vote above the promise", "", "P a 2; P b 2; S c 1 2 x; S c 1 2 x", "log0:3 [Next.NoAction VInv4]", "its maxBal is 1"},
	{"a stored vote rolls back", "", "S a 0 0 x; P b 1; P c 1; S a 1 1 x; S a 1 0 x; S a 1 0 x", "log0:5 [Next.NoAction]", "no longer has its vote"},
	{"all is forgotten", "", "S a 0 0 x; S a -1 -1 x", "log0:2 [IncreaseMaxBal.Higher Next.NoAction VInv4]", ""},
	{"noBallot", "noBallot=[0,0]", "S a [1,1] [0,0] x; S b [1,1] [0,0] x; S a [1,1] [1,1] x", "valid", ""},
	{"a state names a stranger", "", `{"maxBal":{"a":1,"z":1}}`, "log0:1 [TypeOK]", "z took a step"},
	{"a state with a negative ballot", "", `{"maxBal":{"a":-4}}; {"votes":{"a":[[-4,1]]}}`, "log0:1 [TypeOK], log0:2 [TypeOK]", ""},
	{"a state with an undeclared value", "values=[1]", `{"maxBal":{"a":0},"votes":{"a":[[0,2]]}}`, "log0:1 [TypeOK]", ""},

	{"membership", "", `{"acceptors":["d"],"from":5}; P d 1; V d 1 x|"instance":5; L d x|"instance":5; V d 0 x|"instance":4; V a 0 x|"instance":6`, "log0:5 [TypeOK], log0:6 [TypeOK]", ""},
	{"a new acceptor's promise drops", "", `{"acceptors":["d"],"from":5}; P d 2; P d 1`, "log0:3 [IncreaseMaxBal.Higher]", ""},
	{"membership in another file", "", `V d 0 x|"instance":5 // P a 1; {"acceptors":["d"],"from":5}`, "valid", ""},
	{"a group's own quorums", "", `{"acceptors":["a","b","c"],"quorums":3,"group":1}; V a 0 x|"group":1; V b 0 x|"group":1; L a x|"group":1; V a 0 x; V b 0 x; L a x`, "log0:4 [Learn.Chosen]", "in group 1"},
	{"headers that disagree", "", `{"acceptors":["a"],"quorums":2}; {"acceptors":["a"],"quorums":3}`, "log0:2: this header contradicts the one at log0:1", ""},
	{"an onward promise without a number", "promiseScope=onward", `P a 1|"instance":"k"`, `log0:1: "instance" is k`, ""},
	{"only proposals", "", `{"action":"Propose","value":1}`, "log0: there are no steps", ""},

	{"files that overlap", "order=time", `V a 0 x|"time":1; V c 0 x|"time":9 // P c 5|"time":5`, "log0:2 [VoteFor.MaxBal]", ""},
	{"promises and votes apart", "", `P a 1|"time":1; P b 1|"time":2; P a 2|"time":5 // V a 1 x|"time":3; V b 1 x|"time":4`, "valid", ""},
	{"rotated within a second", "", `P a 2|"time":1; P a 3|"time":2 // P a 1|"time":1`, "valid", ""},
	{"false beats a header", "partial=false", `{"acceptors":["a"],"partial":true}; V a 5 x`, "log0:2 [VoteFor.SafeAt VInv2]", ""},
	{"zero beats a header", "order=time maxSkew=0s", `{"acceptors":["a"],"maxSkew":"9s"}; V a 1 x|"time":1; P b 1|"time":2; P c 1|"time":2`, "log0:2 [VoteFor.SafeAt VInv2]", ""},
	{"Consensus: states in any order", "spec=consensus", `{"chosen":[1]} // {"chosen":[]}`, "log1:1: nothing tells whether", ""},
	{"Raft: a first commit of nothing", "spec=raft", "C a 0; T b 1; A a 1 1 x", "valid", ""},
	{"a circle", "", "L a x; V a 0 x // L b x; V b 0 x", "log0:1 [Learn.Chosen], log1:1 [Learn.Chosen]", ""},
	{"waiting behind a bad vote", "", `V b 1 x|"instance":1 // V a 7 y|"instance":2; P a 1|"instance":1 // P c 1|"instance":1`, "log1:1 [VoteFor.SafeAt VInv2]", ""},

	{"no quorum promised", "requireChosen=true", "P a 1", "log0:1 [Consensus.Success]", "no quorum promised any ballot"},
	{"nothing but Init", "requireChosen=true", `{"maxBal":{"a":-1}}`, "log0:1 [Consensus.Success]", "no quorum promised"},
	{"a quorum stands", "requireChosen=true", "P a 1; P b 1; V a 1 x", "log0:3 [Consensus.Success]", `a quorum stands at ballot 1, and b and c have yet to vote for "x"`},
	{"a duel", "requireChosen=true", "P a 1; P b 1; P b 2; P c 2; P a 3; P c 3", "log0:6 [Consensus.Success]", "3 ballots kept pre-empting each other"},
	{"promises over all are no instance", "requireChosen=true", `P a 1; P b 1; V a 1 x|"instance":1; V b 1 x|"instance":1`, "valid", ""},

	{"partial: a repeat from before", "partial=true", "P a 5; V a 3 x", "valid", ""},
	{"partial: no repeat", "partial=true", "P a 2; P a 5; V a 3 x", "log0:3 [VoteFor.MaxBal]", ""},
	{"partial: known promises are too low", "partial=true", "P a 2; P b 2; V c 5 x", "log0:3 [VoteFor.SafeAt VInv2]", ""},
	{"partial: they turn out too low", "partial=true", "V c 5 x; P a 2; P b 2", "log0:3 [VInv2]", "after which"},
	{"partial: audited at the end", "partial=true", "V c 5 x // P a 2 // P b 2", "log0:1 [VoteFor.SafeAt VInv2]", ""},
	{"partial: learners disagree", "partial=true", "L a x; L b y", "log0:2 [Learn.Chosen]", `"x" had been learned`},
	{"partial: another value is chosen", "partial=true", "L c x; V a 1 y; V b 1 y", "log0:3 [Learn.Chosen]", ""},
	{"partial: so it is in any order", "partial=true", "L c x // V a 1 y // V b 1 y", "log0:1 [Learn.Chosen]", ""},
	{"partial: a first state", "partial=true", `{"votes":{"a":[[3,1]],"b":[[3,1]]},"maxBal":{"a":4,"b":3,"c":1}}; {"maxBal":{"c":0}}`, "log0:2 [IncreaseMaxBal.Higher]", ""},
	{"partial: a bad first state", "partial=true", `{"votes":{"a":[[3,1]],"b":[[3,2]]},"maxBal":{"a":4,"b":2}}`, "log0:1 [VInv3 VInv4]", ""},
	{"partial: a tail of stored states", "partial=true", "S a 7 3 x; S b 7 7 y; S a 7 7 y; L c y", "valid", ""},

	{"Voting: the first ballot", "spec=voting", "V a 0 x", "log0:1 [VoteFor.ShowsSafeAt]", "VoteProof allows this vote"},
	{"Voting: no tails", "spec=voting partial=true", "P a 0", "--partial cannot be used with --spec voting", ""},

	{"Consensus: two at once", "spec=consensus", `{"chosen":[1,2]}`, "log0:1 [Consensus.Next]", "at once"},
	{"Consensus: instances", "spec=consensus", `{"action":"Choose","value":1,"instance":1}; {"action":"Choose","value":2}; {"action":"Choose","value":2,"instance":1}`, "log0:3 [Consensus.Next]", "from {1} to {1, 2} in instance 1"},
	{"Consensus: values", "spec=consensus values=[1]", `{"chosen":[2]}`, "log0:1 [TypeOK]", ""},
	{"Consensus: success", "spec=consensus requireChosen=true", `{"chosen":[]}`, "log0:1 [Consensus.Success]", ""},

	{"binary: a second proposal", "spec=binary-consensus", bit("Propose a 0; Propose a 0; Propose a 1"), "log0:3 [Propose.Working]", ""},
	{"binary: not a bit", "spec=binary-consensus", bit("Propose a 2; Propose z 0"), "log0:1 [TypeOK], log0:2 [TypeOK]", ""},
	{"binary: a second decision", "spec=binary-consensus", bit("Propose a 0; Propose b 1; Propose c 1; Decide a 0; Decide a 0; Decide a 1"), "log0:6 [Decide.Proposed Agreement]", ""},
	{"binary: any order", "spec=binary-consensus requireChosen=true", bit("Propose a 0; Decide a 1 // Propose b 1; Decide b 1 // Propose c 1; Decide c 1"), "valid", ""},
	{"binary: states", "spec=binary-consensus", `{"proposals":{"a":0,"b":0,"c":0}}; {"states":{"a":"proposed"},"pset":[0]}; {"states":{"a":"decided"},"decisions":{"a":0}}; {"proposals":{"b":1}}`, "log0:3 [Decide.AllProposed], log0:4 [Next.NoAction]", ""},
	{"binary: invariants of a state", "spec=binary-consensus", `{"proposals":{"a":0,"b":0,"c":0},"states":{"a":"decided","b":"decided"},"decisions":{"a":0,"b":1}}`, "log0:1 [Next.NoAction Agreement Integrity Validity]", ""},

	{"Raft: a hole", "spec=raft", "T a 1; T b 1; A a 2 1 x", "log0:3 [Raft.Log]", "appended index 2 to a log that ends at index 0"},
	{"Raft: a commit past the end", "spec=raft", "C a 18446744073709551615", "log0:1 [Raft.Log]", ""},
	{"Raft: a lost term", "spec=raft", "T a 2; T a 1", "log0:2 [IncreaseMaxBal.Higher]", "node a went back from term 2 to term 1"},
	{"Raft: a stranger", "spec=raft", "T d 1", "log0:1: no node that logged is ever a voter", ""},
	{"Raft: a learner", "spec=raft", "T a 1; T b 1; A a 1 1 x; A b 1 1 x; A d 1 1 x; C d 1", "valid", ""},
	{"Raft: a learner is counted", "spec=raft", "T a 1; T b 1; A a 1 1 x; A d 1 1 x; C a 1", "log0:5 [Learn.Chosen]", "node d: not among the voters"},
	{"Raft: an unknown snapshot", "spec=raft", "N a 9 2", "log0:1 [Learn.Chosen]", "node a stored a snapshot up to index 9"},
	{"Raft: a stale leader", "spec=raft", "T a 1; T b 1; A a 1 1 x; A b 1 1 x; T b 2; T c 2; A c 1 2 y", "log0:7 [VoteFor.SafeAt VInv2]", `over "x" (term 1)`},
	{"Raft: a bootstrap", "spec=raft bootstrap=1000000000000", "T a 2; T b 2; A a 1000000000001 2 x; A b 1000000000001 2 x; C a 1000000000001", "valid", ""},
	{"Raft: a file for each node", "spec=raft", "T a 1; A a 1 1 x; A a 2 1 y; C a 2 // N c 2 1; A c 3 1 z // A b 1 1 x; A b 2 1 y", "valid", ""},
	{"Raft: an overtaken snapshot", "spec=raft", "T b 1; A a 1 1 x; A a 2 1 y; A b 1 1 x; A b 2 1 y; N c 2 1; N c 1 1; A c 3 1 z", "valid", ""},
	{"Raft: a tail", "spec=raft partial=true", "T a 4; A a 90 4 x; C a 90", "valid", ""},
}

// bit expands steps of binary consensus such as "Propose a 0".
func bit(steps string) string {
	return strings.NewReplacer("Propose ", `{"action":"Propose","process":"`, "Decide ", `{"action":"Decide","process":"`, " 0", `","value":0}`, " 1", `","value":1}`, " 2", `","value":2}`).Replace(steps)
}

func (s scenario) run(t *testing.T) (checker.Options, []string) {
	opts := checker.Options{Settings: trace.Settings{Acceptors: abc}, KeepGoing: true}
	for setting := range strings.FieldsSeq(s.settings) {
		key, value, _ := strings.Cut(setting, "=")
		if err := opts.Settings.Set(key, value); err != nil {
			t.Fatal(err)
		}
	}
	var logs []string
	for steps := range strings.SplitSeq(s.logs, "//") {
		logs = append(logs, script(steps))
	}
	return opts, logs
}

func TestScenarios(t *testing.T) {
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) {
			opts, logs := s.run(t)
			r, err := checker.Check(t.Context(), opts, streams(logs...)...)
			if err != nil {
				if !strings.HasPrefix(err.Error(), s.want) {
					t.Fatalf("got the error %v, want %s", err, s.want)
				}
				return
			}
			if got := verdict(r); got != s.want {
				t.Fatalf("got %s, want %s", got, s.want)
			}
			for _, v := range r.Violations[:min(len(r.Violations), 1)] {
				if words := fmt.Sprint(v.Message, v.Reason, v.UsualCause, v.Suspect, v.Hints); !strings.Contains(words, s.says) {
					t.Errorf("%q is not in: %s", s.says, words)
				}
			}
		})
	}
}

func TestFollowOnViolationsAreTiedToTheirCause(t *testing.T) {
	log := script(`P a 1; P b 1; P c 2; P b 2; V a 1 x|"instance":1; V b 1 x|"instance":1; V b 1 u|"instance":2;` +
		`V c 2 y|"instance":1; V b 2 y|"instance":1; L a x|"instance":1; L c y|"instance":1; L c w|"instance":3`)
	r := check(t, checker.Options{Settings: trace.Settings{Acceptors: abc}, KeepGoing: true}, log)
	var got []string
	for _, v := range r.Violations {
		if v.Follows != nil {
			got = append(got, fmt.Sprint(v.Position.Line, " follows ", v.Follows.Position.Line))
		} else {
			got = append(got, fmt.Sprint(v.Position.Line, ": ", v.Outcome.Message))
		}
	}
	want := `6: two values were chosen in instance 1: "x" at line 6 and "y" at line 9; a learned "x"; c learned "y"
7 follows 6
8 follows 6
9 follows 6
12: no disagreement in this log results from it`
	if got := strings.Join(got, "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
