package spec

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
)

// Printable returns the same JSON with an escape for whatever a terminal or a
// CI runner would act on: control and direction characters, and the bracket of
// a command such as ##[error]. Line breaks between its tokens are kept.
func (v Value) Printable() string {
	text := strings.ToValidUTF8(string(v), "\ufffd")
	var out strings.Builder
	copied := 0
	for i, r := range text {
		if r == '\n' || strconv.IsPrint(r) && (r != '[' || !opensCommand(text[:i])) {
			continue
		}
		out.WriteString(text[copied:i])
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&out, `\u%04x`, unit)
		}
		copied = i + len(string(r))
	}
	if copied == 0 {
		return text
	}
	return out.String() + text[copied:]
}

// opensCommand knows the commands that runners obey anywhere in a line.
func opensCommand(before string) bool {
	return strings.HasSuffix(before, "##") || strings.HasSuffix(before, "##vso") || strings.HasSuffix(before, "##teamcity")
}
