package report

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla"
	"github.com/tracecheck/tracecheck/trace"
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
		case r == '[' && opensCommand(text[:i]):
			out.WriteString(`\[`)
		default:
			out.WriteRune(r)
		}
		i += size
	}
	return out.String()
}

// opensCommand reports whether a bracket after some text would open a command.
func opensCommand(before string) bool {
	const longestOpening = len("##teamcity")
	ending := spec.Value(before[max(0, len(before)-longestOpening):] + "[")
	return !strings.HasSuffix(ending.Printable(), "[")
}

// errorLines returns an error as safe lines. Only an error that quotes a
// specification, or vouches for its line breaks, keeps them.
func errorLines(err error) []string {
	lines := []string{err.Error()}
	var multiline interface{ Multiline() bool }
	_, quotesSource := errors.AsType[*tla.Error](err)
	if quotesSource || errors.As(err, &multiline) {
		at, cause := locate(err)
		lines = strings.Split(cause.Error(), "\n")
		if _, inLog := errors.AsType[*trace.Error](err); inLog && at.File != "" {
			lines[0] = at.String() + ": " + lines[0]
		}
	}
	if incomplete, ok := errors.AsType[*result.IncompleteError](err); ok {
		lines = incomplete.Lines()
	}
	return plainEach(lines)
}

func plainEach(texts []string) (plain []string) {
	for _, text := range texts {
		plain = append(plain, Plain(text))
	}
	return plain
}
