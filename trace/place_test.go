package trace_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

func TestPlaces(t *testing.T) {
	const (
		same     = "the log itself"
		all      = `{"action":"A","node":"n","vclock":{"n":1},"start":1,"end":2}`
		causal   = "order: causal\n"
		interval = "order: interval\n"
		bare     = `{"action":"A"}`
	)
	tests := []struct{ name, variables, config, log, want, remark string }{
		{"no order", "x", "", all, bare, ""},
		{"file", "x", "order: file", `{"action":"A","vclock":1,"start":"x","start":{}}`, bare, ""},
		{"any", "x", "order: any", all, `{"action":"A","node":"n"}`, ""},
		{"odd node", "x", "order: any", `{"action":"A","node":{"id":1}}`, `{"action":"A","node":"{\"id\":1}"}`, ""},
		{"causal", "x", causal, all, `{"action":"A","node":"n","vclock":{"n":1}}`, ""},
		{"interval", "x", interval, all, `{"action":"A","node":"n","start":1,"end":2}`, ""},
		{"array as a clock", "x", causal, `{"x":1,"node":7,"vclock":[3,0]}`, `{"x":1,"node":"7","vclock":{"0":3,"1":0}}`, ""},
		{"clock in a string", "x", causal, `{"x":1,"vclock":"{\"a\": 2}"}`, `{"x":1,"vclock":{"a":2}}`, ""},
		{"no clock", "x", causal, bare, "", `log:1: "vclock" is missing`},
		{"number as a clock", "x", causal, `{"action":"A","vclock":3}`, "", "a count for each node"},
		{"negative count", "x", causal, `{"action":"A","vclock":{"a":-1}}`, "", `has a count for "a" that`},
		{"count twice", "x", causal, `{"action":"A","vclock":{"a":1,"a":2}}`, "", "twice"},
		{"no start", "x", interval, `{"action":"A","end":1}`, "", `log:1: "start" is missing`},
		{"no end", "x", interval, `{"action":"A","start":-4,"end":null}`, `{"action":"A","start":-4}`, ""},
		{"end below start", "x", interval, `{"action":"A","start":5,"end":4}`, "", `log:1: "end" is 4, which is below the start, 5`},
		{"start twice", "x", interval, `{"action":"A","start":5,"start":4}`, "", "twice"},
		{"word as a start", "x", interval, `{"action":"A","start":"soon"}`, "", "a number, or a time"},
		{"large numbers", "x", interval, `{"action":"A","start":9007199254740993,"end":9223372036854775806}`, same, ""},
		{"times", "x", interval, `{"action":"A","start":"1970-01-01T01:00:01.5+01:00"}`, `{"action":"A","start":1500000000}`, ""},
		{"variables", "node start", interval, `{"node":1,"start":2,"@node":"n","@start":3,"end":4}`, same, ""},
		{"variable alone", "start", interval, `{"action":"A","start":2}`, "", `"start" itself is a variable`},
		{"state of a tool", "x", interval, "State 1: <Init>\nx = 1", "", `"start" is missing`},
		{"CSV", "x", interval, "action,node,start,end\nA,n,1,2\nA,n,3,", `{"action":"A","node":"n","start":1,"end":2}` + "\n" + `{"action":"A","node":"n","start":3}`, ""},
		{"script", "x", causal + `jq: 'inputs | {action: "A", vclock: [tonumber]}'`, "4", `{"action":"A","vclock":{"0":4}}`, ""},
		{"map", "x", interval + "map: [{action: {from: op}, node: $file, start: t.0, end: t.1}]", `{"op":"A","t":[1]}`, `{"action":"A","node":"log","start":1}`, ""},
		{"map without entries", "x", interval + "map: [{action: {from: op}}]", "op=A node=n start=1 end=2", `{"action":"A","node":"n","start":1,"end":2}`, ""},
		{"map of a clock", "x", causal + `map: [{match: '^(?P<n>\w+) (?P<c>\[.*\])$', action: A, node: n, vclock: c}]`, "n [1, 2]", `{"action":"A","node":"n","vclock":{"0":1,"1":2}}`, ""},
		{"map under another order", "x", "map: [{action: {from: op}, node: n, start: t}]", `{"op":"A"}`, bare, ""},
		{"map with a missing start", "x", interval + "map: [{action: {from: op}, start: t}]", `{"op":"A"}`, "", `"start" (read from t by map rule 1) is missing`},
		{"map with a missing node", "x", "order: any\nmap: [{action: {from: op}, node: n}]", `{"op":"A"}`, "", `"node" (read from n by map rule 1) is missing`},
		{"map with a misspelt group", "x", `map: [{match: '^(?P<e>\d+)$', action: A, end: ee}]`, "1", "", "no group of the pattern"},
		{"where in a log", "x", "", `{"action":"A","where":"FALSE"}`, bare, ""},
		{"where that is no text", "x", "map: [{action: {from: op}, where: 1}]", "", "", "a condition in TLA+"},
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
			order, _, _ := strings.Cut(test.config, "\n")
			if !strings.HasPrefix(order, "order") {
				return
			}
			packed, _ := readForModule(t, test.variables, order, got+"\n", trace.Options{Reverse: true})
			lines := strings.Split(packed, "\n")
			slices.Reverse(lines)
			if again := strings.Join(lines, "\n"); again != got {
				t.Errorf("read back as %s", again)
			}
		})
	}
}

