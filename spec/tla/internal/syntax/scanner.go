package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	byteOrderMark = "\uFEFF"
	tabWidth      = 8 // as in SANY
	decimalDigits = "0123456789"
)

// A scanner turns text into tokens.
type scanner struct {
	text   string
	offset int
	column int // of the character at offset, from 1
}

func newScanner(text string, start int) *scanner {
	s := &scanner{text: text, column: 1}
	if strings.HasPrefix(text, byteOrderMark) {
		s.offset = len(byteOrderMark)
	}
	s.advance(max(0, start-s.offset))
	return s
}

// findHeader returns the offset of the first "---- MODULE", or -1.
func findHeader(text string) int {
	for rest := text; ; {
		start := strings.Index(rest, "----")
		if start < 0 {
			return -1
		}
		header := rest[start:]
		rest = strings.TrimLeft(strings.TrimLeft(header, "-"), " \t\r\n")
		if strings.HasPrefix(rest, "MODULE") {
			return len(text) - len(header)
		}
	}
}

// scan returns the tokens that next reads, up to the first that is invalid, the line
// that closes the outermost module, or the end. The last is always an endToken.
func (s *scanner) scan(next func() token) []token {
	var tokens []token
	modules := 0
	for {
		t := next()
		if t.is("MODULE") && len(tokens) > 0 && tokens[len(tokens)-1].is("----") {
			modules++
		}
		tokens = append(tokens, t)
		if t.is("====") {
			modules--
		}
		if t.kind == endToken || t.kind == invalidToken || t.is("====") && modules == 0 {
			pairBrackets(tokens)
			return append(tokens, token{kind: endToken, start: t.end, end: t.end})
		}
	}
}

func (s *scanner) advance(bytes int) {
	for _, c := range []byte(s.text[s.offset : s.offset+bytes]) {
		switch {
		case c == '\n' || c == '\r':
			s.column = 1
		case c == '\t':
			s.column += tabWidth - (s.column-1)%tabWidth
		case utf8.RuneStart(c):
			s.column++
		}
	}
	s.offset += bytes
}

// take makes a token of the next bytes.
func (s *scanner) take(kind tokenKind, bytes int, text string) token {
	t := token{kind: kind, text: text, start: s.offset, end: s.offset + bytes, column: s.column}
	s.advance(bytes)
	return t
}

func (s *scanner) takeSymbol(spelling string) token {
	found := symbols[spelling]
	t := s.take(symbolToken, len(spelling), found.name)
	t.symbol = found
	return t
}

// skipBlanks moves past white space and comments, and stops at a comment that is never closed.
func (s *scanner) skipBlanks() {
	for {
		rest := s.text[s.offset:]
		length := len(rest) - len(strings.TrimLeftFunc(rest, unicode.IsSpace))
		switch {
		case strings.HasPrefix(rest, `\*`):
			length = strings.IndexAny(rest, "\r\n")
			if length < 0 {
				length = len(rest)
			}
		case strings.HasPrefix(rest, "(*"):
			length = commentLength(rest)
		}
		if length == 0 {
			return
		}
		s.advance(length)
	}
}

// commentLength returns the length of the (* comment *) that starts text, or 0 if it is never closed.
func commentLength(text string) int {
	depth := 0
	for i := 0; i+1 < len(text); i++ {
		switch text[i : i+2] {
		case "(*":
			depth++
			i++
		case "*)":
			depth--
			i++
		}
		if depth == 0 {
			return i + 1
		}
	}
	return 0
}

