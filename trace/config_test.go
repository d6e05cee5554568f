package trace_test

import (
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/trace"
)

func TestConfig(t *testing.T) {
	for _, c := range []readCase{
		{"YAML", "acceptors: [1.10, 01, no]\nfirstBallot: 18446744073709551615\nquorums: 01+no,no+1.10\nmaxSkew: 50ms",
			`{"acceptors":["01","1.10","no"],"quorums":[["01","no"],["1.10","no"]],"firstBallot":18446744073709551615,"maxSkew":"50ms"}`},
		{"JSON", "\ufeff{\n\t\"Spec\": \"Raft\", \"bootstrap\": 3\n}", `{"spec":"raft","bootstrap":3}`},
		{"anchors", "membership:\n- &m {from: 0, acceptors: [a]}\n- {<<: *m, from: 9}",
			`{"membership":[{"from":0,"acceptors":["a"]},{"from":9,"acceptors":["a"]}],"spec":"voteproof"}`},
		{"nothing", "# empty\n", `{"spec":"voteproof"}`},
		{"a typo", "spec: voting\nacceptrs: [a]", `c.yaml:2: "acceptrs" is not a known key; did you mean "acceptors"?...`},
		{"a typo in JSON", "{\n\"quorum\": 2}", `c.yaml:2: "quorum" is not a known key; did you mean "quorums"?...`},
		{"a typo in a rule", "map:\n- {action: Vote, balot: n}", `c.yaml:2: "map" rule 1: "balot" is not a known key; did you mean "ballot"?...`},
		{"no action", "map:\n- {when: {a: b}, ballot: n}", `c.yaml:2: "map" rule 1: it needs an action...`},
		{"a bad pattern", "map:\n- {match: '(', action: Vote}", `c.yaml:2: "map" rule 1: "match" is not a regular expression...`},
		{"a rule without a ballot", "map:\n- {when: {a: b}, skip: true}\n- action: Vote\n  acceptor: n", `c.yaml:3: "map" rule 2: Vote needs "ballot"; add "ballot: FIELD" to the rule...`},
		{"the same in JSON", "{\"map\": [\n\n{\"action\": \"Commit\", \"acceptor\": \"n\"}]}", `c.yaml:3: "map" rule 1: Commit needs "index"...`},
		{"a learn of nothing", "map:\n- {when: {a: b}, action: Learn}", `c.yaml:2: "map" rule 1: Learn needs "value"...`},
		{"no such group", `map: [{match: '^(?P<node>\S+) at (?P<n>\d+)$', action: Promise, acceptor: node, ballot: m}]`,
			`c.yaml:1: "map" rule 1: "ballot" is read from m, which is no group of the pattern; its groups are node, n`},
		{"a flat quorum", "quorums: [a, b]", `c.yaml:1: "quorums" is ["a","b"]; it must be majority...`},
		{"broken", "a: [\nb: }", `c.yaml:1: broken YAML...`},
		{"a list", "- a", `c.yaml:1: a config file must hold keys and values...`},
	} {
		var got string
		if s, err := trace.ReadConfig("c.yaml", strings.NewReader(c.log)); err != nil {
			got = err.Error()
		} else {
			line, _ := trace.Record{Action: trace.Header, Settings: &s}.MarshalJSON()
			got = string(line)
		}
		if start, cut := strings.CutSuffix(c.want, "..."); got != c.want && (!cut || !strings.HasPrefix(got, start)) {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestConfigWarnings(t *testing.T) {
	for config, want := range map[string]string{
		"# nothing\n":    "map.yaml: the config file sets nothing",
		"{}":             "map.yaml: the config file sets nothing",
		"partial: false": "",
		testMap:          "",
		"map:\n- {action: Promise, acceptor: a, ballot: n, value: v}": `map.yaml:2: map rule 1 has "value", which Promise does not use, so it is not checked`,
	} {
		settings := trace.Settings{}.Over(withMap(t, config).Settings)
		if got := strings.Join(settings.Warnings(), "\n"); got != want {
			t.Errorf("%q: %s", config, got)
		}
	}
}

const testMap = `
map:
  - {when: {msg: promised, ok: true}, action: Promise, acceptor: node.id, ballot: [pn.0, pn.1]}
  - {when: {msg: accepted}, action: Vote, acceptor: $file, instance: slot, ballot: n, value: cmd}
  - {match: 'slot (?P<slot>\d+) at (?P<p>\d+)(?: voted (?P<a>\d+) (?P<v>\w+))?', acceptor: $file, instance: slot, maxBal: p, maxVBal: a, maxVal: v}
  - {match: '\tlearned\t', action: Learn, value: cmd}
  - {when: {msg: nack}, skip: true}
`

func mapped(t testing.TB) trace.Options {
	settings, err := trace.ReadConfig("map.yaml", strings.NewReader(testMap))
	if err != nil {
		t.Fatal(err)
	}
	return trace.Options{Settings: settings}
}

func TestMapping(t *testing.T) {
	const accepted = `1 {"action":"VoteFor","acceptor":"n1","ballot":2,"value":"a \"b\"","instance":7}` + "\n..."
	for _, c := range []readCase{
		{"nested", `{"msg":"promised","ok":true,"node":{"id":3},"pn":[1,"x"]}`, `1 {"action":"IncreaseMaxBal","acceptor":"3","ballot":[1,"x"]}` + "\nmap rule 2 never matched..."},
		{"dots in keys", `msg=promised ok=true node.id=3 pn.0=1 pn.1=x`, `1 {"action":"IncreaseMaxBal","acceptor":"3","ballot":[1,"x"]}...`},
		{"a condition fails", `{"msg":"promised","ok":false}`, "skipped 1 [promised]..."},
		{"logfmt", `INFO msg=accepted slot=007 n=2 cmd="a \"b\""`, accepted},
		{"JSON after a prefix", `INFO {"MSG":"accepted","slot":"7","n":2,"N":9,"cmd":"a \"b\""}`, accepted},
		{"a pattern", "\x1b[1mslot 4 at \x1b[0m9 voted 8 00ff\nslot 5 at 9", `1 {"acceptor":"n1","maxBal":9,"maxVBal":8,"maxVal":"00ff","instance":4}` + "\n" + `2 {"acceptor":"n1","maxBal":9,"maxVBal":-1,"instance":5}...`},
		{"a pattern with fields", "INFO\tlearned\t" + `{"cmd":1}`, `1 {"action":"Learn","value":1}...`},
		{"plain records too", promise, "1 " + promise + "\n..."},
		{"a missing instance", "msg=accepted n=2 cmd=x\n", `n1.log:1: VoteFor: "instance" (read from slot by map rule 2) is missing...`},
		{"a field twice", "msg=accepted slot=1 n=2 n=3 cmd=x\n", `n1.log:1: VoteFor: "ballot" (read from n by map rule 2) is given twice...`},
		{"binary in a value", "msg=accepted slot=1 n=2 cmd=\"\xff\"\n", `n1.log:1: VoteFor: "value" (read from cmd by map rule 2) is not valid UTF-8...`},
		{"brackets", "msg=accepted cmd=map[a:[1 2]] slot=[ n=2\n", `1 {"action":"VoteFor","acceptor":"n1","ballot":2,"value":"map[a:[1 2]]","instance":"["}...`},
		{"a rule that skips", `{"msg":"nack","maxBal":3}`, "skipped 1 [nack]..."},
		{"whole but mistyped", `INFO {"msg":"accepted","slot":1,"n":"z","cmd":1}`, `n1.log:1: VoteFor: "ballot"...`},
		{"cut off", "msg=accepted slot=1", "n1.log:1: the last line is cut off..."},
		{"another letter case", "msg=Accepted slot=1 n=2 cmd=x", "skipped 1 [Accepted]\nmap rule 1 never matched a line\nmap rule 2 never matched a line\n" + `lines with "Accepted" were skipped...`},
	} {
		c.run(t, mapped(t))
	}
}

// Without the group, the votes of different shards would look like those of one.
func TestTheSuggestedMapKeepsGroupsApart(t *testing.T) {
	for key, isGroup := range map[string]bool{
		"shard": true, "shard_id": true, "raftGroup": true, "ctx.group": true, "rangeID": true, "partition": true,
		"region": false, "shards": false, "shard_count": false, "cgroup": false,
	} {
		r := trace.Stream("log", strings.NewReader(`{"msg":"promised","node":1,"pn":3,"`+key+`":7}`)).Open(trace.Options{})
		if _, err := r.Next(t.Context()); err == nil {
			t.Fatal("the log has a step")
		}
		advice := trace.Summarize(r).Advice()
		r.Close()
		if !strings.Contains(advice, "ballot: pn") || strings.Contains(advice, "group: "+key) != isGroup {
			t.Errorf("%s names a group: %t, but the advice is\n%s", key, isGroup, advice)
		}
	}
}

func TestTheSuggestedMapWorks(t *testing.T) {
	for _, log := range []string{
		`{"@t":1,"msg":"promised","node":{"id":1},"pn":3}` + "\n" + `{"msg":"accepted it","node":{"id":1},"slot":4,"pn":3,"cmd":"x"}`,
		"event=prepare-ok replica=1 round=3\nevent=vote replica=1 seq=4 round=3 data=x",
	} {
		r := trace.Stream("log", strings.NewReader(log)).Open(trace.Options{})
		if _, err := r.Next(t.Context()); err == nil {
			t.Fatal("the log has a step")
		}
		_, suggestion, _ := strings.Cut(trace.Summarize(r).Advice(), "\n\n")
		settings, err := trace.ReadConfig("map.yaml", strings.NewReader(suggestion))
		r.Close()
		if err != nil {
			t.Fatal(err, suggestion)
		}
		want := `1 {"action":"IncreaseMaxBal","acceptor":"1","ballot":3}` + "\n" + `2 {"action":"VoteFor","acceptor":"1","ballot":3,"value":"x","instance":4}`
		readCase{suggestion, log, want}.run(t, trace.Options{Settings: settings})
	}
}
