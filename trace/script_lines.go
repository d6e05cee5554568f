package trace

import (
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// A script gets its lines from a Reader of their own, whose parser stops after
// the first stage. So a script sees through every wrapper and export that a map
// does. That Reader yields each line as a Record with one of these actions.
const (
	wholeLine   Action = 254
	unendedLine Action = 255 // the last of the file, without a newline
)

// A scriptLine is a line as the program wrote it.
type scriptLine struct {
	at          Position
	text        string
	wrapperTime string
	storedAt    jsonv.Value // the time that a log store gave it
	unended     bool
}

func scriptLineOf(rec *Record) scriptLine {
	return scriptLine{
		at:          rec.Position,
		text:        string(rec.Value),
		wrapperTime: rec.Group,
		storedAt:    jsonv.Value{Kind: jsonv.Kind(rec.Index), Text: rec.Instance},
		unended:     rec.Action == unendedLine,
	}
}

// addScriptLine adds the Record that carries a line.
func (p *parser) addScriptLine(text string) {
	rec := p.add(wholeLine)
	if p.lastLine && p.outer.depth == 0 {
		rec.Action = unendedLine
	}
	rec.Value = spec.Value(strings.Clone(strings.TrimSuffix(text, "\r")))
	rec.Group = strings.Clone(p.timeText)
	rec.Instance = strings.Clone(p.outer.storedAt.Text)
	rec.Index = uint64(p.outer.storedAt.Kind)
}

// frameForScript takes the place of frame.
func (p *parser) frameForScript(line string) error {
	if strings.Contains(line, nulRun) {
		return p.frameAroundNULs(line)
	}
	object := jsonv.Trim(line)
	if startsObject(object) && !jsonv.TooDeep(object) && p.picker.Object(object) == nil {
		return p.match(object) // which takes off a wrapper, or adds the line
	}
	p.addScriptLine(line)
	return nil
}