func TestAClockKeepsEveryDigitOfAStart(t *testing.T) {
	tests := []struct{ name, starts, want, remark string }{
		{"fractions", `-0.5 1.25 "1.5" 2 3e0`, "-50 125 150 200 300", ""},
		{"nanoseconds of a date", "1700000000.000000001 1700000000.000000002", "1700000000000000001 1700000000000000002", ""},
		{"counts across units of time", "9000000000 10000000000", "9000000000 10000000000", ""},
		{"huge", "1e20 2e20", "1000000000000000000 2000000000000000000", ""},
		{"too many digits", "100000000000000000001", "1000000000000000000", "rounded"},
		{"numbers and times", `1 "1970-01-01T00:00:01Z"`, "1 1000000000", "cannot be compared"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			lines := func(starts string) (log string) {
				for start := range strings.FieldsSeq(starts) {
					log += `{"action":"A","start":` + start + "}\n"
				}
				return log
			}
			var got, remarks string
			clock := new(trace.Clock)
			for again := true; again; {
				got, remarks = readForModule(t, "x", "order: interval", lines(test.starts), trace.Options{Clock: clock})
				var err error
				if again, err = clock.Settle(); err != nil {
					remarks = err.Error()
				}
			}
			if got+"\n" != lines(test.want) || !strings.Contains(remarks, test.remark) || test.remark == "" && remarks != "" {
				t.Errorf("got %s\n%s\nwant the starts %s\n%s", got, remarks, test.want, test.remark)
			}
		})
	}
}

// A space after the brace makes a line have its fields picked.
func TestPlacesAreReadTheSameUnpicked(t *testing.T) {
	members := []string{
		`"action":"A"`, `"action": "B", "args": [1, "a"]`, `"args":[2]`, `"x":1`, `"time":5`, `"time":1.5`, `"time":1.`, `"time":"2026-03-01T10:00:00Z"`,
		`"group":"g"`, `"group":0`, `"node":"n"`, `"Node":1`, `"node":null`, `"vclock":{"a":1}`, `"start":3`, `"start":01`, `"start":3,"end":2`, `"end":4.5`,
		`"ts":"2026-03-01T10:00:00Z"`, `"event":"E","event_args":[1]`, `"state":{"x":1}`,
	}
	needed := map[string]string{"file": `"action":"A"`, "any": `"node":"m"`, "time": `"time":7`, "causal": `"vclock":[1]`, "interval": `"start":2`}
	for order, times := range map[string]trace.Times{"file": trace.IgnoreTimes, "any": trace.ReadTimes, "time": trace.RequireTimes, "causal": trace.IgnoreTimes, "interval": trace.ReadTimes} {
		random := rand.New(rand.NewPCG(1, uint64(len(order))))
		for _, a := range members {
			for _, b := range []string{needed[order], members[random.IntN(len(members))]} {
				for _, format := range []string{`"action":"A",%s,%s}`, `%s, %s}`} {
					line := fmt.Sprintf(format, a, b) + "\n"
					fast, fastRemarks := readForModule(t, "x", "order: "+order, "{"+line, trace.Options{Times: times})
					plain, plainRemarks := readForModule(t, "x", "order: "+order, "{ "+line, trace.Options{Times: times})
					if fast != plain || (fastRemarks == "") != (plainRemarks == "") {
						t.Errorf("under %s, {%s gave %s %s, but the plain path %s %s", order, line, fast, fastRemarks, plain, plainRemarks)
					}
				}
			}
		}
	}
}

