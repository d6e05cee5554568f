package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
)

// A legend gives short labels to long names, values and ballots, and remembers
// which of them a report has used. The nil legend shortens nothing.
type legend []*legendEntry

type legendEntry struct {
	label, text string
	used        bool
}

// The longest texts that are left as they are.
const (
	longestName   = 16
	longestBallot = 12
	longestValue  = 20
)

// newLegend labels nodes N1, N2 and so on, values V1, and ballots B1. A higher
// ballot has a higher number, so that they can still be compared at a glance.
func newLegend(all result.Mentions) legend {
	var ballots []string
	for _, b := range slices.SortedFunc(slices.Values(all.Ballots), spec.Ballot.Compare) {
		ballots = append(ballots, b.String())
	}
	var l legend
	l.add("N", longestName, all.Nodes, all.Nodes)
	l.add("B", longestBallot, ballots, all.Nodes)
	l.add("V", longestValue, all.Values, all.Nodes)
	return l
}

// add labels the long texts of one kind. No label is the name of a node.
func (l *legend) add(prefix string, longest int, texts, nodes []string) {
	for slices.ContainsFunc(nodes, func(name string) bool { return isLabel(name, prefix) }) {
		prefix += "_"
	}
	count := 0
	for _, text := range texts {
		if length(text) <= longest || slices.ContainsFunc(*l, func(e *legendEntry) bool { return e.text == text }) {
			continue
		}
		count++
		*l = append(*l, &legendEntry{label: prefix + strconv.Itoa(count), text: text})
	}
}

func isLabel(name, prefix string) bool {
	number, found := strings.CutPrefix(name, prefix)
	_, err := strconv.Atoi(number)
	return found && err == nil
}

// plain is [Plain] with labels in place of the long texts.
func (l legend) plain(text string) string {
	if len(l) == 0 {
		return Plain(text)
	}
	var out strings.Builder
	for i := 0; i < len(text); {
		if e := l.entryAt(text, i); e != nil {
			e.used = true
			out.WriteString(e.label)
			i += len(e.text)
		} else {
			out.WriteByte(text[i])
			i++
		}
	}
	return Plain(out.String())
}

// entryAt returns the longest entry whose text stands at an offset, and is not just
// part of a longer word such as the name of a file.
func (l legend) entryAt(text string, start int) (longest *legendEntry) {
	if start > 0 && isWordByte(text[start-1]) {
		return nil
	}
	for _, e := range l {
		rest, found := strings.CutPrefix(text[start:], e.text)
		rest = strings.TrimPrefix(rest, ".")
		endsWord := rest == "" || !isWordByte(rest[0])
		if found && endsWord && (longest == nil || len(e.text) > len(longest.text)) {
			longest = e
		}
	}
	return longest
}

func isWordByte(c byte) bool {
	return c >= '0' && c <= '9' || c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || strings.IndexByte("-_/", c) >= 0
}

// explainLabels prints the labels that have been used, and ends the legend.
func (s *sheet) explainLabels() {
	heading := "Legend"
	for _, e := range s.legend {
		if e.used {
			s.line(s.paint(bold, pad("  "+heading, labelWidth)), e.label, " is ", Plain(e.text))
			heading = ""
		}
	}
	s.legend = nil
}

// mentionsOf returns the logged text in the table and the violations of a story.
func mentionsOf(story *checker.Story) result.Mentions {
	all := result.Mentions{Nodes: story.Acceptors}
	for _, m := range story.Moments {
		all.Ballots = append(all.Ballots, m.Ballot)
		all.Values = append(all.Values, m.Value)
	}
	if len(story.Violations) > 0 {
		first := story.Violations[0].Mentions
		all.Nodes = slices.Concat(all.Nodes, first.Nodes)
		all.Ballots = append(all.Ballots, first.Ballots...)
		all.Values = append(all.Values, first.Values...)
	}
	return all
}
