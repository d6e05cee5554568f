package mapping

import (
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// HasOtherStep reports whether a rule's pattern finds a step in a part of the
// line that was not read.
func (m *Map) HasOtherStep(part string) bool {
	for i := range m.Rules {
		r := &m.Rules[i]
		if r.damage.word != "" && strings.Contains(part, r.damage.word) && r.Pattern.MatchString(part) {
			return true
		}
	}
	return false
}

// StartsLikeLine reports whether rest is a line of its own: a pattern matches
// it after the same prefix as the line has, but for its digits.
func (m *Map) StartsLikeLine(rest, prefix string) bool {
	if rest == "" {
		return false
	}
	for i := range m.Rules {
		r := &m.Rules[i]
		if r.damage.word == "" || !strings.Contains(rest, r.damage.word) {
			continue
		}
		if at := r.Pattern.FindStringIndex(rest); at != nil && withoutDigits(rest[:at[0]]) == withoutDigits(prefix) {
			return true
		}
	}
	return false
}

func withoutDigits(text string) string {
	return strings.Map(func(c rune) rune {
		if '0' <= c && c <= '9' {
			return -1
		}
		return c
	}, jsonv.Trim(text))
}

// FitsPattern reports whether some rule reads a line as text. The map may be nil.
func (m *Map) FitsPattern(text string) bool {
	return m != nil && slices.ContainsFunc(m.Rules, func(r Rule) bool {
		return r.Pattern != nil && r.Pattern.MatchString(text)
	})
}