func sourceOfText(log string) *trace.Source {
	return trace.NewSource("log", func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(log)), nil })
}

func TestAConditionGetsTheFieldsThatItNames(t *testing.T) {
	tests := []struct{ name, rule, where, line, want string }{
		{"JSON", "action: {from: op}", `Len(log') = size /\ req.n \in 1..top`, `{"op":"A","size":2,"len":9,"log":[],"req":{"n":1},"n":3,"in":4,"top":5}`, `[{size 2} {req {"n":1}} {top 5}]`},
		{"logfmt", "action: {from: op}", `ok /\ who = "n"`, `op=A ok=true who=c1 n=1`, `[{ok true} {who "c1"}]`},
		{"groups", `match: 'took (?P<n>\d+)'`, "log' = [k |-> n]", "took 7 k=1", "[{n 7}]"},
		{"arguments", "action: A, args: {client: req.who}", "client # 1", `{"req":{"who":2}}`, "[{client 2}]"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			settings, err := trace.ReadConfigFor(trace.Module, "c.yaml", strings.NewReader(fmt.Sprintf("map: [{%s, where: %q}]", test.rule, test.where)))
			if err != nil {
				t.Fatal(err)
			}
			settings.Spec = trace.Module
			settings.Module = &trace.ModuleSettings{Variables: []string{"log"}}
			reader := sourceOfText(test.line + "\n").Open(trace.Options{Settings: settings})
			defer reader.Close()
			rec, err := reader.Next(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			if where := rec.Step.Where; where.Text != test.where || fmt.Sprint(where.Fields) != test.want {
				t.Errorf("got %v, want the fields %s", where, test.want)
			}
			if err := trace.Write(io.Discard, *rec); err == nil || !strings.Contains(err.Error(), `log:1: this step has a map rule's "where"`) {
				t.Errorf("writing it gave %v", err)
			}
		})
	}
}

func TestPackKeepsPlacesAndConditions(t *testing.T) {
	step := &spec.Step{
		Node:     "n",
		Clock:    map[string]uint64{"n": 1 << 63},
		Interval: spec.Interval{Start: -5, End: 7, HasStart: true, HasEnd: true},
		Where:    &spec.Condition{Text: "x' = n", Fields: []spec.Field{{Name: "n", Value: "1"}}},
	}
	block, err := trace.Pack(nil, "log", trace.Record{Action: trace.Step, Step: step})
	if err != nil {
		t.Fatal(err)
	}
	records, err := trace.Unpack(nil, "log", block)
	if err != nil || !reflect.DeepEqual(records[0].Step, step) {
		t.Errorf("got %+v, %v", records, err)
	}
}

func BenchmarkPlaces(b *testing.B) {
	const lines = 200_000
	for order, keys := range map[trace.Order]string{
		trace.TimeOrder:     `"time":1700000000123`,
		trace.AnyOrder:      `"node":"c1"`,
		trace.CausalOrder:   `"vclock":{"c1":3,"c2":1}`,
		trace.IntervalOrder: `"node":"c1","start":1000123,"end":1000456`,
	} {
		b.Run(string(order), func(b *testing.B) {
			source := sourceOfText(strings.Repeat(`{"action":"Write","args":["c1",5],`+keys+"}\n", lines))
			for b.Loop() {
				reader := source.Open(trace.Options{Settings: trace.Settings{Spec: trace.Module, Order: order}, Clock: new(trace.Clock)})
				for range lines {
					if _, err := reader.Next(b.Context()); err != nil {
						b.Fatal(err)
					}
				}
				reader.Close()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*lines), "ns/line")
		})
	}
}
