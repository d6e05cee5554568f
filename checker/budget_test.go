package checker_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/trace"
)

// revisitingLog chooses a value in many instances, and keeps going back to old
// ones. If it is faulty, some of those visits vote for another value.
func revisitingLog(seed uint64, groups int, prefix string, faulty bool) string {
	rng := rand.New(rand.NewPCG(seed, 15))
	var log strings.Builder
	log.WriteString(`{"acceptors":["a","b","c"]}` + "\n")
	vote := func(acceptor string, n, value int) {
		fmt.Fprintf(&log, `{"action":"VoteFor","group":"g%d","instance":"%s%d","acceptor":%q,"ballot":0,"value":%d}`+"\n",
			n%groups, prefix, n/groups, acceptor, value)
	}
	for n := range 8000 {
		vote("a", n, n)
		vote("b", n, n)
		old := rng.IntN(n + 1)
		if faulty && rng.IntN(200) == 0 {
			vote("c", old, -1)
		} else if rng.IntN(4) == 0 {
			vote("c", old, old)
		}
	}
	return log.String()
}

func checkUnder(t *testing.T, budget uint64, log string) (*checker.Result, error) {
	runtime.GC() // the live heap is 0 until it has been measured
	opts := checker.Options{KeepGoing: true, Settings: trace.Settings{MaxMemory: budget, RequireChosen: true}}
	source := trace.Stream("log", strings.NewReader(log))
	defer func() { _ = source.Close() }()
	return checker.Check(t.Context(), opts, source)
}

func TestATinyBudgetChangesNoResult(t *testing.T) {
	for seed, c := range []struct {
		groups int
		prefix string
		faulty bool
	}{{1, "", false}, {1, "key", true}, {20, "", true}, {20, "key", false}} {
		log := revisitingLog(uint64(seed), c.groups, c.prefix, c.faulty)
		var results [2]string
		for budget := range results {
			r, err := checkUnder(t, uint64(budget), log)
			if err != nil || r.Instances != 8000 || (len(r.Violations) > 0) != c.faulty {
				t.Fatalf("%+v: %d instances, %d violations, error %v", c, r.Instances, len(r.Violations), err)
			}
			text, err := json.Marshal(r)
			if err != nil {
				t.Fatal(err)
			}
			results[budget] = string(text)
		}
		if results[0] != results[1] {
			t.Errorf("%+v: the budget has changed the result", c)
		}
	}
}

func TestARunThatCannotSpillHasNoVerdict(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	t.Setenv("TMPDIR", missing)
	t.Setenv("TMP", missing)
	var raft strings.Builder
	raft.WriteString(script(`{"spec":"raft","acceptors":["a"]}; T a 1`))
	for index := range 8000 {
		raft.WriteString(script(fmt.Sprintf("A a %d 1 x", index+1)))
	}
	for _, log := range []string{revisitingLog(1, 1, "", true), raft.String()} {
		r, err := checkUnder(t, 1, log)
		if err == nil || !strings.Contains(err.Error(), "cannot move instances") || !r.Stopped || len(r.Violations) > 0 {
			t.Errorf("%d violations, and the error is %v", len(r.Violations), err)
		}
	}
}
