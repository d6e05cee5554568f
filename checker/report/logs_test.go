package report_test

import (
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/checker/report"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
)

func runWithLogs(view *result.LogView) report.Run {
	v := &checker.Violation{Rules: []spec.Rule{spec.VoteForOneValue}, Logs: view}
	return report.Run{Result: &checker.Result{Steps: 1, Violations: []*checker.Violation{v}}}
}

func TestLogsAreDrawnSideBySide(t *testing.T) {
	run := runWithLogs(&result.LogView{
		First: 4, Index: 5, Voters: []string{"n1", "n2"},
		Rows: []result.LogRow{
			{Node: "n1", Term: "3", Cells: []result.LogCell{{Term: "1", Committed: true}, {Term: "2", Value: `"x"`, Committed: true}, {Term: "3", Change: true}}},
			{Node: "n2", Term: "2", Cells: []result.LogCell{{Unknown: true}, {Term: "2", Value: `"y"`}, {}}},
			{Node: "n3"},
		},
	})
	for format, want := range map[report.Format]string{
		report.Text: `
  index   4   >5<    6
  n1     [1]  [2a]   3+  in term 3, has "x"
  n2      ?    2b    -   in term 2, has "y"
  n3      -    -     -   not a voter
`,
		report.JSON: `{"node":"n2","term":2,"entries":[{"index":4,"unknown":true},{"index":5,"term":2,"value":"\"y\""}]}`,
	} {
		if got := write(t, format, run); !strings.Contains(got, want) {
			t.Errorf("the %s report lacks %s:\n%s", format, want, got)
		}
	}
}

func TestTextInLogsStaysText(t *testing.T) {
	run := runWithLogs(&result.LogView{
		Voters: []string{hostile}, Outgoing: []string{hostile},
		Rows: []result.LogRow{{Node: hostile, Term: hostile, Cells: []result.LogCell{{Term: hostile, Value: hostile}}}},
	})
	for _, format := range report.Formats() {
		if got := write(t, format, run); strings.ContainsAny(got, "\x1b\r\x00\u202e") {
			t.Errorf("the %s report has a control character: %q", format, got)
		}
	}
}
