package trace

import (
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"sync"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// remains is how to recognise a damaged line of one map rule.
type remains struct {
	// For a rule that reads fields:
	tests []memberTest
	keys  []string // of the fields, as JSON has them

	// For a rule with a pattern:
	word  string                // the longest text that every match has, if there is one
	start func() *regexp.Regexp // matches a line that stops partway through the pattern
}

// A memberTest is a rule's condition, as it looks in JSON text.
type memberTest struct{ key, value string }

func remainsOf(r *rule) (rem remains) {
	if r.skips {
		return rem
	}
	if r.pattern != nil {
		rem.word, rem.start = startOf(r.pattern)
		return rem
	}
	for _, c := range r.when {
		rem.tests = append(rem.tests, memberTest{jsonKey(c.field), c.text})
	}
	for _, e := range r.entries {
		for _, f := range e.fields {
			if e.key != keyTime && f.name != fileField && !slices.Contains(rem.keys, jsonKey(f)) {
				rem.keys = append(rem.keys, jsonKey(f))
			}
		}
	}
	return rem
}

// jsonKey returns how the last key on a field's path ends in JSON text.
func jsonKey(f field) string {
	names := strings.Split(f.name, ".")
	for len(names) > 1 && jsonv.IsDigits(names[len(names)-1]) {
		names = names[:len(names)-1]
	}
	return `"` + names[len(names)-1] + `":`
}

// inJSON reports whether broken JSON may have fitted the rule: it fails none of
// the tests, and passes one or has two of the fields.
func (rem *remains) inJSON(text string) bool {
	passed := false
	for _, test := range rem.tests {
		values := strings.Split(text, test.key)[1:]
		switch {
		case slices.ContainsFunc(values, test.passes):
			passed = true
		case len(values) > 0:
			return false
		}
	}
	found := 0
	for _, key := range rem.keys {
		if strings.Contains(text, key) {
			found++
		}
	}
	return passed || found >= 2
}

// passes reports whether text starts with the value, or stops partway through it.
func (test memberTest) passes(text string) bool {
	text = strings.TrimPrefix(strings.TrimLeft(text, " "), `"`)
	if rest, found := strings.CutPrefix(text, test.value); found {
		return rest == "" || strings.Contains(`",}{`, rest[:1])
	}
	return text != "" && strings.HasPrefix(test.value, text)
}

// startOf returns the most telling text of a pattern, which is its longest, and
// an expression for the lines that have it and a group after it, and then stop
// before the pattern does. A part that matches any text tells nothing, so a line
// that stops there or later is not counted.
func startOf(whole *regexp.Regexp) (word string, start func() *regexp.Regexp) {
	const shortestWord, mostParts = 4, 200
	tree, err := syntax.Parse(whole.String(), syntax.Perl)
	if err != nil || tree.Op != syntax.OpConcat {
		return "", nil
	}
	wordAt := len(tree.Sub)
	for i, part := range tree.Sub {
		isWord := part.Op == syntax.OpLiteral && part.Flags&syntax.FoldCase == 0 && len(part.Rune) >= shortestWord
		if isWord && len(string(part.Rune)) > len(word) {
			word = string(part.Rune)
			wordAt = i
		}
	}
	var needed, optional []string
	enough := false
	for i, part := range tree.Sub {
		if i > wordAt && matchesAnyText(part) {
			break
		}
		switch {
		case !enough:
			needed = append(needed, part.String())
			enough = i > wordAt && part.Op == syntax.OpCapture
		case part.Op == syntax.OpLiteral:
			for _, c := range part.Rune {
				optional = append(optional, regexp.QuoteMeta(string(c)))
			}
		default:
			optional = append(optional, part.String())
		}
	}
	if !enough || len(optional) == 0 {
		return word, nil
	}
	optional = optional[:min(len(optional), mostParts)]
	expression := "(?:" + strings.Join(needed, ")(?:") + ")(?:(?:" + strings.Join(optional, ")(?:(?:") + ")" + strings.Repeat(")?", len(optional)) + "$"
	return word, sync.OnceValue(func() *regexp.Regexp {
		start, _ := regexp.Compile(expression) // it is nil if the pattern is too large
		return start
	})
}

func matchesAnyText(part *syntax.Regexp) bool {
	return part.Op == syntax.OpAnyChar || part.Op == syntax.OpAnyCharNotNL || slices.ContainsFunc(part.Sub, matchesAnyText)
}

// A likeness is how much a line that fits no rule looks like a step of one.
type likeness uint8

const (
	unlike likeness = iota
	doubtful
	damaged
)

// resembles compares text or logfmt with a rule that it does not fit.
func (c *candidate) resembles(r *rule) likeness {
	if r.pattern != nil {
		rem := &r.remains
		if rem.start == nil || !strings.Contains(c.text, rem.word) || rem.start() == nil {
			return unlike
		}
		if rem.start().MatchString(c.text) && !r.pattern.MatchString(c.text) {
			return damaged
		}
		return unlike
	}
	if r.skips || r.when == nil {
		return unlike
	}
	result := unlike
	for i := range r.when {
		want := &r.when[i]
		switch got := c.lookup(&want.field); {
		case got.Kind == jsonv.Absent && len(r.remains.keys) >= 2 && c.hasFields(r):
			result = max(result, doubtful)
		case got.Kind == jsonv.Absent, got.Text == want.text:
		case strings.HasSuffix(got.Text, want.field.name+"="+want.text) && c.hasFields(r): // it ran into the line before
			result = damaged
		case strings.HasPrefix(want.text, strings.TrimPrefix(got.Text, `"`)) && strings.HasSuffix(c.text, "="+got.Text):
			result = max(result, doubtful)
		default:
			return unlike
		}
	}
	return result
}
