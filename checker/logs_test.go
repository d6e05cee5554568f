package checker_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/trace"
)

// ndjson returns a log of the records, under a header if the settings name acceptors.
func ndjson(settings trace.Settings, records []trace.Record) string {
	var log strings.Builder
	if settings.Acceptors != nil {
		records = append([]trace.Record{{Action: trace.Header, Settings: &settings}}, records...)
	}
	if err := trace.Write(&log, records...); err != nil {
		panic(err)
	}
	return log.String()
}

func streams(logs ...string) (sources []*trace.Source) {
	for i, log := range logs {
		sources = append(sources, trace.Stream(fmt.Sprint("log", i), strings.NewReader(log)))
	}
	return sources
}

// check checks logs that must be readable.
func check(t *testing.T, opts checker.Options, logs ...string) *checker.Result {
	t.Helper()
	r, err := checker.Check(t.Context(), opts, streams(logs...)...)
	if err != nil {
		t.Fatalf("%v\n%s", err, strings.Join(logs, "---\n"))
	}
	return r
}

// verdict is "valid", or the position and rules of each violation.
func verdict(r *checker.Result) string {
	var parts []string
	for _, v := range r.Violations {
		parts = append(parts, fmt.Sprint(v.Position, " ", v.Rules))
	}
	if parts == nil {
		return "valid"
	}
	return strings.Join(parts, ", ")
}

// script expands a shorthand for logs. Steps are separated by semicolons, and
// each may end in more JSON members after a bar:
//
//	P a 1      a promises ballot 1
//	V a 1 x    a votes for "x" in ballot 1
//	L a x      a learns "x"
//	S a 2 1 x  a stores maxBal 2, maxVBal 1 and maxVal "x"
//	T a 1, A a 3 1 x, C a 3, N a 3 1    Raft's Term, Append, Commit and Snapshot
func script(steps string) string {
	forms := map[string]string{
		"P": `"action":"Promise","acceptor":%q,"ballot":%s`, "V": `"action":"Vote","acceptor":%q,"ballot":%s,"value":%q`,
		"L": `"action":"Learn","acceptor":%q,"value":%q`, "S": `"acceptor":%q,"maxBal":%s,"maxVBal":%s,"maxVal":%q`,
		"T": `"action":"Term","acceptor":%q,"term":%s`, "A": `"action":"Append","acceptor":%q,"index":%s,"term":%s,"value":%q`,
		"C": `"action":"Commit","acceptor":%q,"index":%s`, "N": `"action":"Snapshot","acceptor":%q,"index":%s,"term":%s`,
	}
	var log strings.Builder
	for step := range strings.SplitSeq(steps, ";") {
		step = strings.TrimSpace(step)
		if strings.HasPrefix(step, "{") {
			log.WriteString(step + "\n")
			continue
		}
		step, more, _ := strings.Cut(step, "|")
		words := strings.Fields(step)
		var args []any
		for _, word := range words[1:] {
			args = append(args, word)
		}
		log.WriteString("{" + strings.TrimSuffix(fmt.Sprintf(forms[words[0]], args...)+","+more, ",") + "}\n")
	}
	return log.String()
}

// file returns a log that can be read again. A lone stream is forgotten as it is read.
func file(name, log string) *trace.Source {
	return trace.NewSource(name, func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(log)), nil })
}

var abc = []string{"a", "b", "c"}
