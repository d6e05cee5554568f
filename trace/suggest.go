package trace

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

// Advice says what to do about a log in which nothing matched: the spec that
// its actions belong to, or the keys that it has and a map to start from. It
// has several lines, and is "" if no line was skipped.
func (s Summary) Advice() string {
	if s.Skipped == 0 {
		return ""
	}
	var lines []sampleLine
	var keys []string
	for _, text := range s.samples {
		line := readSample(text)
		for _, k := range line.keys {
			if !slices.Contains(keys, k) && len(keys) < 40 {
				keys = append(keys, k)
			}
		}
		lines = append(lines, line)
	}
	if other := s.likelySpec(keys); other != "" {
		return fmt.Sprintf("These look like records of another spec; try --spec %s.", other)
	}
	const start = "Save a map like this one as map.yaml, correct its field names, and pass --config map.yaml:\n\nmap:\n"
	if len(keys) == 0 {
		return "The lines are plain text. " + start +
			"  - match: '(?P<node>\\S+) promised (?P<n>\\d+)'\n    action: IncreaseMaxBal\n    acceptor: node\n    ballot: n\n" +
			"  - match: '(?P<node>\\S+) accepted (?P<n>\\d+) (?P<v>\\S+)'\n    action: VoteFor\n    acceptor: node\n    ballot: n\n    value: v"
	}
	advice := "The keys seen were: " + strings.Join(keys, ", ") + ".\n" + start
	for _, g := range ruleGuesses[cmp.Or(map[Spec]Spec{Voting: VoteProof}[s.spec], s.spec)] {
		advice += g.rule(lines, keys)
	}
	return strings.TrimSuffix(advice, "\n")
}

func (s Summary) likelySpec(keys []string) Spec {
	has := func(k string) bool { return slices.Contains(keys, k) }
	for _, other := range []Spec{Raft, VoteProof, Consensus} {
		words := vocabularies[other]
		hasItsActions := has("action") && slices.ContainsFunc(slices.Collect(maps.Keys(s.Names)), func(name string) bool { return words.action(name) != 0 })
		fits := hasItsActions && has("acceptor")
		if other == Consensus {
			fits = hasItsActions || has("chosen")
		}
		if fits && other != s.spec {
			return other
		}
	}
	if s.spec != BinaryConsensus && (has("pset") || slices.ContainsFunc(keys, func(k string) bool { return strings.HasPrefix(k, "decisions.") })) {
		return BinaryConsensus
	}
	return ""
}

// A sampleLine is a skipped line, flattened to dotted paths.
type sampleLine struct {
	keys   []string
	values map[string]string
}

var plainKey = lazyRegexp(`^[\w.@$-]{1,60}$`)

func readSample(text string) sampleLine {
	line := sampleLine{values: map[string]string{}}
	var add func(path string, v jsonv.Value)
	add = func(path string, v jsonv.Value) {
		for name, member := range v.Members() {
			add(strings.TrimPrefix(path+"."+name, "."), member)
		}
		if v.Kind != jsonv.Object && plainKey().MatchString(path) {
			line.keys = append(line.keys, path)
			line.values[path] = v.Text
		}
	}
	if _, object, _ := cutObject(text); object != "" && !jsonv.TooDeep(object) {
		add("", jsonv.Of(object))
		return line
	}
	for name, v := range pick.Logfmt(text) {
		add(name, v)
	}
	return line
}

// A ruleGuess knows the words that logs use for one action.
type ruleGuess struct {
	action Action
	words  string
	keys   []field.Key
}

var ruleGuesses = map[Spec][]ruleGuess{
	VoteProof: {
		{IncreaseMaxBal, "promis|prepar|p1b|phase1", []field.Key{field.Acceptor, field.Instance, field.Ballot}},
		{VoteFor, "accept|vot|p2b|phase2", []field.Key{field.Acceptor, field.Instance, field.Ballot, field.Value}},
	},
	Raft: {
		{Term, "term", []field.Key{field.Acceptor, field.Term}},
		{Append, "append|stor", []field.Key{field.Acceptor, field.Index, field.Term, field.Value}},
		{Commit, "commit|appl", []field.Key{field.Acceptor, field.Index}},
	},
	Consensus: {{Choose, "cho|deci|commit|learn", []field.Key{field.Instance, field.Value}}},
	BinaryConsensus: {
		{Propose, "propos", []field.Key{field.Process, field.Value}},
		{Decide, "deci", []field.Key{field.Process, field.Value}},
	},
}

// keyGuesses are patterns for the names that logs give each key.
var keyGuesses = map[field.Key]string{
	field.Action:   `^(action|msg|message|event|type|op|kind)$`,
	field.Acceptor: `acceptor|^node|replica|server|peer|host|^id$`,
	field.Process:  `process|^node|replica|server|^id$`,
	field.Instance: `instance|slot|^seq|^key$|^index$`,
	field.Ballot:   `bal|^pn|round|proposal|^n$|term|epoch`,
	field.Value:    `val|cmd|command|data|payload|^v$`,
	field.Index:    `index|idx`,
	field.Term:     `term`,
}

func guessKey(k field.Key, keys []string) string {
	if i := slices.IndexFunc(keys, regexp.MustCompile("(?i)"+keyGuesses[k]).MatchString); i >= 0 {
		return keys[i]
	}
	return ""
}

// rule writes a rule from the first line that seems to be the action. What it
// cannot guess is in capitals.
func (g ruleGuess) rule(lines []sampleLine, keys []string) string {
	label, message := cmp.Or(guessKey(field.Action, keys), "FIELD"), "VALUE"
	words := regexp.MustCompile("(?i)" + g.words)
	if i := slices.IndexFunc(lines, func(l sampleLine) bool { return words.MatchString(l.values[label]) }); i >= 0 {
		message = string(spec.StringValue(lines[i].values[label]))
		keys = lines[i].keys
	}
	text := fmt.Sprintf("  - when: {%s: %s}\n    action: %s\n", yamlKey(label), message, g.action)
	for _, k := range g.keys {
		if path := guessKey(k, keys); path != "" || k != field.Instance {
			text += fmt.Sprintf("    %s: %s\n", k, yamlKey(cmp.Or(path, "FIELD")))
		}
	}
	return text
}

func yamlKey(path string) string {
	if strings.ContainsAny(path[:1], "@-") {
		return `"` + path + `"`
	}
	return path
}
