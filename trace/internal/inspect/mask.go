package inspect

import (
	"strings"
	"unicode"
)

// The masks in a shape.
const (
	number = "#" // a number, or several with punctuation between them
	name   = "*" // an id, or any other value
)

// mask replaces the numbers, ids and values of text, and evens out its spacing.
func mask(text string) string {
	var shape strings.Builder
	for text != "" {
		masked, length := maskStart(text)
		shape.WriteString(masked)
		text = text[length:]
	}
	return shape.String()
}

// maskStart returns the shape of the first token of text, and that token's length.
func maskStart(text string) (masked string, length int) {
	end := wordEnd(text)
	word := text[:end]
	switch {
	case text[0] == ' ' || text[0] == '\t':
		return " ", len(text) - len(strings.TrimLeft(text, " \t"))
	case text[0] == '"':
		return maskQuoted(text)
	case text[0] == '-' && len(text) > 1 && isDigit(rune(text[1])):
		return "", 1
	case word == "":
		return text[:1], 1
	case isNumber(word):
		return number, numbersEnd(text)
	case strings.HasPrefix(text[end:], "=") && !strings.HasPrefix(text[end:], "=="),
		strings.HasPrefix(text[end:], ":") && startsName(text[end+1:]):
		value, _ := cutField(text[end+1:])
		value = withoutClosers(value)
		return maskWord(word) + text[end:end+1] + maskValue(word, value), end + 1 + len(value)
	}
	return maskWord(word), end
}

// startsName reports whether text starts with a word that is no number.
func startsName(text string) bool {
	word := firstWord(strings.TrimPrefix(text, "$"))
	return word != "" && !isNumber(word)
}

// withoutClosers cuts a value before a comma, or a bracket that it did not open.
func withoutClosers(value string) string {
	if end := strings.IndexAny(value, `,)]}([{"`); end >= 0 && strings.Contains(",)]}", value[end:end+1]) {
		return value[:end]
	}
	return value
}

// maskQuoted masks the string that text starts with, unless it is a key or a message.
func maskQuoted(text string) (masked string, length int) {
	inner, rest, closed := strings.Cut(text[1:], `"`)
	switch {
	case !closed:
		return `"`, 1
	case strings.HasPrefix(rest, ":") || relevance(inner) > 0:
		return `"` + mask(inner) + `"`, len(inner) + 2
	}
	return name, len(inner) + 2
}

func maskValue(key, value string) string {
	bare := strings.Trim(value, `"`)
	switch {
	case bare == "" || bare == "true" || bare == "false":
		return value
	case isMessage(key, bare) && bare != value:
		return `"` + mask(bare) + `"`
	case isMessage(key, bare):
		return mask(bare)
	case numbersEnd(strings.TrimPrefix(bare, "-")) > 0:
		return number
	}
	return name
}

// maskWord masks an id, or the number in a name such as node12.
func maskWord(word string) string {
	stem := strings.TrimRightFunc(word, isDigit)
	switch {
	case isPhase(word):
		return word
	case looksRandom(word):
		return name
	case stem != word:
		return stem + number
	}
	return word
}

// looksRandom reports whether a word keeps changing between digits, capitals
// and small letters, as base 62 does and CamelCase does not.
func looksRandom(word string) bool {
	const shortest = 6
	if len(word) < shortest || strings.Contains(word, "_") {
		return false
	}
	changes := 0
	for i := 1; i < len(word); i++ {
		before, c := rune(word[i-1]), rune(word[i])
		if isDigit(before) != isDigit(c) || unicode.IsLower(before) && unicode.IsUpper(c) {
			changes++
		}
	}
	hasDigit := strings.ContainsFunc(word, isDigit)
	return hasDigit && 4*changes >= len(word) || 3*changes >= len(word)
}

// isNumber reports whether a word is decimal, perhaps with a unit, or hexadecimal.
func isNumber(word string) bool {
	const shortestHex = 6
	if word == "" || isPhase(word) {
		return false
	}
	isHex := strings.Trim(word, "0123456789abcdefABCDEF") == ""
	isMixedCase := word != strings.ToLower(word) && word != strings.ToUpper(word)
	isID := isMixedCase && !strings.HasPrefix(word, "0x") && looksRandom(word)
	return isDigit(rune(word[0])) && !isID || isHex && len(word) >= shortestHex && strings.ContainsFunc(word, isDigit)
}

// numbersEnd returns the length of the numbers that text starts with, such as a
// time, an address, a UUID or a list.
func numbersEnd(text string) (end int) {
	for start := 0; start < len(text); start = end + 1 {
		word := text[start : start+wordEnd(text[start:])]
		inUUID := start > 0 && text[end] == '-' && len(word) == 4 && isNumber(word+"00")
		if !isNumber(word) && !inUUID {
			break
		}
		end = start + len(word)
		if end == len(text) || !strings.Contains(".,:-+/", text[end:end+1]) {
			break
		}
	}
	return end
}

// wordEnd returns the length of the word that text starts with.
func wordEnd(text string) int {
	for i, c := range text {
		if c != '_' && !unicode.IsLetter(c) && !isDigit(c) {
			return i
		}
	}
	return len(text)
}

func isDigit(c rune) bool { return '0' <= c && c <= '9' }
