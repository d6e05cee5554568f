package report

import (
	"slices"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/checker/result"
)

// This file tells the behaviour that was found for a user's own specification, as text.

// stepwiseStory is the story of a run that has no instances, up to its violations.
func (s *sheet) stepwiseStory(story *checker.Story) {
	s.stepsWithChanges(story)
	if story.At.Line > 0 || len(story.Violations) == 0 {
		var rows [][]cell
		for _, v := range story.State {
			rows = append(rows, []cell{{text: Plain(v.Name)}, {text: Plain(v.After.Text)}})
		}
		s.line(s.paint(bold, "The last known state"))
		s.table("  ", rows)
		s.line()
	}
	s.labelled("Standing", Plain(sentence(story.Standing)))
}

// stepsWithChanges lists the steps that lead up to the first violation, or else
// to the end, and the earlier ones that are its evidence.
func (s *sheet) stepsWithChanges(story *checker.Story) {
	const most = 20
	// The violation itself tells of the other lines that could come next.
	moments := slices.DeleteFunc(slices.Clone(story.Moments), func(m checker.Moment) bool {
		return m.Role == result.Unused || m.Role == result.Blocked && m.Violation == nil
	})
	last := slices.IndexFunc(moments, func(m checker.Moment) bool { return m.Violation != nil })
	if last < 0 || story.At.Line > 0 {
		last = len(moments) - 1
	}
	namesNodes := slices.ContainsFunc(moments, func(m checker.Moment) bool { return m.Node != "" && m.Node != m.Position.File })
	var rows [][]cell
	addRow := func(place, node string, step cell) {
		row := []cell{{Plain(place), faint}, {text: Plain(node)}, step}
		if !namesNodes {
			row = slices.Delete(row, 1, 2)
		}
		rows = append(rows, row)
	}
	gap := func(steps int) {
		if steps > 0 {
			addRow("…", "", cell{count(steps, "step") + " not shown; --at picks others", faint})
		}
	}
	omitted, passed := 0, 0
	for i, m := range moments[:last+1] {
		omitted += m.Omitted
		if m.Role != result.Initial {
			passed += m.Omitted + 1
		}
		if i <= last-most && !m.Evidence && m.Violation == nil {
			if m.Role != result.Initial {
				omitted++
			}
			continue
		}
		gap(omitted)
		omitted = 0
		addRow(placeOf(m), m.Node, markedStep(m))
		for _, change := range m.Changes {
			addRow("", "", cell{text: "  " + Plain(change)})
		}
	}
	gap(story.Steps - passed)
	s.table("  ", rows)
	s.line()
	if len(story.Violations) > 0 {
		s.paragraph("  ", "", "! marks a violation, and * the last change to a variable involved in the first.")
		s.line()
	}
}

// placeOf says where the log tells of a moment.
func placeOf(m checker.Moment) string {
	if m.Role == result.Initial || m.Role == result.Silent {
		return "not logged"
	}
	return m.Position.String()
}

func markedStep(m checker.Moment) cell {
	text := Plain(m.Message)
	if neverEnded(m) {
		text += ", which never ended"
	}
	return marked(cell{text, bold}, &m)
}

// marked shows in the cell of a moment that it is illegal, or is evidence.
func marked(c cell, m *checker.Moment) cell {
	switch {
	case m.Violation != nil:
		return cell{c.text + " !", boldRed}
	case m.Evidence:
		return cell{c.text + " *", yellow}
	}
	return c
}

func neverEnded(m checker.Moment) bool { return m.Interval.HasStart && !m.Interval.HasEnd }
