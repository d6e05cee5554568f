package mapping

import (
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"sync"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A damagePattern recognises a line that would have fitted a rule, had it not
// been cut off or torn.
type damagePattern struct {
	// For a rule that reads fields:
	tests []memberTest
	keys  []string // of the fields, as JSON has them

	// For a rule with a pattern:
	word  string                // the longest text that every match has, if there is one
	start func() *regexp.Regexp // matches a line that stops partway through the pattern
}

// A memberTest is a rule's condition, as it looks in JSON text.
type memberTest struct{ key, value string }

func damagePatternOf(r *Rule) (d damagePattern) {
	if r.Skips {
		return d
	}
	if r.Pattern != nil {
		d.word, d.start = startOf(r.Pattern)
		return d
	}
	for _, c := range r.when {
		d.tests = append(d.tests, memberTest{jsonKey(c.source), c.text})
	}
	for _, e := range r.Bindings {
		for _, f := range e.sources {
			if e.Key != field.Time && f.inLine() && !slices.Contains(d.keys, jsonKey(f)) {
				d.keys = append(d.keys, jsonKey(f))
			}
		}
	}
	return d
}

// jsonKey returns how the last key on a field's path ends in JSON text.
func jsonKey(f source) string {
	names := strings.Split(f.name, ".")
	for len(names) > 1 && jsonv.IsDigits(names[len(names)-1]) {
		names = names[:len(names)-1]
	}
	return `"` + names[len(names)-1] + `":`
}

// inJSON reports whether broken JSON may have fitted the rule: it fails none of
// the tests, and passes one or has two of the fields.
func (d *damagePattern) inJSON(text string) bool {
	passed := false
	for _, test := range d.tests {
		values := strings.Split(text, test.key)[1:]
		switch {
		case slices.ContainsFunc(values, test.passes):
			passed = true
		case len(values) > 0:
			return false
		}
	}
	found := 0
	for _, key := range d.keys {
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
	Unlike likeness = iota
	doubtful
	Damaged
)

// Resembles compares text or logfmt with a rule that it does not fit.
func (c *Candidate) Resembles(r *Rule) likeness {
	if r.Pattern != nil {
		d := &r.damage
		if d.start == nil || !strings.Contains(c.Text, d.word) || d.start() == nil {
			return Unlike
		}
		if d.start().MatchString(c.Text) && !r.Pattern.MatchString(c.Text) {
			return Damaged
		}
		return Unlike
	}
	if r.Skips || r.when == nil {
		return Unlike
	}
	result := Unlike
	for i := range r.when {
		want := &r.when[i]
		switch got := c.lookup(&want.source); {
		case got.Kind == jsonv.Absent && len(r.damage.keys) >= 2 && c.HasFields(r):
			result = max(result, doubtful)
		case got.Kind == jsonv.Absent, got.Text == want.text:
		case strings.HasSuffix(got.Text, want.source.name+"="+want.text) && c.HasFields(r): // it ran into the line before
			result = Damaged
		case strings.HasPrefix(want.text, strings.TrimPrefix(got.Text, `"`)) && strings.HasSuffix(c.Text, "="+got.Text):
			result = max(result, doubtful)
		default:
			return Unlike
		}
	}
	return result
}

// MayBeDamagedJSON reports whether text, which is no whole JSON object, has part
// of one that some rule would have read.
func (m *Map) MayBeDamagedJSON(text string) bool {
	if !strings.Contains(text, `":`) {
		return false
	}
	for i := range m.Rules {
		if m.Rules[i].damage.inJSON(text) {
			return true
		}
	}
	return false
}
