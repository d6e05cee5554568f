package trace_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/trace"
)

func TestRecorderWritesVotesVotersAndLeaders(t *testing.T) {
	var log strings.Builder
	rec := trace.NewRecorder(&log, trace.Settings{})
	rec.TermAndVote("a", 2, "")
	rec.TermAndVote("a", 2, "b")
	rec.Lead("b", 2)
	rec.AppendChange("b", 5, 2, "x", []string{"b", "c"}, []string{"a", "b"})
	rec.AppendChange("b", 6, 2, "y", nil, nil)
	rec.SnapshotWithVoters("c", 9, 2, []string{"b", "c"}, nil)
	if err := rec.Err(); err != nil {
		t.Fatal(err)
	}
	const want = `{"action":"Term","acceptor":"a","term":2,"vote":null}
{"action":"Term","acceptor":"a","term":2,"vote":"b"}
{"action":"Lead","acceptor":"b","term":2}
{"action":"Append","acceptor":"b","index":5,"term":2,"value":"x","voters":["b","c"],"outgoing":["a","b"]}
{"action":"Append","acceptor":"b","index":6,"term":2,"value":"y","voters":"unknown"}
{"action":"Snapshot","acceptor":"c","index":9,"term":2,"voters":["b","c"]}
`
	if got := withoutTimes(log.String()); got != want {
		t.Errorf("got:\n%swant:\n%s", got, want)
	}
}

func TestRecorderWritesChecksumsAndWipes(t *testing.T) {
	var log strings.Builder
	rec := trace.NewRecorder(&log, trace.Settings{})
	rec.Checksum("a", 7, "9f2c")
	rec.Checksum("b", 0, 17)
	rec.Wipe("c")
	if err := rec.Err(); err != nil {
		t.Fatal(err)
	}
	const want = `{"action":"Checksum","acceptor":"a","index":7,"value":"9f2c"}
{"action":"Checksum","acceptor":"b","index":0,"value":17}
{"action":"Wipe","acceptor":"c"}
`
	if got := withoutTimes(log.String()); got != want {
		t.Errorf("got:\n%swant:\n%s", got, want)
	}
}

func withoutTimes(log string) string {
	return regexp.MustCompile(`,"time":"[^"]*"|"time":"[^"]*",`).ReplaceAllString(log, "")
}
