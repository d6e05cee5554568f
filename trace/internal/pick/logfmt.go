package pick

import (
	"iter"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// AddLogfmt adds the key=value pairs of a line to the fields.
func (p *Picker) AddLogfmt(line string) {
	for name, value := range Logfmt(line) {
		p.offer(p.root.keys[strings.ToLower(name)], name, value)
	}
}

// Logfmt yields the key=value pairs of a line, passing over other words.
func Logfmt(line string) iter.Seq2[string, jsonv.Value] {
	return func(yield func(string, jsonv.Value) bool) {
		for rest := line; ; {
			before, after, found := strings.Cut(rest, "=")
			if !found {
				return
			}
			var word string
			word, rest = cutWord(after)
			name := before[strings.LastIndexAny(before, " \t")+1:]
			if name != "" && !yield(name, jsonv.OfWord(word)) {
				return
			}
		}
	}
}

// cutWord splits off a quoted string, or else the text up to a space. A space
// in brackets does not count, so that [1 2] and [1 3] stay different.
func cutWord(text string) (word, rest string) {
	if quoted, err := strconv.QuotedPrefix(text); err == nil && text[0] == '"' {
		if !strings.Contains(quoted, `\`) { // Unquote would replace invalid UTF-8
			return quoted[1 : len(quoted)-1], text[len(quoted):]
		}
		if word, err := strconv.Unquote(quoted); err == nil && jsonv.OfWord(quoted).Kind == jsonv.String {
			return word, text[len(quoted):]
		}
		return quoted, text[len(quoted):]
	}
	end, depth := -1, 0
	for i := 0; i <= len(text); i++ {
		switch {
		case i == len(text) || text[i] == ' ' || text[i] == '\t':
			if depth <= 0 {
				return text[:i], text[i:]
			}
			if end < 0 {
				end = i
			}
		case text[i] == '[' || text[i] == '{':
			depth++
		case text[i] == ']' || text[i] == '}':
			depth--
		}
		if end >= 0 && i-end > longestBracket {
			break
		}
	}
	return text[:end], text[end:]
}

// longestBracket is how far a closing bracket is looked for.
const longestBracket = 64 << 10
