package trace_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/trace"
)

const formsMap = `
map:
  - {when: {msg: accepted}, action: Vote, acceptor: node, ballot: n, value: cmd}
  - {match: '(?P<node>\w+) voted in (?P<n>\d+) for <(?P<cmd>[^>]*)>$', action: Vote, acceptor: node, ballot: n, value: cmd}
`

// A logForm is a way to log a vote. Its format takes an acceptor, a ballot and a value.
type logForm struct {
	name, format string
	mapped       bool
	telling      string // a line cut after this shows that it was a step
}

var logForms = []logForm{
	{"native", `{"action":"Vote","acceptor":%q,"ballot":%d,"value":%q}`, false, `{"`},
	{"native with a map", `{"action":"Vote","acceptor":%q,"ballot":%d,"value":%q}`, true, `{"`},
	{"native after a prefix", `10:00:00 INFO {"action":"Vote","acceptor":%q,"ballot":%d,"value":%q}`, false, `{"`},
	{"mapped JSON", `{"msg":"accepted","node":%q,"n":%d,"cmd":%q}`, true, `{"`},
	{"mapped JSON after a prefix", `Mar  1 10:00:00 h p: {"level":"info","msg":"accepted","node":%q,"n":%d,"cmd":%q}`, true, `{"`},
	{"logfmt", `level=info msg=accepted node=%s n=%d cmd=%q`, true, `msg=`},
	{"text", `[INFO] %s voted in %d for <%s>`, true, `voted in 1`},
}

var noise = []string{
	"starting", "[WARN] slow disk", "{1 a1 0xc000012345}", "{'peer': 'a2', 'up': True}", "{a1=up, a2=down}", `{"a1", "a2"}`,
	`{"msg":"up","node":"a1"}`, `INFO {"msg":"sent","node":"a1","n":3}`, "level=info msg=sent node=a1 n=3 cmd=x", "a1 voted in favour",
}

func withMap(t testing.TB, config string) trace.Options {
	t.Helper()
	settings, err := trace.ReadConfig("map.yaml", strings.NewReader(config))
	if err != nil {
		t.Fatal(err)
	}
	return trace.Options{Settings: settings, Times: trace.IgnoreTimes}
}

// votes returns the lines of a random run, and the steps that they stand for.
func (f logForm) votes(random *rand.Rand) (lines, steps []string) {
	for range 1 + random.IntN(8) {
		acceptor, ballot := fmt.Sprint("a", random.IntN(3)), 10+random.IntN(10)
		value := []string{"x", "set k 1", "007", "f(a, b)", "[1 2", "k=v", "é€"}[random.IntN(7)]
		if random.IntN(30) == 0 {
			value = strings.Repeat("v", 90)
		}
		lines = append(lines, fmt.Sprintf(f.format, acceptor, ballot, value))
		steps = append(steps, fmt.Sprintf(`{"action":"VoteFor","acceptor":%q,"ballot":%d,"value":%q}`, acceptor, ballot, value))
	}
	return lines, steps
}

func quoted(text string) string {
	data, _ := json.Marshal(text) // a string always can be
	return string(data)
}

func splitAtRandom(random *rand.Rand, line string) (pieces []string) {
	runes := []rune(line)
	for len(runes) > 0 && random.IntN(2) == 0 {
		n := random.IntN(len(runes))
		pieces = append(pieces, string(runes[:n]))
		runes = runes[n:]
	}
	return append(pieces, string(runes))
}