// next reads one token of a module.
func (s *scanner) next() token {
	s.skipBlanks()
	rest := s.text[s.offset:]
	switch {
	case rest == "":
		return s.take(endToken, 0, "")
	case isWordByte(rest[0]):
		return s.word(rest)
	case rest[0] == '"':
		return s.stringLiteral(rest)
	case strings.HasPrefix(rest, "(*"):
		return s.take(invalidToken, 2, "this comment is never closed by *)")
	case strings.HasPrefix(rest, "----"), strings.HasPrefix(rest, "===="):
		return s.take(symbolToken, runLength(rest, rest[:1]), rest[:4])
	case strings.HasPrefix(rest, "=<<"):
		return s.takeSymbol("=")
	case strings.HasPrefix(rest, "!!!"): // the operator !! of an instance
		return s.takeSymbol("!")
	}
	if length := radixNumberLength(rest); length > 0 {
		return s.take(numberToken, length, rest[:length])
	}
	if level, length := stepName(rest); length > 0 {
		return s.take(stepToken, length, level)
	}
	for _, spelling := range spellings[rest[0]] {
		if strings.HasPrefix(rest, spelling) {
			return s.takeSymbol(spelling)
		}
	}
	character, length := utf8.DecodeRuneInString(rest)
	switch character {
	case 'ℕ':
		return s.take(nameToken, length, "Nat")
	case 'ℤ':
		return s.take(nameToken, length, "Int")
	case 'ℝ':
		return s.take(nameToken, length, "Real")
	case utf8.RuneError:
		return s.take(invalidToken, length, "the text is not valid UTF-8")
	}
	return s.take(invalidToken, length, fmt.Sprintf("the character %q is not part of TLA+", character))
}

// word reads a name, a keyword or a decimal number. A name may start with digits.
func (s *scanner) word(rest string) token {
	if strings.HasPrefix(rest, "WF_") || strings.HasPrefix(rest, "SF_") {
		return s.take(symbolToken, 3, rest[:3])
	}
	length := wordLength(rest)
	word := rest[:length]
	if symbols[word] != nil {
		return s.takeSymbol(word)
	}
	if runLength(word, decimalDigits) < length {
		return s.take(nameToken, length, word)
	}
	if fraction, ok := strings.CutPrefix(rest[length:], "."); ok {
		if digits := runLength(fraction, decimalDigits); digits > 0 {
			length += 1 + digits
		}
	}
	return s.take(numberToken, length, rest[:length])
}

var escapes = map[byte]byte{'"': '"', '\\': '\\', 'n': '\n', 'r': '\r', 't': '\t', 'f': '\f'}

// stringLiteral reads a string. A backslash that starts no escape stands for itself.
func (s *scanner) stringLiteral(rest string) token {
	var value []byte
	for i := 1; i < len(rest) && rest[i] != '\n' && rest[i] != '\r'; i++ {
		c := rest[i]
		if c == '"' {
			return s.take(stringToken, i+1, string(value))
		}
		if c == '\\' && i+1 < len(rest) && escapes[rest[i+1]] != 0 {
			c = escapes[rest[i+1]]
			i++
		}
		value = append(value, c)
	}
	return s.take(invalidToken, 1, "this string is not closed on its line")
}

// radix returns the base and the digits that a letter selects after a backslash.
func radix(letter byte) (base int, digits string) {
	switch letter {
	case 'b', 'B':
		return 2, "01"
	case 'o', 'O':
		return 8, "01234567"
	case 'h', 'H':
		return 16, "0123456789abcdefABCDEF"
	}
	return 0, ""
}

// radixNumberLength returns the length of a number such as \hFF at the start of text, or 0.
func radixNumberLength(text string) int {
	if len(text) < 3 || text[0] != '\\' {
		return 0
	}
	_, digits := radix(text[1])
	if length := runLength(text[2:], digits); length > 0 {
		return 2 + length
	}
	return 0
}

// stepName returns the level and the length of a proof step's name, such as <2>a. or <+>,
// at the start of text. The length is 0 if there is none.
func stepName(text string) (level string, length int) {
	rest, ok := strings.CutPrefix(text, "<")
	if !ok || rest == "" {
		return "", 0
	}
	level = rest[:runLength(rest, decimalDigits)]
	if rest[0] == '+' || rest[0] == '*' {
		level = rest[:1]
	}
	rest, ok = strings.CutPrefix(rest[len(level):], ">")
	if !ok || level == "" || strings.HasPrefix(rest, ">") {
		return "", 0
	}
	rest = strings.TrimLeft(rest[wordLength(rest):], ".")
	return level, len(text) - len(rest)
}

// runLength returns how many bytes at the start of text are among those of set.
func runLength(text, set string) int { return len(text) - len(strings.TrimLeft(text, set)) }

func wordLength(text string) int {
	length := 0
	for length < len(text) && isWordByte(text[length]) {
		length++
	}
	return length
}

func isWordByte(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '_'
}
