package pick

import (
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// AddLogfmt adds the key=value pairs of a line to the fields.
func (p *Picker) AddLogfmt(line string) {
	message, rest := cutKlogMessage(line)
	for name, value := range Logfmt(rest) {
		p.offer(p.root.keys[strings.ToLower(name)], name, value)
	}
	if message == "" {
		return
	}
	p.offerIfAbsent("msg", valueOf(message))
	var inMessage []string
	for name, value := range Logfmt(message[1 : len(message)-1]) {
		if slices.Contains(inMessage, name) { // so that it shows as given twice
			p.offer(p.root.keys[strings.ToLower(name)], name, value)
		} else if p.offerIfAbsent(name, value) {
			inMessage = append(inMessage, name)
		}
	}
}

// offerIfAbsent hands over a value that is wanted and that no pair has given,
// and reports whether it did.
func (p *Picker) offerIfAbsent(name string, v jsonv.Value) bool {
	k := p.root.keys[strings.ToLower(name)]
	if k == nil || len(k.slots) == 0 || p.Fields[k.slots[0].field].Kind != jsonv.Absent {
		return false
	}
	p.offer(k, name, v)
	return true
}

// cutKlogMessage splits a structured line of klog, such as
//
//	I0301 10:00:00.000123   12 acc.go:12] "Voted" ballot=1
//
// into its message, with the quotes, and its pairs. Any other line is all pairs.
func cutKlogMessage(line string) (message, rest string) {
	header, _, found := strings.Cut(line, `] "`)
	if !found || strings.Contains(header, "=") || !strings.HasSuffix(strings.TrimRight(header, "0123456789"), ".go:") {
		return "", line
	}
	rest = line[len(header)+len("] "):]
	size := quotedSize(rest)
	return rest[:size], rest[size:]
}

// keyAtEnd returns the key that text ends with. slog quotes one that has a space.
func keyAtEnd(text string) string {
	if inner, quoted := strings.CutSuffix(text, `"`); quoted {
		if start := strings.LastIndexByte(inner, '"'); start == 0 || start > 0 && inner[start-1] == ' ' {
			return inner[start+1:]
		}
	}
	return text[strings.LastIndexAny(text, " \t")+1:]
}

// Logfmt yields the key=value pairs of a line, passing over other words.
func Logfmt(line string) iter.Seq2[string, jsonv.Value] {
	return func(yield func(string, jsonv.Value) bool) {
		for p := range pairs(line) {
			if !yield(p.name, valueOf(line[p.start:p.end])) {
				return
			}
		}
	}
}

// A pair is a key, and where its value lies in the line.
type pair struct {
	name       string
	start, end int
}

func pairs(line string) iter.Seq[pair] {
	return func(yield func(pair) bool) {
		for end := 0; ; {
			before, after, found := strings.Cut(line[end:], "=")
			if !found {
				return
			}
			start := len(line) - len(after)
			size, _ := valueSize(after)
			end = start + size
			name := keyAtEnd(before)
			if name != "" && !yield(pair{name, start, end}) {
				return
			}
		}
	}
}

// InValue reports whether an offset of the line lies in the value of a pair.
func InValue(line string, offset int) bool {
	if !strings.Contains(line[:offset], "=") {
		return false
	}
	for p := range pairs(line) {
		if p.end > offset {
			return p.start <= offset
		}
	}
	return false
}

// An Ending is how sure it is that a value ends where it was taken to.
type Ending uint8

// The endings.
const (
	Clear      Ending = iota
	Unclosed          // the value opens a quote or a bracket, and never closes it
	BeforeWord        // it has no quotes, and the next word is no pair
)

// EndOf returns where and how a value ends that [Logfmt] found in the line.
func EndOf(line, value string) (end int, ending Ending) {
	start, inLine := jsonv.Offset(value, line)
	if !inLine || start == 0 || line[start-1] != '=' { // it was quoted, or is empty
		return 0, Clear
	}
	size, closed := valueSize(line[start:])
	end = start + size
	if !closed || line[start:] == "<" && strings.Contains(line, `] "`) { // klog's value of several lines
		return end, Unclosed
	}
	next, _, _ := strings.Cut(strings.TrimLeft(line[end:], " "), " ")
	first, _ := utf8.DecodeRuneInString(next)
	isWord := unicode.IsLetter(first) || unicode.IsDigit(first) || first == '"'
	if isWord && !strings.Contains(next, "=") && !strings.ContainsAny(line[end-1:end], `"')]}`) {
		return end, BeforeWord
	}
	return end, Clear
}

// valueOf reads the text of a value. In quotes, digits are an integer only if
// that would be written the same way, so that "007" is not 7.
func valueOf(text string) jsonv.Value {
	if text == "" || text[0] != '"' {
		return jsonv.OfWord(text)
	}
	if quotedSize(text) != len(text) {
		return jsonv.OfWord(text)
	}
	word := text[1 : len(text)-1]
	if strings.Contains(word, `\`) { // Unquote would otherwise replace invalid UTF-8
		unquoted, err := strconv.Unquote(text)
		if err != nil || !utf8.ValidString(text) {
			return jsonv.OfWord(text)
		}
		word = unquoted
	}
	v := jsonv.OfWord(word)
	if v.Kind == jsonv.Number && jsonv.CanonicalNumber(word) != word {
		v.Kind = jsonv.String
	}
	return v
}

// valueSize measures the value at the start of text: a quoted string, or else
// the text up to a space. A space in brackets does not count, so that [1 2] and
// [1 3] stay different. If those are never closed, the first space does count.
func valueSize(text string) (size int, closed bool) {
	if strings.HasPrefix(text, `"`) {
		if n := quotedSize(text); n > 0 && !runsIntoPair(text, n) {
			return n, true
		}
		return wordSize(text), false
	}
	if strings.HasPrefix(text, `'`) {
		if n := quotedSize(text); n > 0 && wordSize(text[n:]) == 0 {
			return n, true
		}
	}
	depth, limit := 0, len(text)
	for i := 0; i < limit; i++ {
		switch text[i] {
		case ' ', '\t':
			if depth <= 0 && !opensFields(text, i) {
				return i, true
			}
			limit = min(limit, i+longestBracket)
		case '[', '{', '(':
			depth++
		case ']', '}', ')':
			depth--
		case '"':
			if depth > 0 {
				i += max(quotedSize(text[i:])-1, 0)
			}
		}
	}
	if depth <= 0 && limit == len(text) {
		return limit, true
	}
	return wordSize(text), false
}

func wordSize(text string) int {
	if space := strings.IndexAny(text, " \t"); space >= 0 {
		return space
	}
	return len(text)
}

// runsIntoPair reports whether the quote that seems to close a value opens the
// value of a later pair, as when a torn line is followed by a whole one.
func runsIntoPair(text string, size int) bool {
	return text[size-2] == '=' && size < len(text) && !strings.Contains(" \t,;)]}", text[size:size+1])
}

// opensFields is true of the space in Put { key: 1 }, as Rust prints a struct.
func opensFields(text string, space int) bool {
	return space > 0 && unicode.IsUpper(rune(text[0])) && strings.HasPrefix(text[space:], " { ") && !strings.HasPrefix(text[space:], ` { "`)
}

// quotedSize measures the text in the quotes that text starts with, or returns
// 0 if they are never closed.
func quotedSize(text string) int {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case text[0]:
			return i + 1
		}
	}
	return 0
}

// longestBracket is how far a closing bracket is looked for.
const longestBracket = 64 << 10
