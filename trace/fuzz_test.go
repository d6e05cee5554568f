package trace_test

import (
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/trace"
)

// FuzzReader holds that no input makes a reader panic or hang, and that a log is
// read the same whether or not the lines before it have taught a layout.
func FuzzReader(f *testing.F) {
	for _, seed := range []string{
		vote, promise, "[" + promise + "]", gzipped(vote), zstdded(vote), "2026-03-01T10:00:00Z stdout P " + vote, `{"log":"{}\n","stream":"x"}`,
		`{"action":"Vote","acceptor":"a","ballot":1,"value":"x","instance":7}`, `{"action":"Vote","acceptor":"a","ballot":1,"ballot":2,"value":"x"}`,
		`{"acceptors":["a"],"quorums":[["a"]],"map":[{"maxBal":"x"}]}`, `{"votes":{"a":[[1,2]]},"maxBal":{"a":1}}`, `{"acceptor":1,"maxBal":[1,"a"],"maxVBal":null}`,
		`{"msg":"promised","ok":true,"node":{"id":3},"pn":[1,"x"]}`, `msg=accepted slot=1 n=2 cmd="x"`, "slot 4 at 9 voted 8 00ff",
		`{"action":"Append","acceptor":1,"index":1,"term":1,"value":1e9}`, `{"states":{"p":"working"},"pset":[0]}`,
	} {
		for dialect := range uint8(5) {
			f.Add(seed, dialect)
		}
	}
	for _, c := range toolTraces {
		f.Add(c.log, uint8(0))
	}
	dialects := []trace.Options{{}, mapped(f), {Settings: trace.Settings{Spec: trace.Raft}}, {Settings: trace.Settings{Spec: trace.BinaryConsensus}}, {Settings: trace.Settings{Spec: trace.Consensus}}}

	// A line takes the fast path only if the layout has all of its keys. The
	// lesson has those of the seeds' steps, but is no step itself.
	const lesson = `{"action":"x","acceptor":"a","ballot":1,"value":"v","instance":1,"index":1,"term":1,"msg":"m","ok":true,"node":{"id":1},"pn":[1]}` + "\n"
	const lessons = 20
	f.Fuzz(func(t *testing.T, log string, dialect uint8) {
		opts := dialects[int(dialect)%len(dialects)]
		read(opts, strings.NewReader(log))

		records := func(before string) (lines []string) {
			for line := range strings.Lines(read(opts, strings.NewReader(strings.Repeat(before, lessons)+log)) + "\n") {
				isRecord := line[0] >= '0' && line[0] <= '9'
				isComplaint := strings.HasPrefix(line, "n1.log") && !strings.Contains(line, "has the fields of a step") // as the lesson has
				if isRecord || isComplaint {
					lines = append(lines, line)
				}
			}
			return lines
		}
		if taught, untaught := records(lesson), records("banner\n"); strings.Join(taught, "") != strings.Join(untaught, "") {
			t.Errorf("with a layout: %q\nwithout: %q", taught, untaught)
		}
	})
}

func FuzzConfig(f *testing.F) {
	f.Add(testMap)
	f.Add("membership:\n- &m {from: 0, acceptors: [a], phase1: a+b}\n- {<<: *m, from: 9}\nnoBallot: [0, 0]\nvalues: [1.0]")
	f.Fuzz(func(t *testing.T, config string) {
		settings, err := trace.ReadConfig("c", strings.NewReader(config))
		if err != nil {
			return
		}
		header, err := trace.Record{Action: trace.Header, Settings: &settings}.MarshalJSON()
		if err != nil {
			t.Fatal(err)
		}
		if _, err := trace.ReadConfig("c", strings.NewReader(string(header))); err != nil {
			t.Errorf("%s does not read back: %v", header, err)
		}
	})
}
