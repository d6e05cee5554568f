package checker_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

func ExampleCheck() {
	run := strings.NewReader(`{"acceptors":["a1","a2","a3"]}
{"action":"VoteFor","acceptor":"a1","ballot":0,"value":"x"}
{"action":"Learn","acceptor":"a1","value":"x"}
`)
	result, err := checker.Check(context.Background(), checker.Options{}, trace.Stream("run.ndjson", run))
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range result.Violations {
		fmt.Println(v.Position, v.Rules, v.Message)
	}
	// Output: run.ndjson:3 [Learn.Chosen] a1 learned "x" before a quorum had voted for it
}

func ExampleChecker() {
	c, err := checker.New(checker.Options{Settings: trace.Settings{Acceptors: []string{"a1", "a2", "a3"}}})
	if err != nil {
		log.Fatal(err)
	}
	for _, step := range []trace.Record{
		{Action: trace.IncreaseMaxBal, Acceptor: "a1", Ballot: spec.Nat(2)},
		{Action: trace.VoteFor, Acceptor: "a1", Ballot: spec.Nat(0), Value: spec.StringValue("x")},
	} {
		violation, err := c.Step(step)
		if err != nil {
			log.Fatal(err)
		}
		if violation != nil {
			fmt.Println(violation.Message)
		}
	}
	// Output: a1 voted for "x" in ballot 0 after it had promised ballot 2
}
