package jsonv

import (
	"strings"
)

// A Scanner finds where an object or array ends by counting brackets. The
// text may come in pieces, and need not be valid.
type Scanner struct {
	Deepest int  // the most brackets that were open at once
	Runaway bool // a brace opened where no value can start

	depth    int
	inString bool
	escaped  bool
	previous byte // the last byte outside strings that was not space
}

// Scan consumes text up to the closing bracket. It returns how much it
// consumed, and whether the value ended there.
func (s *Scanner) Scan(text string) (n int, done bool) {
	for n < len(text) {
		if s.inString {
			end, escaped := stringEnd(text[n:], s.escaped)
			s.escaped = escaped
			if end < 0 {
				return len(text), false
			}
			s.inString = false
			n += end
			continue
		}
		c := text[n]
		n++
		switch c {
		case ' ', '\t', '\r', '\n':
			continue
		case '"':
			s.inString = true
		case '{', '[':
			s.Runaway = s.Runaway || s.depth > 0 && s.previous != ':' && s.previous != ',' && s.previous != '['
			s.depth++
			s.Deepest = max(s.Deepest, s.depth)
		case '}', ']':
			s.depth--
			if s.depth == 0 {
				return n, true
			}
		}
		s.previous = c
	}
	return n, false
}

// InString reports whether the text so far ends inside a string.
func (s *Scanner) InString() bool { return s.inString }

// stringEnd returns the offset just past the quote that closes a string, or
// -1 and whether text ends in the middle of an escape.
func stringEnd(text string, escaped bool) (end int, stillEscaped bool) {
	if quote := strings.IndexByte(text, '"'); !escaped && quote >= 0 && (quote == 0 || text[quote-1] != '\\') {
		return quote + 1, false
	}
	for i := range len(text) {
		if text[i] == '"' && !escaped {
			return i + 1, false
		}
		escaped = text[i] == '\\' && !escaped
	}
	return -1, escaped
}
