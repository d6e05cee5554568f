package report

import (
	"cmp"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/trace"
)

// WriteStory writes the story of an instance as text: a table of ballots
// against acceptors, how the instance stands, and what went wrong.
func WriteStory(w io.Writer, opts Options, story *checker.Story) error {
	s := &sheet{colour: opts.Colour, legend: newLegend(mentionsOf(story))}
	s.line(s.paint(bold, title(story)), ": ", count(story.Steps, "step"))
	s.line()
	if story.Vocabulary.Stepwise {
		s.stepwiseStory(story)
	} else {
		s.instanceStory(story)
	}
	within := " in this " + cmp.Or(story.Vocabulary.Instance, "instance")
	if len(story.Violations) == 0 {
		s.labelled("Violations", "None"+within+".")
	} else {
		s.line()
		s.violation(story.Violations[0])
		s.loss(story.Violations[0])
		s.list("Followed by", count(len(story.Violations)-1, "more violation")+within+":", story.Violations[1:])
	}
	s.explainLabels()
	_, err := s.WriteTo(w)
	return err
}

// instanceStory is the story of what the nodes did in an instance, up to its violations.
func (s *sheet) instanceStory(story *checker.Story) {
	if len(story.Rounds) > 0 {
		s.rounds(story)
	}
	s.otherSteps(story)
	switch {
	case story.Logs != nil:
		s.finalLogs(story)
	case story.At.Line > 0 && len(story.State) > 0:
		s.line(s.paint(bold, "State at "+Plain(story.At.String())))
		s.state(story.State, "")
		s.line()
	}
	if story.Standing != "" {
		s.labelled("Standing", s.legend.plain(strings.TrimSpace(sentence(story.Standing)+" "+story.Reason)))
	}
	if story.At.Line > 0 || story.Reason != "" {
		for i, text := range story.Safe {
			s.labelled([]string{"Safe", ""}[min(i, 1)], s.legend.plain(text))
		}
	}
	s.labelled("Outcome", s.legend.plain(sentence(story.Outcome.Message)))
}

// finalLogs draws the logs as the story leaves them, unless its first violation
// is about to show the same.
func (s *sheet) finalLogs(story *checker.Story) {
	if len(story.Violations) > 0 && reflect.DeepEqual(story.Logs, story.Violations[0].Logs) {
		return
	}
	s.line(s.paint(bold, finalLogsTitle(story)))
	s.logs(story.Logs)
	s.line()
}

func finalLogsTitle(story *checker.Story) string {
	if story.At.Line > 0 {
		return "The logs at " + Plain(story.At.String())
	}
	return "The logs at the end"
}

func title(story *checker.Story) string {
	name := story.Vocabulary.Unnamed
	if story.Instance != "" {
		name = capitalised(story.Vocabulary.Instance) + " " + story.Instance
	}
	if story.Group != "" {
		name += " of group " + story.Group
	}
	return Plain(name) + " in " + fileList(story.Files)
}

// A roundTable lays the rounds out.
type roundTable struct {
	*checker.Story
	fileOf map[string]string // by acceptor: the file that its bare line numbers are in
	legend legend
}

const (
	mostRounds  = 24
	mostColumns = 7
)

func (s *sheet) rounds(story *checker.Story) {
	t := &roundTable{Story: story, fileOf: map[string]string{}, legend: s.legend}
	for _, r := range story.Rounds {
		for _, m := range r.Steps {
			t.fileOf[m.Acceptor] = cmp.Or(t.fileOf[m.Acceptor], m.Position.File)
		}
	}
	rows, shown := t.header(), t.shown()
	for i, r := range story.Rounds {
		if shown[i] {
			rows = append(rows, t.rows(r)...)
		} else if i == 0 || shown[i-1] {
			rows = append(rows, []cell{{"…", faint}})
		}
	}
	s.table("  ", rows)
	s.line()
	key := "Numbers after : are lines."
	if slices.ContainsFunc(story.Moments, func(m checker.Moment) bool { return m.Position.Numbered }) {
		key = "Numbers after # are states."
	}
	if len(story.Violations) > 0 {
		key += " ! marks an illegal step, and * the evidence of the first."
	}
	if len(story.Moments) < story.Steps || slices.Contains(shown, false) {
		key += " The story is long, so only parts of it are shown; --at picks another."
	}
	s.paragraph("  ", "", key)
	s.line()
}

