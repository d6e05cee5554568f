package trace_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/trace"
)

// readForModule returns the records of a log as lines, followed by its error or its warnings.
func readForModule(t testing.TB, variables, config, log string, opts trace.Options) (records, remarks string) {
	t.Helper()
	settings, err := trace.ReadConfigFor(trace.Module, "c.yaml", strings.NewReader(config))
	if err != nil {
		return "", err.Error()
	}
	settings.Spec = trace.Module
	settings.Module = &trace.ModuleSettings{Variables: strings.Fields(variables)}
	opts.Settings = settings
	reader := trace.NewSource("log", func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(log)), nil }).Open(opts)
	defer reader.Close()
	var out strings.Builder
	for {
		rec, err := reader.Next(t.Context())
		if errors.Is(err, io.EOF) {
			return strings.TrimSpace(out.String()), strings.Join(trace.Summarize(reader).Warnings, "\n")
		}
		if err != nil {
			return strings.TrimSpace(out.String()), err.Error()
		}
		if err := trace.Write(&out, *rec); err != nil {
			t.Fatal(err)
		}
	}
}

func TestModuleLines(t *testing.T) {
	const (
		same    = "the log itself"
		write   = `{"action":"Write","args":["c1",5]}`
		add     = `[{"op":"Add","path":[],"args":[1]}]`
		printed = "TLC2 Version 2\nState 1: <Initial predicate>\n/\\ x = 1\n\nState 2: <Next line 3>\n/\\ x = -2\n\n"
	)
	tests := []struct{ name, variables, config, log, want, remark string }{
		{"action", "x", "", write, same, ""},
		{"spaces", "x", "", `{"action": "Write", "args": ["c\u0031", 5.0]}`, write, ""},
		{"named arguments", "x", "", `{"action":"A","args":{"n":9007199254740993}}`, same, ""},
		{"whole and partial", "x y", "", `{"x":[1],"state":{"y":{"a":null}},"group":"g"}`, same, ""},
		{"variable called state", "state x", "", `{"state":[],"x":1}` + "\n" + `{"state":{"n1":1}}` + "\n" + `{"state":{"x":1}}`, same, ""},
		{"variables called time and group", "time group", "", `{"time":5,"group":[1]}`, same, ""},
		{"variable called log", "log", "", `{"log":"abc"}`, same, ""},
		{"records with an op", "x", "", `{"x":[{"op":"put"}]}`, same, ""},
		{"updates", "x clock", "", `{"clock":7,"event":"A","event_args":[1],"x":` + add + `}`,
			`{"event":"A","event_args":[1],"x":` + add + `,"time":"1970-01-01T00:00:07Z"}`, ""},
		{"whole value beside an event", "x", "", `{"event":"A","x":1}`, `{"event":"A","event_args":[]}`, `the variable "x" is ignored`},
		{"misspelt variable", "count", "", `{"action":"A","Count":1}`, `{"action":"A"}`, `did you mean the variable "count"`},
		{"unknown variable", "count", "", `{"state":{"cuont":1}}`, "", `did you mean "count"`},
		{"variable twice", "x", "", `{"x":1,"x":2}`, "", "twice"},
		{"key twice in an argument", "x", "", `{"action":"A","args":[{"a":1,"a":2}]}`, "", "twice"},
		{"bad number", "x", "", `{"action":"A","args":[01]}`, "", "broken JSON"},
		{"bad args", "x", "", `{"action":"A","args":1}`, "", "must be an array"},
		{"header", "x", "", `{"spec":"raft"}`, "", "header is skipped"},
		{"prefix", "x", "", "up\nINFO " + write, write, ""},
		{"torn after a prefix", "x", "", "up\nINFO {\"x\":[1,\n" + write, "", "log:2: broken JSON"},
		{"end of a step", "x", "", write + "\n\"c1\",5]}", write, "log:2: broken JSON"},
		{"Docker", "log time", "", `{"log":"{\"log\":[1]}\n","stream":"stdout"}`, `{"log":[1]}`, ""},
		{"CSV", "x log", "", "action,args,x,log\nA,\"[1,2]\",True,\n,,7.0,a", `{"action":"A","args":[1,2],"x":true}` + "\n" + `{"x":7,"log":"a"}`, ""},
		{"script", "x", `jq: 'inputs | fromjson | {action: "A", x: .n}'`, `{"n":1}`, `{"action":"A","x":1}`, ""},
		{"map", "x", "map: [{action: {from: op}, args: [who, null], state: {x: n}}]", `{"op":"A","who":"c","n":1}`,
			`{"action":"A","args":["c",null],"state":{"x":1}}`, ""},
		{"map of text", "x", `map: [{match: 'set (?P<v>\w+)', action: Commit, args: {on: v}}]`, "set true", `{"action":"Commit","args":{"on":true}}`, ""},
		{"map with a missing field", "x", "map: [{when: {m: a}, action: A, args: [who]}]", `{"m":"a"}`, "", "read from who by map rule 1) is missing"},
		{"map with a built-in key", "x", "map: [{action: A, ballot: n}]", "", "", "not a known key"},
		{"ITF", "x", "", `{"vars":["x"],"states":[{"#meta":{},"m::x":{"#set":[1]}}]}`, `{"x":{"#set":[1]}}`, ""},
		{"TLC's dump", "state", "", `{"state":[[1,{"state":"a"}]],"action":[]}`, `{"state":"a"}`, ""},
		{"printed values", "x", "", "State 1: <Init>\nx = [ a |-> <<1..2, TRUE>>,\n  b |-> (p :> \"q\\\"\" @@ 2 :> {}) ]",
			`{"x":{"a":[{"#set":[1,2]},true],"b":{"#map":[["p","q\""],[2,{"#set":[]}]]}}}`, ""},
		{"printed loop", "x", "", printed + "Back to state 1: <Next>", "{\"x\":1}\n{\"x\":-2}\n{\"x\":1}", ""},
		{"printed stuttering", "x", "", printed + "State 3: Stuttering", "{\"x\":1}\n{\"x\":-2}", ""},
		{"printed gap", "x", "", printed + "State 4: <Next>\nx = 1", "{\"x\":1}\n{\"x\":-2}", "state 3 is missing"},
		{"printed and cut off", "x", "", "State 1: <Init>\nx = {1,", "", "log:2 (state 1): expected an expression, but the state ends; it may be cut off"},
		{"printed with -tool", "x", "", "@!@!@STARTMSG 2217:4 @!@!@\n1: <Init>\nx = 1\n@!@!@ENDMSG 2217 @!@!@\n1: Back to state: <Next>", "{\"x\":1}\n{\"x\":1}", ""},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			if test.want == same {
				test.want = test.log
			}
			got, remarks := readForModule(t, test.variables, test.config, test.log+"\n", trace.Options{})
			if got != test.want || !strings.Contains(remarks, test.remark) || test.remark == "" && remarks != "" {
				t.Fatalf("got %s\n%s\nwant %s\n%s", got, remarks, test.want, test.remark)
			}
			reversed, _ := readForModule(t, test.variables, "", got+"\n", trace.Options{Reverse: true})
			lines := strings.Split(reversed, "\n")
			slices.Reverse(lines)
			if again := strings.Join(lines, "\n"); again != got {
				t.Errorf("read back as %s", again)
			}
		})
	}
}

