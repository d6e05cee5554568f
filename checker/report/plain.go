package report

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// longestText bounds any one sentence or name in a report.
const longestText = 4000

// Plain makes text from a log safe to print within a line. Whatever is not
// printable becomes an escape such as \x1b, and so does what a CI runner would
// take for a command.
func Plain(text string) string {
	var out strings.Builder
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		switch {
		case i >= longestText:
			return out.String() + "…"
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&out, `\x%02x`, text[i])
		case !strconv.IsPrint(r):
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		case r == '[' && isCommandPrefix(text[:i]):
			out.WriteString(`\[`)
		default:
			out.WriteRune(r)
		}
		i += size
	}
	return out.String()
}

// isCommandPrefix knows the commands that runners obey anywhere in a line.
func isCommandPrefix(before string) bool {
	return strings.HasSuffix(before, "##") || strings.HasSuffix(before, "##vso") || strings.HasSuffix(before, "##teamcity")
}

// errorLines returns an error as safe lines. Only an error that vouches for its
// line breaks keeps them.
func errorLines(err error) []string {
	lines := []string{err.Error()}
	var multiline interface{ Multiline() bool }
	if errors.As(err, &multiline) {
		at, cause := locate(err)
		if lines = strings.Split(cause.Error(), "\n"); at.File != "" {
			lines[0] = at.String() + ": " + lines[0]
		}
	}
	for i, line := range lines {
		lines[i] = Plain(line)
	}
	return lines
}

// escapeJSON escapes what JSON lets through and a terminal would act on.
func escapeJSON(text []byte) []byte {
	var out []byte
	for _, r := range string(text) {
		switch {
		case r == '\n' || strconv.IsPrint(r) && (r != '[' || !isCommandPrefix(string(out[max(0, len(out)-10):]))):
			out = utf8.AppendRune(out, r)
		case r > 0xffff:
			out = fmt.Appendf(out, `\u%04x\u%04x`, 0xd800+(r-0x10000)>>10, 0xdc00+(r-0x10000)&0x3ff)
		default:
			out = fmt.Appendf(out, `\u%04x`, r)
		}
	}
	return out
}
