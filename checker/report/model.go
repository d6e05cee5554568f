package report

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/goccy/go-json/jsontext"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/spec/tla"
)

// A Model is what is known of a user's own specification.
type Model struct {
	Model  *tla.Model  // nil if it could not be loaded
	Counts *tla.Counts // nil if its states were not counted
	Err    error       // why either failed
}

// WriteModel tells what to log for a model and what is checked, as text or JSON.
// Text leaves the error out, for a caller that prints it with [WriteProblems].
func WriteModel(w io.Writer, format Format, opts Options, m Model) error {
	switch format {
	case JSON:
		text, err := marshal(modelOf(m))
		if err == nil {
			_, err = w.Write(text)
		}
		return err
	case Text:
		s := &sheet{colour: opts.Colour}
		if m.Model != nil {
			s.model(m.Model)
		}
		// With no samples beside a behaviour, the whole text can be read as its log.
		if m.Model != nil && (m.Counts == nil || len(m.Counts.Behaviour) == 0) {
			s.samples(m.Model)
		}
		if m.Counts != nil {
			s.stateCounts(m.Counts)
		}
		_, err := s.WriteTo(w)
		return err
	default:
		return fmt.Errorf("report: a model cannot be written as %q", format)
	}
}

func (s *sheet) model(m *tla.Model) {
	list := func(names []string) string { return Plain(cmp.Or(strings.Join(names, ", "), "none")) }
	s.line(s.paint(bold, "Spec "+Plain(m.Name)))
	s.labelled("Variables", list(m.Variables))
	s.labelled("Start", Plain(cmp.Or(m.Init, "Init")))
	s.labelled("Steps", Plain(cmp.Or(m.Next, "Next")))
	s.labelled("Invariants", list(m.Invariants))
	s.labelled("Properties", list(m.Properties))
	s.labelled("Not checked", plainEach(m.Unchecked)...)
}

func (s *sheet) samples(m *tla.Model) {
	if m.ReadsLog() {
		s.line()
		s.paragraph("", "", "This is a trace spec: it reads its log itself, and says what each line must hold. "+
			"validate runs it with no log on the command line, or with one that stands in for its own.")
		return
	}
	initial, samples := m.Samples()
	s.line()
	s.line(s.paint(bold, "Actions, each with a line that logs it"))
	for _, action := range m.Actions {
		call := action.Name
		if len(action.Params) > 0 {
			call += "(" + strings.Join(action.Params, ", ") + ")"
		}
		s.line("  ", Plain(call), "  ", s.paint(faint, Plain(fmt.Sprintf("%s:%d", action.Place.File, action.Place.Line))))
		s.line("    ", Plain(samples[action.Name]))
		if len(action.Bound) > 0 {
			s.line("    ", s.paint(faint, Plain("arguments by name may also give what it chooses: "+strings.Join(action.Bound, ", "))))
		}
	}
	if initial != "" {
		s.line()
		s.line(s.paint(bold, "A first line, which may be left out"))
		s.line("    ", Plain(initial))
	}
}

func (s *sheet) stateCounts(c *tla.Counts) {
	s.line()
	s.line(s.paint(bold, count(c.States, "distinct state")+", depth "+number(c.Depth)))
	if c.Broken != "" {
		s.paragraph("  ", "", "The search stopped at a state in which the invariant "+Plain(c.Broken)+" is false.")
	}
	for _, note := range c.Notes {
		s.paragraph("  ", "", Plain(note))
	}
	if len(c.Behaviour) == 0 {
		return
	}
	s.line()
	s.line(s.paint(bold, "A shortest behaviour that leads there, as a log for validate and explain"))
	for _, line := range c.Behaviour {
		s.line(spec.Value(line).Printable())
	}
}

type (
	jsonModel struct {
		Spec       string           `json:"spec"`
		Variables  []string         `json:"variables"`
		Actions    []jsonAction     `json:"actions"`
		Init       string           `json:"init,omitempty"`
		Next       string           `json:"next,omitempty"`
		Initial    jsontext.Value   `json:"initial,omitzero"`
		Invariants []string         `json:"invariants"`
		Properties []string         `json:"properties"`
		Unchecked  []string         `json:"unchecked"`
		ReadsLog   bool             `json:"readsLog,omitzero"`
		Warnings   []string         `json:"warnings,omitempty"`
		States     *int             `json:"states,omitzero"`
		Depth      *int             `json:"depth,omitzero"`
		Broken     string           `json:"broken,omitempty"`
		Behaviour  []jsontext.Value `json:"behaviour,omitempty"`
		Notes      []string         `json:"notes,omitempty"`
		Error      *jsonLine        `json:"error,omitzero"`
	}
	jsonAction struct {
		Name   string         `json:"name"`
		Params []string       `json:"params"`
		Bound  []string       `json:"bound,omitempty"`
		File   string         `json:"file"`
		Line   int            `json:"line"`
		Sample jsontext.Value `json:"sample,omitzero"`
	}
)

func modelOf(m Model) (out jsonModel) {
	if m.Err != nil {
		at, cause := locate(m.Err)
		out.Error = new(lineOf(at, cause.Error()))
	}
	if c := m.Counts; c != nil {
		out.States, out.Depth = &c.States, &c.Depth
		out.Broken, out.Notes = c.Broken, c.Notes
		for _, line := range c.Behaviour {
			out.Behaviour = append(out.Behaviour, jsontext.Value(line))
		}
	}
	model := m.Model
	if model == nil {
		return out
	}
	out.Spec, out.Variables = model.Name, model.Variables
	out.Init, out.Next = model.Init, model.Next
	out.Invariants, out.Properties, out.Unchecked = model.Invariants, model.Properties, model.Unchecked
	out.ReadsLog, out.Warnings = model.ReadsLog(), model.Warnings
	var samples map[string]string
	if !out.ReadsLog {
		var initial string
		initial, samples = model.Samples()
		out.Initial = jsonOrNil(initial)
	}
	for _, a := range model.Actions {
		out.Actions = append(out.Actions, jsonAction{a.Name, a.Params, a.Bound, a.Place.File, a.Place.Line, jsonOrNil(samples[a.Name])})
	}
	return out
}
