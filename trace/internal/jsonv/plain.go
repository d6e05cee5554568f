package jsonv

import "slices"

// This file checks the commonest JSON in one pass. Simple JSON is valid and ASCII, and
// has no escapes, no key twice, no long numbers or exponents, and no space between
// tokens but one after a comma or a colon. It is plain if it has no such space and no
// fraction either, and then needs no rewriting to be compared.

// The limits on simple JSON.
const (
	simpleDepth  = 16
	simpleKeys   = 16 // of one object
	simpleDigits = 20
)

// IsPlain reports whether text is one plain value.
func IsPlain(text string) bool {
	s := simpleScanner{text: text}
	return s.valueEnd(0, 0) == len(text) && !s.needsRewriting
}

// SimpleMembers reports whether text, which need not be valid, is a simple object.
// It passes the members to visit as it goes, even if a later one turns out not to be.
func SimpleMembers(text string, visit func(name string, v Value)) bool {
	s := simpleScanner{text: text}
	return s.has(0, '{') && s.objectEnd(0, 0, visit) == len(text)
}

// A simpleScanner finds where the simple value that starts at an offset ends. Its
// methods return 0 if there is none: no value starts with a comma, a colon or a closing
// bracket, so a test for one of those at that offset fails too.
type simpleScanner struct {
	text           string
	needsRewriting bool
}

func (s *simpleScanner) has(i int, c byte) bool { return i < len(s.text) && s.text[i] == c }

// after returns where the token after the comma or colon at i starts.
func (s *simpleScanner) after(i int) int {
	if s.has(i+1, ' ') {
		s.needsRewriting = true
		return i + 2
	}
	return i + 1
}

func (s *simpleScanner) valueEnd(i, depth int) int {
	if i >= len(s.text) || depth > simpleDepth {
		return 0
	}
	switch s.text[i] {
	case '"':
		return simpleStringEnd(s.text, i)
	case '[':
		return s.arrayEnd(i, depth)
	case '{':
		return s.objectEnd(i, depth, nil)
	case 't':
		return wordEnd(s.text, i, "true")
	case 'f':
		return wordEnd(s.text, i, "false")
	case 'n':
		return wordEnd(s.text, i, "null")
	}
	return s.numberEnd(i)
}

func (s *simpleScanner) numberEnd(i int) int {
	first := i
	if s.has(i, '-') {
		first++
	}
	end := digitsEnd(s.text, first)
	if end == 0 || s.has(first, '0') && end-i > 1 {
		return 0
	}
	if s.has(end, '.') {
		s.needsRewriting = true
		return digitsEnd(s.text, end+1)
	}
	return end
}

func digitsEnd(text string, start int) int {
	i := start
	for i < len(text) && text[i]-'0' <= 9 {
		i++
	}
	if i == start || i-start > simpleDigits {
		return 0
	}
	return i
}

func wordEnd(text string, i int, word string) int {
	end := i + len(word)
	if end > len(text) || text[i:end] != word {
		return 0
	}
	return end
}

func simpleStringEnd(text string, i int) int {
	for i++; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			return i + 1
		case !standsForItself[c]:
			return 0
		}
	}
	return 0
}

func (s *simpleScanner) arrayEnd(i, depth int) int {
	if s.has(i+1, ']') {
		return i + 2
	}
	for i++; ; i = s.after(i) {
		i = s.valueEnd(i, depth+1)
		if s.has(i, ']') {
			return i + 1
		}
		if !s.has(i, ',') {
			return 0
		}
	}
}

func (s *simpleScanner) objectEnd(i, depth int, visit func(string, Value)) int {
	if s.has(i+1, '}') {
		return i + 2
	}
	keys := make([]string, 0, simpleKeys)
	for i++; len(keys) < simpleKeys && s.has(i, '"'); i = s.after(i) {
		colon := simpleStringEnd(s.text, i)
		if !s.has(colon, ':') || slices.Contains(keys, s.text[i+1:colon-1]) {
			return 0
		}
		name, start := s.text[i+1:colon-1], s.after(colon)
		keys = append(keys, name)
		i = s.valueEnd(start, depth+1)
		switch {
		case i == 0 || visit == nil:
		case s.text[start] == '"':
			visit(name, Value{String, s.text[start+1 : i-1]})
		default:
			visit(name, Of(s.text[start:i]))
		}
		if s.has(i, '}') {
			return i + 1
		}
		if !s.has(i, ',') {
			return 0
		}
	}
	return 0
}