// A space after the brace makes a line have its fields picked.
func TestModuleLinesAreReadTheSameUnpicked(t *testing.T) {
	actions := []string{`"A"`, `""`, `" A"`, `"A\n"`, `"é"`, `"output","Output":"up"`, `1`, `null`}
	args := []string{``, `1`, `-0`, `1.0`, `01`, `"a", null`, `[1,[]],true`, `{"b":1,"a":2}`, `{"a":1,"a":1}`, `"\u0061"`, `1,`}
	for _, action := range actions {
		for _, arg := range args {
			for _, format := range []string{`"action":%s,"args":[%s]}`, `"action": %s, "args": [%s]}`, `"action":%s,"args":[%s],"x":1}`} {
				members := fmt.Sprintf(format, action, arg) + "\n"
				fast, fastRemarks := readForModule(t, "x", "", "{"+members, trace.Options{})
				plain, plainRemarks := readForModule(t, "x", "", "{ "+members, trace.Options{})
				if fast != plain || (fastRemarks == "") != (plainRemarks == "") {
					t.Errorf("{%s gave %s %s, but the plain path %s %s", members, fast, fastRemarks, plain, plainRemarks)
				}
			}
		}
	}
}

func TestModulePathsStartFromTheConfigFile(t *testing.T) {
	s, err := trace.ReadConfig("d/c.yaml", strings.NewReader("{spec: A.tla, cfg: B.cfg, lib: [l], silent: [X, Y]}"))
	if err != nil {
		t.Fatal(err)
	}
	m := s.Module
	got := strings.Join(slices.Concat([]string{string(s.Spec), m.Path, m.Config}, m.Libraries, m.Silent), " ")
	if want := "module d/A.tla d/B.cfg d/l X Y"; strings.ReplaceAll(got, `\`, "/") != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func BenchmarkModuleActions(b *testing.B) {
	const lines = 200_000
	log := strings.Repeat(`{"action":"Write","args":["c1",5]}`+"\n", lines)
	source := trace.NewSource("log", func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(log)), nil })
	for b.Loop() {
		reader := source.Open(trace.Options{Settings: trace.Settings{Spec: trace.Module}})
		for range lines {
			if _, err := reader.Next(b.Context()); err != nil {
				b.Fatal(err)
			}
		}
		reader.Close()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*lines), "ns/line")
}

func TestSharedStepsAreThoseOfTheirLines(t *testing.T) {
	var log strings.Builder
	for i := range 3000 { // more than can be kept, so that some take each other's places
		fmt.Fprintf(&log, `{"action":"A%d","args":[%d]}`+"\n", i%2, i*i%601)
		fmt.Fprintf(&log, `{"action":"B","group":"g%d"}`+"\n", i%3)
	}
	shared, sharedRemarks := readForModule(t, "x", "", log.String(), trace.Options{ShareSteps: true})
	own, ownRemarks := readForModule(t, "x", "", log.String(), trace.Options{})
	if shared != own || sharedRemarks != ownRemarks {
		t.Errorf("shared steps gave\n%s %s\nbut the others\n%s %s", shared, sharedRemarks, own, ownRemarks)
	}
}