func (t *roundTable) header() [][]cell {
	ballot := t.Vocabulary.Ballot
	if len(t.Acceptors) > mostColumns {
		return [][]cell{{{ballot, bold}, {t.Vocabulary.Node, bold}, {"step", bold}, {"fate", bold}}}
	}
	names, files := []cell{{ballot, bold}}, []cell{{}}
	for _, name := range t.Acceptors {
		names = append(names, cell{t.legend.plain(name), bold})
		files = append(files, cell{Plain(t.fileOf[name]), faint})
	}
	names = append(names, cell{"fate", bold})
	if len(t.Files) == 1 {
		return [][]cell{names}
	}
	return [][]cell{names, files}
}

// shown picks the rounds that matter most if there are too many: the first,
// those that are marked, and those around the first violation or else the last.
func (t *roundTable) shown() []bool {
	shown, centre := make([]bool, len(t.Rounds)), len(t.Rounds)-1
	for i, r := range t.Rounds {
		for _, m := range r.Steps {
			shown[i] = shown[i] || m.Evidence || m.Chose
			if m.Violation != nil && m.Violation == t.Violations[0] && t.At.Line == 0 {
				centre = i
			}
		}
	}
	for i := range shown {
		shown[i] = shown[i] || len(shown) <= mostRounds || i < 3 || centre-mostRounds/2 < i && i < centre+mostRounds/4
	}
	return shown
}

func (t *roundTable) rows(r checker.Round) (rows [][]cell) {
	if len(t.Acceptors) > mostColumns { // a row for each step instead
		for _, m := range r.Steps {
			rows = append(rows, []cell{{}, {text: t.legend.plain(m.Acceptor)}, t.cell(m), {}})
		}
	} else {
		depth := make([]int, len(t.Acceptors))
		for _, m := range r.Steps {
			a := slices.Index(t.Acceptors, m.Acceptor)
			if a < 0 {
				continue
			}
			if depth[a] == len(rows) {
				rows = append(rows, make([]cell, len(t.Acceptors)+2))
			}
			rows[depth[a]][a+1] = t.cell(m)
			depth[a]++
		}
	}
	if len(rows) > 0 {
		rows[0][0] = cell{text: t.legend.plain(r.Ballot.String())}
		rows[0][len(rows[0])-1] = cell{text: t.legend.plain(r.Fate)}
	}
	return rows
}

func (t *roundTable) cell(m *checker.Moment) cell {
	text := t.Vocabulary.Promised
	if m.Value != "" {
		text = t.Vocabulary.Voted + " " + t.legend.plain(m.Value)
	}
	switch at := m.Position; {
	case at.Numbered:
		text += " #" + strconv.Itoa(int(at.State))
	case at.File == t.fileOf[m.Acceptor] && (len(t.Files) == 1 || len(t.Acceptors) <= mostColumns):
		text += " :" + strconv.Itoa(at.Line)
	default:
		text += " " + Plain(at.String())
	}
	return marked(cell{text: text}, m)
}

// otherSteps lists what the table has no place for: learns and proposals, and
// every step of a spec that has no ballots.
func (s *sheet) otherSteps(story *checker.Story) {
	const most = 20
	var steps []checker.Evidence
	omitted := 0
	for i, m := range story.Moments {
		if len(story.Rounds) > 0 && (m.Action == trace.IncreaseMaxBal || m.Action == trace.VoteFor) {
			continue
		}
		if m.Violation != nil {
			m.Message += " !"
		}
		matters := m.Violation != nil || m.Evidence
		if len(story.Moments) > most && !matters && isOvertakenTerm(story, i) {
			omitted++
			continue
		}
		if len(steps) < most || matters && len(steps) < 2*most {
			steps = append(steps, checker.Evidence{Position: m.Position, Message: m.Message})
		} else {
			omitted++
		}
	}
	s.evidence("  ", steps)
	if omitted > 0 {
		s.line("  … and ", number(omitted), " more")
	}
	if steps != nil {
		s.line()
	}
}

// isOvertakenTerm reports whether a moment only moves a node to a term that it
// then leaves, or stays in, without touching the story's index.
func isOvertakenTerm(story *checker.Story, i int) bool {
	m := story.Moments[i]
	if m.Action != trace.Term || story.Instance == "" {
		return false
	}
	later := story.Moments[i+1:]
	next := slices.IndexFunc(later, func(other checker.Moment) bool { return other.Acceptor == m.Acceptor })
	return next < 0 || later[next].Action == trace.Term
}
