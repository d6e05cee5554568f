package report_test

import (
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/checker/report"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

func ExampleWrite() {
	result, err := checker.Check(context.Background(), checker.Options{}, trace.Stream("run.ndjson", strings.NewReader(
		`{"acceptors":["a1"]} {"action":"VoteFor","acceptor":"a1","ballot":0,"value":"x"}`)))
	if err := report.Write(os.Stdout, report.Text, report.Options{}, report.Run{Result: result, Err: err}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// PASS run.ndjson  1 step, 1 vote, 1 instance, 1 chosen, 0 skipped
	//      1 acceptor, majority quorums; spec VoteProof
	//      the log has no Learn, so what nodes took for chosen was not checked
}

const hostile = "::error::\n::warning::\r\x1b[2J\u009b\u202e\x00\uffff</script><!-- ]]> ##[error] [a](b) {0} %0A"

func hostileLog(acceptors, steps int, padding string) string {
	var log strings.Builder
	text := spec.StringValue(hostile + padding)
	fmt.Fprintf(&log, `{"action":%s}`+"\n", text)
	for i := range steps {
		fmt.Fprintf(&log, `{"action":"Vote","acceptor":%s,"group":%s,"instance":%[2]s,"ballot":[%d,%[2]s],"value":[%d,%[2]s]}`+"\n",
			spec.StringValue(fmt.Sprint(hostile, padding, i%acceptors)), text, i/2, i)
	}
	return log.String()
}

func write(t *testing.T, format report.Format, runs ...report.Run) string {
	var out strings.Builder
	if err := report.Write(&out, format, report.Options{}, runs...); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestTextFromALogStaysText(t *testing.T) {
	source := trace.Stream(hostile+"\xff", strings.NewReader(hostileLog(3, 8, "")))
	story, err := checker.Explain(t.Context(), checker.Options{}, checker.Focus{}, source)
	if err != nil {
		t.Fatal(err)
	}
	result, err := checker.Check(t.Context(), checker.Options{KeepGoing: true}, source)
	if err != nil {
		t.Fatal(err)
	}
	outputs := map[report.Format]string{}
	for _, format := range report.Formats() {
		outputs[format] = write(t, format, report.Run{Result: result}, report.Run{Err: errors.New(hostile)})
	}
	var text, page strings.Builder
	if err := errors.Join(report.WriteStory(&text, report.Options{}, story), report.WriteHTML(&page, story)); err != nil {
		t.Fatal(err)
	}
	outputs["story"], outputs["page"] = text.String(), page.String()

	for format, out := range outputs {
		if strings.ContainsAny(out, "\r\x1b\u009b\u202e\x00\uffff") || strings.Contains(out, "##[") || strings.ToValidUTF8(out, "") != out {
			t.Errorf("%s lets something through:\n%q", format, out)
		}
		for line := range strings.Lines(out) {
			line = strings.TrimSpace(line)
			if strings.HasPrefix(line, "::error::") || strings.HasPrefix(line, "::warning::") {
				t.Errorf("%s has the command %s", format, line)
			}
		}
	}
	if got := strings.Count(outputs["page"], "</script>"); got != 2 || strings.Contains(outputs["page"], "<!--") {
		t.Errorf("the page has markup from the log")
	}
	if strings.Contains(outputs[report.SARIF], "[a](b)") || strings.Contains(outputs[report.SARIF], " {0} ") {
		t.Errorf("SARIF has a link or a placeholder from the log")
	}
	var parsed struct{ Violations []struct{ Group string } }
	if err := json.Unmarshal([]byte(outputs[report.JSON]), &parsed); err != nil || parsed.Violations[0].Group != hostile {
		t.Errorf("JSON does not give the text back: %v", err)
	}
	if err := xml.Unmarshal([]byte(outputs[report.JUnit]), new(struct{})); err != nil {
		t.Errorf("JUnit: %v", err)
	}
}

func TestNothingCheckedIsAFailureInEveryFormat(t *testing.T) {
	for format, want := range map[report.Format]string{
		report.Text: "error: there are no steps", report.JSON: `"verdict":"error"`, report.JUnit: `errors="1"`,
		report.SARIF: `"executionSuccessful": false`, report.GitHub: "::error title=",
	} {
		for _, runs := range [][]report.Run{nil, {{Result: &checker.Result{}}}} {
			if got := write(t, format, runs...); !strings.Contains(got, want) || report.VerdictOf(runs...) != report.Error {
				t.Errorf("%s lacks %s:\n%s", format, want, got)
			}
		}
	}
}

func TestEveryFormatHasTheCaveats(t *testing.T) {
	const caveat = "groups 3 and 7 fail"
	result := &checker.Result{Files: []string{"log"}, Steps: 1, Caveats: []string{caveat}}
	for _, format := range report.Formats() {
		if got := write(t, format, report.Run{Result: result}); !strings.Contains(got, caveat) {
			t.Errorf("%s lacks the caveat:\n%s", format, got)
		}
	}
}

func TestThePageStaysSmall(t *testing.T) {
	if os.Getenv("TRACECHECK_LONG") != "1" {
		t.Skip("the largest page takes seconds; set TRACECHECK_LONG=1 to write it")
	}
	log := hostileLog(64, 500, strings.Repeat("<", 1000))
	story, err := checker.Explain(t.Context(), checker.Options{}, checker.Focus{}, trace.Stream("log", strings.NewReader(log)))
	if err != nil {
		t.Fatal(err)
	}
	var page strings.Builder
	if err := report.WriteHTML(&page, story); err != nil || page.Len() >= 2_000_000 {
		t.Errorf("the page has %d bytes (%v)", page.Len(), err)
	}
}

func TestColourIsOnlyAdded(t *testing.T) {
	result, err := checker.Check(t.Context(), checker.Options{}, trace.File("../../fixtures/bugs/ignores-highest-vote.ndjson"))
	run := report.Run{Result: result, Err: err}
	var coloured strings.Builder
	if err := report.Write(&coloured, report.Text, report.Options{Colour: true}, run); err != nil {
		t.Fatal(err)
	}
	stripped := strings.NewReplacer("\x1b[0m", "", "\x1b[1m", "", "\x1b[2m", "", "\x1b[31m", "", "\x1b[32m", "", "\x1b[1;31m", "").Replace(coloured.String())
	if stripped == coloured.String() || stripped != write(t, report.Text, run) {
		t.Errorf("got\n%s", &coloured)
	}
}
