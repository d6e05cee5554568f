package trace

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A Summary accounts for the lines that were no steps.
type Summary struct {
	Skipped int
	// Names counts the skipped lines by their action or message, where they
	// have one.
	Names map[string]int
	// Warnings tell of lines that may be lost steps and, once the logs have
	// been read to their ends, of map rules that fit no line.
	Warnings []string
	// Unended has the steps read from a last line of text that lacks its
	// newline. Nothing shows whether such a line is whole.
	Unended []Position

	spec    Spec
	samples []string
}

// A tally keeps a Reader's counts.
type tally struct {
	dialect  *dialect
	stepped  bool // a step has been read
	skipped  int
	names    map[string]int
	unended  []Position
	warned   map[string]bool
	warnings []string
	fitted   [mostRules + 1]bool // by rule number
	samples  []string
}

const mostNames = 1000

func (t *tally) step(rec *Record) {
	t.fitted[rec.rule] = true
	if rec.Action == Header {
		placeHeader(rec, t.stepped)
	} else {
		t.stepped = true
	}
}

// skip counts a record that is no step.
func (t *tally) skip(rec *Record) error {
	switch {
	case rec.Action == warning:
		t.warn(rec.Position, rec.Acceptor)
		return nil
	case rec.Action == unended:
		t.unended = append(t.unended, rec.Position)
		return nil
	case t.dialect.Strict && rec.Action == cutOff:
		return &Error{rec.Position, errors.New("the last line is cut off, which --strict forbids; repair or remove it")}
	case t.dialect.Strict && rec.rule == 0:
		what := "the line"
		if rec.Acceptor != "" {
			what += fmt.Sprintf(" (%q)", rec.Acceptor)
		}
		return &Error{rec.Position, fmt.Errorf("%s is no known step, which --strict forbids; map it, remove it, or drop --strict", what)}
	case rec.Action == cutOff:
		t.warn(rec.Position, "the last line is cut off, and was not checked")
		return nil
	}
	t.skipped += int(rec.Index)
	if _, known := t.names[rec.Acceptor]; known || rec.Acceptor != "" && len(t.names) < mostNames {
		if t.names == nil {
			t.names = map[string]int{}
		}
		t.names[rec.Acceptor] += int(rec.Index)
	}
	return nil
}

// warn says each thing once, at its first place.
func (t *tally) warn(at Position, text string) {
	if t.warned == nil {
		t.warned = map[string]bool{}
	}
	if !t.warned[text] && len(t.warned) < 20 {
		t.warned[text], t.warnings = true, append(t.warnings, at.String()+": "+text)
	}
}

// Summarize accounts for what the readers of one run have passed over so far.
func Summarize(readers ...*Reader) Summary {
	s := Summary{Names: map[string]int{}}
	for _, r := range readers {
		s.Skipped += r.tally.skipped
		for name, count := range r.tally.names {
			s.Names[name] += count
		}
		s.Warnings, s.Unended = append(s.Warnings, r.tally.warnings...), append(s.Unended, r.tally.unended...)
		s.spec = r.dialect.spec
		s.samples = append(s.samples, r.tally.samples...)
	}
	if len(readers) > 0 && !slices.ContainsFunc(readers, func(r *Reader) bool { return !r.atEnd() }) {
		s.Warnings = append(s.Warnings, s.mapWarnings(readers)...)
	}
	return s
}

func (s *Summary) mapWarnings(readers []*Reader) (warnings []string) {
	m := readers[0].dialect.Settings.Map
	if m == nil {
		return nil
	}
	for _, rule := range m.rules {
		if !rule.skips && !slices.ContainsFunc(readers, func(r *Reader) bool { return r.tally.fitted[rule.number] }) {
			warnings = append(warnings, fmt.Sprintf("map rule %d never matched a line", rule.number))
		}
		for _, name := range slices.Sorted(maps.Keys(s.Names)) {
			if slices.ContainsFunc(rule.when, func(c condition) bool { return c.text != name && strings.EqualFold(c.text, strings.TrimSpace(name)) }) {
				warnings = append(warnings, fmt.Sprintf("lines with %q were skipped: they differ from map rule %d in letter case or spacing", name, rule.number))
			}
		}
	}
	return warnings
}

// Frequent returns up to n of the Names, the most frequent first.
func (s Summary) Frequent(n int) []string {
	names := slices.SortedFunc(maps.Keys(s.Names), func(a, b string) int {
		return cmp.Or(cmp.Compare(s.Names[b], s.Names[a]), cmp.Compare(a, b))
	})
	return names[:min(n, len(names))]
}
