package checker_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/checker/report"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// jumble returns any mix of options, and logs of records that are well formed
// but make no sense together.
func jumble(rng *rand.Rand) (checker.Options, []string) {
	rarely := func() bool { return rng.IntN(5) == 0 }
	opts := checker.Options{Checks: pick[checker.Checks](rng, 0, 0, 0, 1, 2, 4, 6), KeepGoing: true, Settings: trace.Settings{
		Spec:  pick(rng, trace.VoteProof, trace.VoteProof, trace.Voting, trace.Raft, trace.Consensus, trace.BinaryConsensus),
		Order: pick(rng, "", trace.FileOrder, trace.TimeOrder, trace.AnyOrder), Acceptors: pick(rng, abc, abc, nil), Bootstrap: pick[uint64](rng, 0, 0, 1),
		Partial: rarely(), RequireChosen: rarely(), RequireProposed: rng.IntN(25) == 0, BallotsOnly: rng.IntN(25) == 0,
	}}
	if rarely() {
		opts.Ignore = []spec.Rule{pick(rng, spec.Rules()...), pick(rng, spec.Rules()...)}
	}
	forms := map[trace.Spec][]string{
		trace.Raft:      {"T $a $n", "T $a $n", "A $a $n $n $v", "A $a $n $n $v", "C $a $n", "N $a $n $n"},
		trace.Consensus: {`{"action":"Choose","value":$n`, `{"chosen":[$n]`, `{"chosen":[]`},
		trace.BinaryConsensus: {`{"action":"Propose","process":"$a","value":$n`, `{"action":"Decide","process":"$a","value":$n`,
			`{"states":{"$a":"proposed"},"proposals":{"$a":$n},"pset":[$n]`, `{"states":{"$a":"decided"},"decisions":{"$a":$b}`},
	}[opts.Settings.Spec]
	if forms == nil {
		forms = []string{"P $a $b", "P $a $b", "V $a $b $v", "V $a $b $v", "L $a $v", "S $a $b $b $v", `{"action":"Learn","ballot":$b`, `{"action":"Propose","value":"$v"`,
			`{"maxBal":{"$a":$b}`, `{"votes":{"$a":[[$b,"$v"],[$b,"$v"]]},"maxBal":{"$a":$b}`, `{"acceptor":"$a","maxBal":$b`, `{"acceptors":["a","d"],"from":2`}
		opts.Settings.PromiseScope = pick(rng, "", "", trace.OnwardScope)
		opts.Settings.FirstBallot = pick(rng, spec.Ballot{}, spec.Nat(1))
	}
	logs := make([]string, 1+rng.IntN(2))
	for range 1 + rng.IntN(25) {
		step := pick(rng, forms...)
		for strings.Contains(step, "$") {
			step = strings.Replace(step, "$a", pick(rng, "a", "a", "a", "b", "b", "b", "c", "c", "d"), 1)
			step = strings.Replace(step, "$b", pick(rng, "0", "1", "1", "2", "2", "3", "-1", "-3"), 1)
			step = strings.Replace(step, "$n", pick(rng, "0", "1", "1", "2", "3"), 1)
			step = strings.Replace(step, "$v", pick(rng, "x", "y"), 1)
		}
		more := fmt.Sprint(`"time":`, 1+rng.IntN(5), pick(rng, "", "", `,"instance":1`, `,"instance":2`, `,"group":1`))
		if strings.HasPrefix(step, "{") {
			step += "," + more + "}"
		} else {
			step += "|" + more
		}
		logs[rng.IntN(len(logs))] += script(step)
	}
	return opts, logs
}

// FuzzEveryCommand holds that nothing panics or hangs, and that every violation
// is put into words.
func FuzzEveryCommand(f *testing.F) {
	for seed := range seeds(1000) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		opts, logs := jumble(rand.New(rand.NewPCG(seed, 5)))
		defer func() {
			if t.Failed() {
				t.Logf("%+v\n%s", opts, strings.Join(logs, "---\n"))
			}
		}()
		ctx, focus := t.Context(), checker.Focus{}
		r, err := checker.Check(ctx, opts, streams(logs...)...)
		for _, v := range r.Violations {
			if v.Message == "" || v.Reason == "" || v.UsualCause == "" || v.Position.Line == 0 || strings.Contains(v.Message+v.Reason, "  ") {
				t.Errorf("%+v", v)
			}
		}
		for _, format := range report.Formats() {
			if err := report.Write(io.Discard, format, report.Options{}, report.Run{Result: r, Err: err}); err != nil {
				t.Error(err)
			}
		}
		if err != nil {
			return
		}
		if story, err := checker.Explain(ctx, opts, focus, streams(logs...)...); err == nil {
			if err := report.WriteStory(io.Discard, report.Options{}, story); err != nil {
				t.Error(err)
			}
		} else if r.Violations != nil {
			t.Error(err)
		}
		if _, err := checker.Shrink(ctx, opts, streams(logs...)...); (err == nil) != (r.Violations != nil) {
			t.Errorf("shrinking %s: %v", verdict(r), err)
		}
		if _, err := checker.WriteNDJSON(ctx, io.Discard, opts, streams(logs...)...); err != nil {
			t.Error(err)
		}
		_, _ = checker.WriteITF(ctx, io.Discard, opts, focus, streams(logs...)...) // some runs cannot be exported
		_, _ = checker.ExportTLA(ctx, opts, focus, streams(logs...)...)
	})
}
