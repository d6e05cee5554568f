package report

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/tracecheck/tracecheck/checker/internal/prose"
)

// A sheet collects lines of text. What it is given must be [Plain] already.
type sheet struct {
	bytes.Buffer
	colour bool
	legend legend // of the part being written
}

type style string

const (
	bold    style = "1"
	faint   style = "2"
	red     style = "31"
	green   style = "32"
	yellow  style = "33"
	boldRed style = "1;31"
)

const (
	width      = 80
	labelWidth = 15
)

func (s *sheet) paint(st style, text string) string {
	if !s.colour || st == "" || text == "" {
		return text
	}
	return "\x1b[" + string(st) + "m" + text + "\x1b[0m"
}

// line adds a line, which cannot start like a workflow command.
func (s *sheet) line(parts ...string) {
	line := strings.TrimRight(strings.Join(parts, ""), " ")
	if rest := strings.TrimLeft(line, " "); strings.HasPrefix(rest, "::") {
		line = line[:len(line)-len(rest)] + `\` + rest
	}
	s.WriteString(line + "\n")
}

// paragraph adds text after a lead, wrapped to line up under its start.
func (s *sheet) paragraph(lead string, st style, text string) {
	indent := strings.Repeat(" ", length(lead))
	line, lead := "", s.paint(st, lead)
	for i, word := range strings.Split(text, " ") {
		switch {
		case i == 0:
			line = word
		case len(indent)+length(line)+1+length(word) > width && !strings.HasPrefix(line[strings.LastIndexByte(line, ' ')+1:], "--"):
			s.line(lead, line)
			line, lead = word, indent
		default:
			line += " " + word
		}
	}
	s.line(lead, line)
}

// labelled adds paragraphs under one label.
func (s *sheet) labelled(label string, texts ...string) {
	for _, text := range texts {
		s.paragraph(pad("  "+label, labelWidth), bold, text)
		label = ""
	}
}

// A cell is part of a table.
type cell struct {
	text  string
	style style
}

// table adds rows with their columns lined up.
func (s *sheet) table(indent string, rows [][]cell) {
	const widest = 60 // a longer cell pushes its own row out, and no other
	var widths []int
	for _, row := range rows {
		for i, c := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], min(length(c.text), widest))
		}
	}
	for _, row := range rows {
		line := indent
		for i, c := range row {
			line += s.paint(c.style, c.text) + pad(c.text, widths[i])[len(c.text):] + "  "
		}
		s.line(line)
	}
}

func length(text string) int { return utf8.RuneCountInString(text) }

func pad(text string, n int) string { return text + strings.Repeat(" ", max(0, n-length(text))) }

// count returns, say, "1 step" or "12,345 steps".
func count(n int, noun string) string { return number(n) + " " + prose.Plural(n, noun) }

func number(n int) string { return prose.Number(n) }

// sentence adds a capital and a full stop. The text must start with one of the
// checker's own words, and never with a name or a value from the log.
func sentence(text string) string { return capitalised(text) + "." }

func capitalised(text string) string {
	if text != "" && text[0] >= 'a' && text[0] <= 'z' {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}
