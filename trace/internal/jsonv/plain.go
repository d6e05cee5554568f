package jsonv

import "slices"

// This file reads plain JSON in one pass. Plain JSON is valid, and needs no
// rewriting to be compared: it is ASCII, and has no space between tokens, no
// escapes, no key twice, and no numbers but short integers.

// The limits on plain JSON.
const (
	plainDepth  = 16
	plainKeys   = 16 // of one object
	plainDigits = 20
)

// PlainLength returns the length of the plain value that starts text, or 0 if
// there is none. The caller must check what follows it.
func PlainLength(text string) int { return plainEnd(text, 0, 0) }

// plainEnd returns where the plain value that starts at i ends, or 0.
func plainEnd(text string, i, depth int) int {
	if i >= len(text) || depth > plainDepth {
		return 0
	}
	switch text[i] {
	case '"':
		return plainStringEnd(text, i)
	case '[':
		return plainArrayEnd(text, i, depth)
	case '{':
		return plainObjectEnd(text, i, depth)
	case 't':
		return wordEnd(text, i, "true")
	case 'f':
		return wordEnd(text, i, "false")
	case 'n':
		return wordEnd(text, i, "null")
	case '0':
		return i + 1
	case '-':
		i++
	}
	start := i
	for i < len(text) && text[i]-'0' <= 9 {
		i++
	}
	if i == start || text[start] == '0' || i-start > plainDigits {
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

func plainStringEnd(text string, i int) int {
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

func plainArrayEnd(text string, i, depth int) int {
	if end := wordEnd(text, i, "[]"); end > 0 {
		return end
	}
	for {
		i = plainEnd(text, i+1, depth+1)
		switch {
		case i == 0 || i == len(text):
			return 0
		case text[i] == ']':
			return i + 1
		case text[i] != ',':
			return 0
		}
	}
}

func plainObjectEnd(text string, i, depth int) int {
	if end := wordEnd(text, i, "{}"); end > 0 {
		return end
	}
	keys := make([]string, 0, plainKeys)
	for len(keys) < plainKeys && wordEnd(text, i+1, `"`) > 0 {
		colon := plainStringEnd(text, i+1)
		if colon == 0 || wordEnd(text, colon, ":") == 0 || slices.Contains(keys, text[i+1:colon]) {
			return 0
		}
		keys = append(keys, text[i+1:colon])
		i = plainEnd(text, colon+1, depth+1)
		switch {
		case i == 0 || i == len(text):
			return 0
		case text[i] == '}':
			return i + 1
		case text[i] != ',':
			return 0
		}
	}
	return 0
}