// wrappings turn a line of the program into lines of the file.
var wrappings = map[string]func(random *rand.Rand, line string) string{
	"bare": func(_ *rand.Rand, line string) string { return line + "\n" },
	"CRI": func(random *rand.Rand, line string) (out string) {
		pieces := splitAtRandom(random, line)
		for _, piece := range pieces[:len(pieces)-1] {
			out += "2026-03-01T10:00:00Z stdout P " + piece + "\n2026-03-01T10:00:00Z stderr F between pieces\n"
		}
		return out + "2026-03-01T10:00:00Z stdout F " + pieces[len(pieces)-1] + "\n"
	},
	"Docker": func(random *rand.Rand, line string) string {
		piece := func(text string) string { return `{"log":` + quoted(text) + `,"stream":"stdout"}` + "\n" }
		if random.IntN(20) > 0 {
			return piece(line + "\n")
		}
		line = strings.Repeat(" ", 16<<10-5) + line
		return piece(line[:16<<10]) + piece(line[16<<10:]+"\n")
	},
	"Fluent Bit": func(random *rand.Rand, line string) (out string) {
		pieces := splitAtRandom(random, line)
		for _, piece := range pieces[:len(pieces)-1] {
			out += `{"stream":"stdout","_p":"P","log":` + quoted(piece) + "}\n"
		}
		return out + `{"stream":"stdout","_p":"F","log":` + quoted(pieces[len(pieces)-1]) + "}\n"
	},
	"a shipper that drops newlines": func(_ *rand.Rand, line string) string {
		return `{"stream":"stdout","log":` + quoted(line) + "}\n"
	},
	"CRI in a shipper": func(_ *rand.Rand, line string) string {
		return `{"log":` + quoted("2026-03-01T10:00:00Z stdout F "+line) + "}\n"
	},
}

// ship colours and wraps lines, with noise between them.
func ship(random *rand.Rand, wrap func(*rand.Rand, string) string, lines []string) string {
	var log strings.Builder
	log.WriteString(wrap(random, "banner"))
	for _, line := range lines {
		if random.IntN(4) == 0 {
			line = "\x1b[32m" + line + "\x1b[0m"
		}
		log.WriteString(wrap(random, line))
		for random.IntN(3) == 0 {
			log.WriteString(wrap(random, noise[random.IntN(len(noise))]))
		}
	}
	return log.String()
}

// outcome returns the steps of a log, and its warnings and error.
func outcome(opts trace.Options, log string) (steps, complaints []string) {
	for line := range strings.SplitSeq(read(opts, strings.NewReader(log)), "\n") {
		first, rest, _ := strings.Cut(line, " ")
		switch {
		case strings.HasPrefix(first, "n1.log"):
			complaints = append(complaints, line)
		case strings.HasPrefix(rest, "{"):
			steps = append(steps, rest)
		}
	}
	return steps, complaints
}

// longRun reports whether the slow cases and the further seeds are wanted.
func longRun() bool { return os.Getenv("TRACECHECK_LONG") == "1" }

// forEachRoute calls test with seeded runs in each form and each wrapping.
func forEachRoute(t *testing.T, test func(t *testing.T, random *rand.Rand, f logForm, opts trace.Options, wrap func(*rand.Rand, string) string)) {
	seeds := uint64(3)
	if longRun() {
		seeds = 8
	}
	for _, f := range logForms {
		opts := trace.Options{Times: trace.IgnoreTimes}
		if f.mapped {
			opts = withMap(t, formsMap)
		}
		for name, wrap := range wrappings {
			t.Run(f.name+"/"+name, func(t *testing.T) {
				for seed := range seeds {
					test(t, rand.New(rand.NewPCG(seed, uint64(len(name+f.name)))), f, opts, wrap)
				}
			})
		}
	}
}

func TestShippingChangesNoStep(t *testing.T) {
	forEachRoute(t, func(t *testing.T, random *rand.Rand, f logForm, opts trace.Options, wrap func(*rand.Rand, string) string) {
		lines, want := f.votes(random)
		if len(lines) > 1 && strings.HasSuffix(f.format, "}") && random.IntN(2) == 0 { // a newline is lost
			lines = slices.Replace(lines, 0, 2, lines[0]+lines[1])
		}
		log := ship(random, wrap, lines)
		if got, complaints := outcome(opts, log); !slices.Equal(got, want) || complaints != nil {
			t.Fatalf("%s\n got %q %q\nwant %q", strings.ReplaceAll(log, "  ", ""), got, complaints, want)
		}
	})
}

