package trace

import (
	"errors"
	"fmt"
	"regexp/syntax"
	"slices"
	"strings"
)

// This file finds the mistakes in a map that show without a log.

// A ruleError is what is wrong with one rule of a map.
type ruleError struct {
	number uint16
	err    error
}

func (e *ruleError) Error() string { return fmt.Sprintf("rule %d: %v", e.number, e.err) }

// check returns the first rule that could never make a step under s.
func (m *Mapping) check(s *Settings) error {
	for i := range m.rules {
		r := &m.rules[i]
		if r.skips {
			continue
		}
		err := r.checkKeys(s.ChecksBallotsOnly())
		if err == nil {
			err = r.checkGroups()
		}
		if err != nil {
			return &ruleError{r.number, err}
		}
	}
	return nil
}

// subject names what the rule makes.
func (r *rule) subject() string {
	if r.action == "" {
		return "a state"
	}
	return r.action
}

// keys returns what the rule's action cannot do without, and what else it
// reads beside a node, an instance, a group and a time.
func (r *rule) keys() (needed, optional []key) {
	switch r.anyAction() {
	case IncreaseMaxBal:
		return []key{keyAcceptor, keyBallot}, nil
	case VoteFor:
		return []key{keyAcceptor, keyBallot}, []key{keyValue}
	case Learn:
		if r.fills(keyBallot) {
			return nil, []key{keyBallot, keyValue}
		}
		return []key{keyValue}, nil
	case Propose, Choose:
		return []key{keyValue}, nil
	case Term:
		return []key{keyAcceptor, keyTerm}, nil
	case Append:
		return []key{keyAcceptor, keyIndex, keyTerm}, []key{keyValue}
	case Commit:
		return []key{keyAcceptor, keyIndex}, nil
	case Snapshot:
		return []key{keyAcceptor, keyIndex, keyTerm}, nil
	}
	optional = []key{keyMaxBal, keyMaxVBal, keyMaxVal, keyVotes, keyChosen, keyStates, keyProposals, keyPSet, keyDecisions}
	if r.fills(keyMaxVBal) {
		return []key{keyAcceptor, keyMaxBal}, optional
	}
	return nil, optional
}

func (r *rule) checkKeys(ballotsOnly bool) error {
	needed, _ := r.keys()
	for _, k := range needed {
		if r.fills(k) || k == keyAcceptor && r.fills(keyProcess) || k == keyValue && ballotsOnly {
			continue
		}
		return fmt.Errorf("%s needs %q; add \"%s: FIELD\" to the rule, with the field that holds it", r.subject(), k, k)
	}
	for _, e := range r.entries {
		if e.fields == nil {
			return fmt.Errorf("%q is an empty list; name the fields that it is read from", e.key)
		}
	}
	return nil
}

// unusedKeys returns the keys that the rule fills in vain.
func (r *rule) unusedKeys() (unused []key) {
	needed, optional := r.keys()
	used := slices.Concat(needed, optional, []key{keyAcceptor, keyProcess, keyInstance, keyGroup, keyTime})
	for _, e := range r.entries {
		if !slices.Contains(used, e.key) {
			unused = append(unused, e.key)
		}
	}
	return unused
}

// checkGroups finds a name that is no group of the rule's pattern, where the
// pattern leaves no room in the line for a field of that name. A dotted path
// may still lead into a wrapper.
func (r *rule) checkGroups() error {
	if r.pattern == nil || r.leavesRoomForFields() {
		return nil
	}
	for _, e := range r.entries {
		for _, f := range e.fields {
			optional := e.key == keyTime || e.key == keyMaxVal
			if f.group == 0 && f.name != fileField && !strings.Contains(f.name, ".") && !optional {
				return fmt.Errorf("%q is read from %s, which is no group of the pattern; %s", e.key, f.name, r.listGroups())
			}
		}
	}
	return nil
}

// leavesRoomForFields reports whether a line that the pattern matches may have
// logfmt pairs or JSON in it, other than inside a named group for one word.
func (r *rule) leavesRoomForFields() bool {
	tree, err := syntax.Parse(r.pattern.String(), syntax.Perl)
	if err != nil || tree.Op != syntax.OpConcat {
		return true
	}
	anchored := tree.Sub[0].Op == syntax.OpBeginText && tree.Sub[len(tree.Sub)-1].Op == syntax.OpEndText
	return !anchored || mayMatchField(tree, false)
}

func mayMatchField(re *syntax.Regexp, inGroup bool) bool {
	has := func(c rune) bool {
		for pair := range slices.Chunk(re.Rune, 2) {
			if pair[0] <= c && c <= pair[1] {
				return true
			}
		}
		return false
	}
	switch re.Op {
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return true
	case syntax.OpLiteral:
		return strings.ContainsAny(string(re.Rune), "={")
	case syntax.OpCharClass:
		return (has('=') || has('{')) && (!inGroup || has(' '))
	}
	return slices.ContainsFunc(re.Sub, func(sub *syntax.Regexp) bool { return mayMatchField(sub, inGroup || re.Name != "") })
}

func (r *rule) listGroups() string {
	names := slices.DeleteFunc(slices.Clone(r.pattern.SubexpNames()), func(name string) bool { return name == "" })
	if len(names) == 0 {
		return "it has no named group, which is written (?P<name>...)"
	}
	return "its groups are " + strings.Join(names, ", ")
}

// missing says why a line that fits the rule gave nothing for a key.
func (r *rule) missing(k key) error {
	switch {
	case !r.fills(k):
		return fmt.Errorf("is missing; add \"%s: FIELD\" to the rule, with the field that holds it", k)
	case r.pattern != nil:
		return fmt.Errorf("is missing: the line has no such field, and the pattern no such group; %s", r.listGroups())
	}
	return errors.New("is missing; correct the name in the rule, or if this line is cut off or is no step, repair it or narrow the rule")
}
