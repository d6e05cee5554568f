package table

import (
	"bufio"
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tracecheck/tracecheck/trace/internal/input"
)

// A Header is a line that could name the columns of a table.
type Header struct {
	Line      int // from 1
	Separator byte
	Names     []string // in which an unnamed column is ""
	Padded    bool     // space follows its separators, so that is no part of a cell
	FirstRow  string   // the next line that is not empty, if it has arrived
}

// mostLinesAbove is how far down a header is looked for, below a title.
const mostLinesAbove = 20

// FindHeader returns the first possible header that accept agrees to. It consumes
// nothing, and waits for no more than the first line, so a live stream stays live.
func FindHeader(text *bufio.Reader, accept func(Header) bool) (Header, bool) {
	head := firstLines(text)
	for number := 1; number <= mostLinesAbove; number++ {
		line, rest, whole := strings.Cut(head, "\n")
		if !whole || strings.Contains(line, "{") {
			break
		}
		head = rest
		for _, separator := range []byte{',', '\t', ';', '|'} {
			h, ok := parseHeader(line, separator)
			if !ok {
				continue
			}
			h.Line = number
			h.FirstRow, _, _ = strings.Cut(strings.TrimLeft(rest, "\r\n"), "\n")
			if accept(h) {
				return h, true
			}
		}
	}
	return Header{}, false
}

// firstLines returns the text that has arrived, or "" if that starts as JSON.
func firstLines(text *bufio.Reader) string {
	isJSON := func(head []byte) bool { return len(head) > 0 && (head[0] == '{' || head[0] == '[') }
	head := input.Head(text, func(head []byte) bool { return isJSON(head) || bytes.IndexByte(head, '\n') >= 0 })
	if isJSON(head) {
		return ""
	}
	return string(head)
}

// parseHeader splits a line, and reports whether all its cells look like names.
func parseHeader(line string, separator byte) (Header, bool) {
	row := Row{Separator: separator}
	if whole, _ := row.Add(line); !whole {
		return Header{}, false
	}
	h := Header{Separator: separator}
	for _, cell := range row.Cells {
		h.Names = append(h.Names, strings.Clone(strings.TrimSpace(cell.Text)))
		h.Padded = h.Padded || !cell.Quoted && strings.TrimSpace(cell.Text) != cell.Text
	}
	return h, !slices.ContainsFunc(h.Names, isNoName)
}

func isNoName(name string) bool {
	const longest = 200
	first, _ := utf8.DecodeRuneInString(name)
	isDate := unicode.IsDigit(first) && strings.Contains(name, ":")
	return isDate || len(name) > longest || strings.ContainsAny(name, "=\"\t")
}