func TestDamageIsNeverSilent(t *testing.T) {
	t.Parallel()
	forEachRoute(t, func(t *testing.T, random *rand.Rand, f logForm, opts trace.Options, wrap func(*rand.Rand, string) string) {
		lines, want := f.votes(random)
		i := random.IntN(len(lines))
		line := lines[i]
		from := strings.Index(line, f.telling) + len(f.telling)
		start := strings.ToValidUTF8(line[:from+random.IntN(len(line)-from)], "")
		start = strings.TrimSuffix(start, "cmd=") // that would be a whole line, with an empty value
		zeros := strings.Repeat("\x00", 16+random.IntN(50))
		damages := []string{start, start + zeros, start + zeros + line, zeros, zeros + line}
		if f.name != "text" { // a pattern that is not anchored cannot tell
			damages = append(damages, start+" "+line)
		}
		for _, lines[i] = range damages {
			log := ship(random, wrap, lines)
			if got, complaints := outcome(opts, log); !slices.Equal(got, want) && complaints == nil {
				t.Fatalf("%q\n got %q\nwant %q", lines[i], got, want)
			}
		}
	})
}

func TestLinesUnderAMap(t *testing.T) {
	opts := withMap(t, formsMap+`
  - {match: 'promised (?P<n>\d+)', action: Promise, acceptor: pod.name, ballot: n}
  - {match: 'raised (?P<node>\w+) to (?P<n>\d+)', action: Promise, acceptor: node, ballot: n}
  - {match: '\tlearned\t', action: Learn, value: cmd}
  - {when: {msg: up}, skip: true}`)
	logfmt := func(value string) string { return "msg=accepted node=a n=1 cmd=" + value + "\n" }
	voted := func(value string) string {
		return `{"action":"VoteFor","acceptor":"a","ballot":1,"value":` + quoted(value) + "}"
	}
	for _, c := range []struct {
		log       string
		steps     []string
		complaint string
	}{
		{logfmt(`[{"k":"x"}]`), []string{voted(`[{"k":"x"}]`)}, ""},
		{logfmt(`{"k":"} x"}`), []string{voted(`{"k":"} x"}`)}, ""},
		{logfmt(`Put(op=set, n=2)`), []string{voted(`Put(op=set, n=2)`)}, ""},
		{logfmt(`Put { key: 1 }`), []string{voted(`Put { key: 1 }`)}, ""},
		{logfmt(`'set x'`), []string{voted(`'set x'`)}, ""},
		{`note="oops ` + logfmt("x"), []string{voted("x")}, ""},
		{logfmt(`007`), []string{voted(`007`)}, ""},
		{logfmt(`x (3ms)`), []string{voted(`x`)}, ""},
		{logfmt(`set x`), nil, "is followed by words"},
		{logfmt(`Put(op=set,`), nil, "never closes"},
		{logfmt("ab\x00\x00\x00"), nil, "NUL bytes"},
		{logfmt(`"\ufffd"`), []string{voted("\ufffd")}, "U+FFFD"},
		{"msg=sent" + logfmt("x"), nil, "cut off or torn"},
		{`{"log":"wal","msg":"accepted","node":"a","n":1,"cmd":"x"}`, []string{voted("x")}, ""},
		{`{"pod":{"name":"a"},"log":"promised 1\n"}`, []string{promise}, ""},
		{`{"log":"wal","text":"raised a to 1"}`, []string{promise}, ""},
		{"09:59 raised a to 1 10:00 raised a to 1\n", []string{promise, promise}, ""},
		{"raised a to 1 (had raised a to 0)\n", []string{promise}, "in two places"},
		{"I\tsent\t" + `{"cmd":1}` + "I\tlearned\t" + `{"cmd":2}` + "\n", []string{`{"action":"Learn","value":2}`}, ""},
		{"up\n" + `epted","node":"a","n":1,"cmd":"x"}` + "\n", nil, "broken JSON"},
		{`INFO {"msg":"sent","node":"a","n":1,"cmd":"x` + "\n", nil, ""},
	} {
		steps, complaints := outcome(opts, c.log)
		if !slices.Equal(steps, c.steps) || !strings.Contains(strings.Join(complaints, "\n"), c.complaint) || c.complaint == "" && complaints != nil {
			t.Errorf("%q:\n got %q %q\nwant %q %q", c.log, steps, complaints, c.steps, c.complaint)
		}
	}
	opts.Strict = true
	readCase{"a skip rule under --strict", "msg=up\n", "skipped 1 [up]..."}.run(t, opts)
	readCase{"no rule under --strict", "msg=up\nmsg=down\n", "skipped 1 [up]\nn1.log:2: the line..."}.run(t, opts)
}

