package trace

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/pick"
)

// A Mapping makes records of lines that have other field names, or are logfmt
// or plain text. It is the key map of a config file; see [ReadConfig].
type Mapping struct {
	rules       []rule
	paths       []pick.Path // the fields that the rules name
	ballotsOnly bool
	json        string
}

// A rule makes the record of the lines that it fits.
type rule struct {
	number  uint16 // from 1
	when    []condition
	pattern *regexp.Regexp
	action  string
	skips   bool
	entries []entry
	remains remains
}

// A condition demands that a field equals a text.
type condition struct {
	field field
	text  string
}

// An entry says where one key of the record comes from.
type entry struct {
	key    key
	fields []field
	tuple  bool
}

// A field is a path, a named group of the pattern, or $file.
type field struct {
	name  string
	slot  int // among the picked fields
	group int // among the submatches; 0 if it is none
}

const (
	fileField = "$file"
	mostRules = 1000
)

func parseMapping(v jsonv.Value) (*Mapping, error) {
	m := &Mapping{json: string(v.AppendJSON(nil))}
	for item := range v.Items() {
		if len(m.rules) == mostRules {
			return nil, fmt.Errorf("has more than %d rules", mostRules)
		}
		r := rule{number: uint16(len(m.rules) + 1)}
		if err := m.parseRule(&r, item); err != nil {
			return nil, &ruleError{r.number, err}
		}
		m.rules = append(m.rules, r)
	}
	if len(m.rules) == 0 {
		return nil, mistyped(v, "a list of one or more rules")
	}
	return m, nil
}

func (m *Mapping) parseRule(r *rule, object jsonv.Value) error {
	if object.Kind != jsonv.Object {
		return fmt.Errorf("it %w", mistyped(object, "a rule, such as {when: {msg: promised}, action: Promise, acceptor: node, ballot: n}"))
	}
	for name, v := range object.Members() { // first, since other entries name its groups
		if strings.EqualFold(name, "match") {
			var err error
			r.pattern, err = regexp.Compile(v.Text)
			if err != nil {
				return &keyError{name, fmt.Errorf("is not a regular expression: %w", err)}
			}
		}
	}
	for name, v := range object.Members() {
		if err := m.parseEntry(r, name, v); err != nil {
			return &keyError{name, err}
		}
	}
	action := r.anyAction()
	switch {
	case r.skips && (r.when == nil && r.pattern == nil || r.action != "" || r.entries != nil):
		return errors.New("a rule that skips has when or match, and nothing else")
	case r.skips:
	case r.action != "" && action == 0:
		return fmt.Errorf("%q is no action; use IncreaseMaxBal, VoteFor, Learn, Propose, or one of another spec's", r.action)
	case r.action == "" && !slices.ContainsFunc(r.entries, func(e entry) bool { return e.key >= keyMaxBal && e.key != keyIndex && e.key != keyTerm }):
		return errors.New("it needs an action, or the fields of a state such as maxBal")
	}
	m.ballotsOnly = m.ballotsOnly || (action == VoteFor || action == Append) && !r.fills(keyValue) || r.fills(keyMaxVBal) && !r.fills(keyMaxVal)
	r.remains = remainsOf(r)
	return nil
}

// anyAction returns the rule's action in the first spec that has it, or 0.
func (r *rule) anyAction() Action {
	for _, words := range []vocabulary{vocabularies[VoteProof], vocabularies[Raft], vocabularies[Consensus]} {
		if action := words.action(r.action); action != 0 {
			return action
		}
	}
	return 0
}

func (m *Mapping) parseEntry(r *rule, name string, v jsonv.Value) error {
	switch strings.ToLower(name) {
	case "match":
		return nil
	case "skip":
		var err error
		r.skips, err = parseBool(v)
		return err
	case "action":
		r.action = v.Text
		return nil
	case "when":
		if v.Kind != jsonv.Object {
			return mistyped(v, "fields and their values, such as {msg: promised}")
		}
		for path, want := range v.Members() {
			r.when = append(r.when, condition{m.field(r, path), conditionText(want)})
		}
		return nil
	}
	fillable := keyNames[:keyAcceptors]
	e := entry{key: key(slices.IndexFunc(fillable, func(k string) bool { return strings.EqualFold(k, name) })), tuple: v.Kind == jsonv.Array}
	if e.key < 0 {
		return unknownKey(name, append([]string{"when", "match", "skip"}, fillable...))
	}
	if r.fills(e.key) {
		return errTwice
	}
	paths := []jsonv.Value{v}
	if e.tuple {
		paths = slices.Collect(v.Items())
	}
	for _, path := range paths {
		if _, err := parseName(path); err != nil {
			return mistyped(v, "the name of a field, or a list of them")
		}
		e.fields = append(e.fields, m.field(r, path.Text))
	}
	r.entries = append(r.entries, e)
	return nil
}

func (m *Mapping) field(r *rule, name string) field {
	if r.pattern != nil && r.pattern.SubexpIndex(name) > 0 {
		return field{name: name, group: r.pattern.SubexpIndex(name)}
	}
	path := pick.Path{Name: name, PreferExact: true}
	if !slices.Contains(m.paths, path) {
		m.paths = append(m.paths, path)
	}
	return field{name: name, slot: int(keyCount) + slices.Index(m.paths, path)}
}

// conditionText returns the text by which a condition compares v, so that 7
// equals "7" and true equals "true", as they must in logfmt.
func conditionText(v jsonv.Value) string {
	if v.Kind == jsonv.Number {
		return jsonv.CanonicalNumber(v.Text)
	}
	if v.Kind >= jsonv.Array {
		if text, err := v.AppendCanonical(nil); err == nil {
			return string(text)
		}
	}
	return v.Text
}

func (r *rule) fills(k key) bool {
	return slices.ContainsFunc(r.entries, func(e entry) bool { return e.key == k })
}

// describe names the fields that a key is read from.
func (r *rule) describe(k key) string {
	var names []string
	for _, e := range r.entries {
		for _, f := range e.fields {
			if e.key == k {
				names = append(names, f.name)
			}
		}
	}
	if names == nil {
		return "no field"
	}
	return strings.Join(names, " and ")
}
