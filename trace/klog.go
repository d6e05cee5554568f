package trace

import (
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/timestamp"
)

// This file joins the lines of an entry of klog. A value that has a line break
// is written with a tab before each of its lines, and more pairs may follow it:
//
//	I0301 10:00:00.000123   12 acc.go:12] "Voted" value=<
//		first line
//		second line
//	 > ballot=1

// A klogEntry is the lines so far of an entry whose last value is still open.
type klogEntry struct {
	lines  []heldLine
	size   int
	joined []byte   // the entry on one line, up to the open value
	value  []string // the lines of the open value
}

// A heldLine is a line, with what the parser knew of it when it came.
type heldLine struct {
	text, timeText string
	at             Position
}

// opensKlogValue reports whether a line is the first of such an entry. Only a map
// reads pairs, so without one the lines need no joining.
func (p *parser) opensKlogValue(line string) bool {
	return p.rules != nil && strings.HasSuffix(line, "=<") && timestamp.IsKlog(line)
}

func (p *parser) startKlogEntry(line string) {
	p.klog = &klogEntry{joined: []byte(strings.TrimSuffix(line, "<"))}
	p.holdKlogLine(line)
}

func (p *parser) holdKlogLine(line string) {
	p.klog.lines = append(p.klog.lines, heldLine{strings.Clone(line), strings.Clone(p.timeText), p.at})
	p.klog.size += len(line)
}

// continueKlogEntry takes the next line while a value is open.
func (p *parser) continueKlogEntry(line string) error {
	entry := p.klog
	line = strings.TrimSuffix(line, "\r")
	valueLine, inValue := strings.CutPrefix(line, "\t")
	pairs, closes := strings.CutPrefix(line, " >")
	if !inValue && !closes {
		if err := p.releaseKlogLines(); err != nil {
			return err
		}
		return p.frame(line)
	}
	p.holdKlogLine(line)
	if entry.size > input.MaxLineSize {
		return jsonv.ErrTooLarge
	}
	if inValue {
		entry.value = append(entry.value, strings.Clone(valueLine))
		return nil
	}
	value := strings.Join(entry.value, "\n")
	if len(entry.value) == 1 { // its only line break was at its end
		value += "\n"
	}
	entry.value = nil
	entry.joined = append(strconv.AppendQuote(entry.joined, value), pairs...)
	if strings.HasSuffix(pairs, "=<") {
		entry.joined = entry.joined[:len(entry.joined)-len("<")]
		return nil
	}
	return p.endKlogEntry()
}

// endKlogEntry reads a whole entry as one line, if a rule fits that.
func (p *parser) endKlogEntry() error {
	joined, first := jsonv.View(p.klog.joined), p.klog.lines[0]
	p.picker.Clear()
	p.picker.AddLogfmt(joined)
	c := p.candidate(joined)
	c.Logfmt = true
	if r, _ := c.FirstMatch(p.rules); r == nil { // an error comes again below
		return p.releaseKlogLines()
	}
	p.klog = nil
	p.at = first.at
	p.timeText = first.timeText
	return p.text(joined)
}

// releaseKlogLines reads each of the held lines by itself.
func (p *parser) releaseKlogLines() error {
	if p.klog == nil {
		return nil
	}
	lines := p.klog.lines
	p.klog = nil
	at, timeText := p.at, p.timeText
	for i, line := range lines {
		p.at = line.at
		p.timeText = line.timeText
		read := p.frame
		if i == 0 || p.open == nil && p.opensKlogValue(jsonv.Trim(line.text)) {
			read = p.text // which opens no entry again
		}
		if err := read(line.text); err != nil {
			return err
		}
	}
	p.at = at
	p.timeText = timeText
	return nil
}
