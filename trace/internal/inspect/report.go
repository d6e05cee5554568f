// Package inspect is the report of tracecheck inspect: what the lines of some
// logs became, and what those that gave no step look like.
//
// A [Report] is told of each step and each skipped line, and is then written as
// text or JSON. Skipped lines are counted by shape, which is the line without
// its prefix and with its numbers and names masked.
//
// A Report's memory is bounded whatever the logs hold, apart from one row for
// each file and each Raft member. Text from a log is kept as it is, and escaped when it is written.
//
// Start with this file. shape.go and mask.go make the shapes, relevance.go ranks
// them, and text.go and members.go write the report.
package inspect

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/recovery"
)

// The limits that bound a Report's memory.
const (
	maxShapes      = 4000
	maxNodes       = 200
	samplesPerRule = 2
	maxName        = 80 // bytes

	// MaxExample is the number of bytes that are shown of a line or a record.
	MaxExample = 400
)

// otherNodes names the row for all the nodes beyond maxNodes.
const otherNodes = "(others)"

// A Report accounts for the lines of some logs. Use [New] to make one.
type Report struct {
	Spec    string  `json:"spec"`
	Steps   int     `json:"steps"`
	Skipped int     `json:"skipped"`
	Files   []*File `json:"files"`
	Rules   []*Rule `json:"rules"`
	// Nodes counts the steps by node, and then by action.
	Nodes  map[string]map[string]int `json:"nodes"`
	Shapes []*Shape                  `json:"shapes"` // set by Finish, the most relevant first
	// Unlisted counts the lines whose shapes were dropped to save memory.
	Unlisted int      `json:"unlisted"`
	Warnings []string `json:"warnings"`
	Advice   string   `json:"advice,omitempty"`
	// Groups are what the members hold, if the logs are Raft's.
	Groups []*recovery.Group `json:"groups,omitempty"`

	shapes map[string]*Shape
}

// A File is one log.
type File struct {
	Name       string      `json:"name"`
	Steps      int         `json:"steps"`
	Skipped    int         `json:"skipped"`
	Unreadable *Unreadable `json:"unreadable,omitempty"`
}

// Unreadable is the line at which the reading of a log stopped.
type Unreadable struct {
	Example
	Cause string `json:"cause"`
}

// A Rule is a rule of the map. With the Number 0, it stands for all the steps of
// one action that came from a script, or were records already.
type Rule struct {
	Number  int        `json:"rule"`
	Action  string     `json:"action"`
	Hits    int        `json:"hits"`
	Samples []*Example `json:"samples"`
}

// A Shape is what some skipped lines have in common.
type Shape struct {
	Text     string  `json:"shape"`
	Count    int     `json:"count"`
	Relevant bool    `json:"relevant"`
	Example  Example `json:"example"`

	relevance int
}

// An Example is a line of a log, and the record that it became, if any.
type Example struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Text   string `json:"text"`
	Record string `json:"record,omitempty"`
}

// New returns an empty Report. The actions are those of the map's rules, in order.
func New(spec string, actions []string) *Report {
	s := &Report{Spec: spec, Rules: []*Rule{}, Nodes: map[string]map[string]int{}, shapes: map[string]*Shape{}}
	for i, action := range actions {
		s.Rules = append(s.Rules, &Rule{Number: i + 1, Action: action, Samples: []*Example{}})
	}
	return s
}

// AddFile starts on the next log.
func (s *Report) AddFile(name string) *File {
	f := &File{Name: name}
	s.Files = append(s.Files, f)
	return f
}

// AddStep counts a step of f, which the map rule of that number made, if any. If
// the step is to be a sample, it returns an Example for the caller to fill in.
func (s *Report) AddStep(f *File, rule int, node, action string) *Example {
	s.Steps++
	f.Steps++
	node = jsonv.Shorten(node, maxName)
	if s.Nodes[node] == nil && len(s.Nodes) >= maxNodes {
		node = otherNodes
	}
	if s.Nodes[node] == nil {
		s.Nodes[strings.Clone(node)] = map[string]int{}
	}
	s.Nodes[node][action]++
	return s.rule(rule, action).hit()
}

func (s *Report) rule(number int, action string) *Rule {
	if number > 0 {
		return s.Rules[number-1]
	}
	for _, r := range s.Rules {
		if r.Number == 0 && r.Action == action {
			return r
		}
	}
	r := &Rule{Action: action}
	s.Rules = append(s.Rules, r)
	return r
}

// hit counts a line, and returns an empty sample if the rule has room for one.
func (r *Rule) hit() *Example {
	r.Hits++
	if len(r.Samples) == samplesPerRule {
		return nil
	}
	sample := &Example{}
	r.Samples = append(r.Samples, sample)
	return sample
}

// AddSkipped counts a line of f that gave no step. If a rule of the map says to
// skip the line, it is a hit of that rule and has no shape.
func (s *Report) AddSkipped(f *File, rule, line int, text string) {
	s.Skipped++
	f.Skipped++
	example := func() Example {
		return Example{File: f.Name, Line: line, Text: strings.Clone(jsonv.Shorten(text, MaxExample))}
	}
	if rule > 0 {
		if sample := s.Rules[rule-1].hit(); sample != nil {
			*sample = example()
		}
		return
	}
	key := shapeOf(text)
	shape := s.shapes[key]
	if shape == nil {
		if len(s.shapes) == maxShapes {
			s.dropLesserShapes()
		}
		rank := relevance(key)
		shape = &Shape{Text: strings.Clone(key), Relevant: rank > 0, Example: example(), relevance: rank}
		s.shapes[shape.Text] = shape
	}
	shape.Count++
}

// dropLesserShapes makes room, by forgetting the half that would be listed last.
func (s *Report) dropLesserShapes() {
	for _, shape := range s.ranked()[maxShapes/2:] {
		s.Unlisted += shape.Count
		delete(s.shapes, shape.Text)
	}
}

func (s *Report) ranked() []*Shape {
	shapes := slices.AppendSeq([]*Shape{}, maps.Values(s.shapes))
	slices.SortFunc(shapes, func(a, b *Shape) int {
		return cmp.Or(cmp.Compare(b.relevance, a.relevance), cmp.Compare(b.Count, a.Count), cmp.Compare(a.Text, b.Text))
	})
	return shapes
}

// Finish completes the Report once all the logs have been read.
func (s *Report) Finish(warnings []string, advice string) {
	s.Shapes = s.ranked()
	s.Warnings = append([]string{}, warnings...)
	s.Advice = advice
}