func TestEachLineHasItsWrappersTime(t *testing.T) {
	var log, want strings.Builder
	for i := range 59 { // enough to teach a layout
		time := fmt.Sprintf("2026-03-01T10:00:%02dZ", i)
		fmt.Fprintf(&log, `{"log":%q,"stream":"stdout","time":%q}`+"\n", `{"time":null,`+promise[1:]+"\n", time)
		fmt.Fprintf(&want, `%d %s,"time":%q}`+"\n", i+1, promise[:len(promise)-1], time)
	}
	readCase{"Docker", log.String(), strings.TrimSpace(want.String())}.run(t, trace.Options{})
}

func TestDockerSplitsACharacter(t *testing.T) {
	split := func(start, end string) string {
		start += strings.Repeat("x", 16<<10-1-len(start)) + "\ufffd"
		return `{"log":` + quoted(start) + `,"stream":"stdout"}` + "\n" + `{"log":` + quoted("\ufffd"+end+"\n") + `,"stream":"stdout"}` + "\n"
	}
	readCase{"in the value", split(vote[:len(vote)-2], `"}`), "n1.log:1: the container runtime split this line inside a character..."}.run(t, trace.Options{})
	readCase{"in another field", split(`{"note":"`, `",`+vote[1:]), "1 " + vote}.run(t, trace.Options{})
}

func TestITFLoop(t *testing.T) {
	const states = `{"vars":["maxBal"],"states":[{"maxBal":{"a":1}},{"maxBal":{"a":2}}],"loop":`
	const both = `1 (state 0) {"maxBal":{"a":1}}` + "\n" + `1 (state 1) {"maxBal":{"a":2}}` + "\n"
	readCase{"back to the start", states + "0}", both + `1 (state 0) {"maxBal":{"a":1}}`}.run(t, trace.Options{})
	readCase{"to no state", states + "2}", both + `n1.log:1: "loop" is 2...`}.run(t, trace.Options{})
}

func TestFileNames(t *testing.T) {
	settings := withMap(t, "map: [{action: Promise, acceptor: $file, ballot: n}]").Settings
	for files, collide := range map[string]bool{
		"n1/paxos.log n2/paxos.log":                   true,
		"paxos.a.log paxos.b.log":                     true,
		"n1/app.log n1/gc.log n2/app.log n2/gc.log":   true,
		"n1.log n1.log.1 old/n1.log-20260301.gz":      false,
		"mon/n1.log mon/n2.log tue/n1.log tue/n2.log": false,
	} {
		if err := settings.CheckFileNames(strings.Fields(files)); (err != nil) != collide {
			t.Errorf("%s: %v", files, err)
		}
	}
	settings.Acceptors = []string{"east"}
	if err := settings.CheckFileNames([]string{"mon/east.log", "tue/east.log"}); err != nil {
		t.Error(err)
	}
}
