package trace

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
)

// This file tells text that is no step from text that is left of one.

const stepVerbs = `(vote|accept|promise|increase|learn|decide|propose|choose|term|append|commit|snapshot)`

// recordRemains marks text that was meant to be a record in tracecheck's own
// form: a known action, an acceptor with its ballot, or the end of a step
// without its start. A printed dict or object counts only if it is a step.
var recordRemains = pattern(`(?i)action\\?"\s*:\s*\\?["']` + stepVerbs +
	`|(action'|^\{\s*action)\s*:\s*["']` + stepVerbs + `(for|maxbal)?["']` +
	`|"acceptors"\s*:\s*\[|"acceptor\\?"\s*:.*"(ballot|maxBal)\\?"\s*:|^[^{]*"(ballot|value|maxBal|maxVal)"\s*:[^{]*\}$`)

// namedEntry marks JSON that says what it is about.
var namedEntry = pattern(`(?i)"(action|event|msg|message)"\s*:\s*"[^"]*"`)

func looksBroken(text string) bool {
	return strings.ContainsAny(text, `"'`) && recordRemains().MatchString(text)
}

// hasRemains reports whether text, which is no whole JSON object, has part of a
// step in JSON: in tracecheck's own form, or in one that the map reads.
func (p *parser) hasRemains(text string) bool {
	if !strings.ContainsAny(text, `"'`) {
		return false
	}
	if recordRemains().MatchString(text) {
		return true
	}
	if p.Settings.Map == nil || !strings.Contains(text, `":`) {
		return false
	}
	for i := range p.Settings.Map.rules {
		if p.Settings.Map.rules[i].remains.inJSON(text) {
			return true
		}
	}
	return false
}

func isCutShort(json string) bool { return errors.Is(jsonv.Validate(json), io.ErrUnexpectedEOF) }

// unread accounts for text that gave no step. Prose is skipped, but the remains
// of a step are not.
func (p *parser) unread(text string) error {
	if strings.HasPrefix(text, "\x8b\x08") || strings.HasPrefix(text, "\x28\xb5\x2f\xfd") { // trim took gzip's first byte
		return errors.New("compressed data follows plain text; give it as a file of its own")
	}
	if strings.Contains(text, "\"\x00") && looksBroken(strings.ReplaceAll(text, "\x00", "")) {
		return errors.New("the line is UTF-16, but the file does not start so; save it in one encoding")
	}
	var fault error // of the JSON in the text
	if start := strings.Index(text, `{"`); start >= 0 {
		fault = jsonv.Validate(text[start:])
	}
	cutShort := errors.Is(fault, io.ErrUnexpectedEOF)
	startsMidLine := p.at.Line == 1 && !p.counted && !strings.Contains(text, "{")
	switch {
	case p.lastLine && cutShort:
		p.add(cutOff)
		return nil
	case startsMidLine && p.outer.depth > 0 && strings.HasSuffix(text, "}") && strings.Contains(text, `"`):
		return errors.New("the file starts with the last piece of a line, as when a log is rotated in the middle of one; join the files with cat, oldest first, or remove this line")
	case startsMidLine, !p.hasRemains(text): // tail -c leaves the end of a line
	case fault != nil:
		return brokenJSON(fault)
	default:
		return brokenJSON(errors.New("the line has a record's keys, but no whole JSON object"))
	}
	if cutShort && !namedEntry().MatchString(text) {
		p.warn("this line and any like it were skipped: its JSON stops before it says what it is, so it may be a step that was cut off")
	}
	if p.Settings.Map == nil {
		p.skip(text, "")
		return nil
	}
	return p.unmapped(text)
}

// unmapped accounts for text that no rule fits, and whose logfmt pairs have
// been picked.
func (p *parser) unmapped(text string) error {
	c := candidate{parser: p, text: text, logfmt: true}
	for i := range p.Settings.Map.rules {
		r := &p.Settings.Map.rules[i]
		switch likeness := c.resembles(r); {
		case likeness == unlike, p.counted:
		case p.lastLine:
			p.add(cutOff)
			return nil
		case likeness == damaged:
			return fmt.Errorf("the line looks like a step of map rule %d that was cut off or torn; repair or remove it, or if it is no step, add a rule that skips it", r.number)
		default:
			p.warn(fmt.Sprintf("this line and any like it were skipped: it may be a step of map rule %d that was cut off", r.number))
		}
	}
	p.skip(text, p.picked[keyMsg].Text)
	return nil
}

// hole is the shortest run of zeros that is taken for lost data. A file system
// leaves zeros where it had made room for a write that a crash then stopped.
const hole = "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"

var errHole = errors.New("the line has NUL bytes where text was lost, as after a crash; steps may be lost here, so repair or remove the line")

// frameAroundHole frames a line that has a hole. At either end of the file that
// is no gap in the run.
func (p *parser) frameAroundHole(line string) error {
	if p.at.Line == 1 && line[0] == 0 && p.outer.depth == 0 {
		return p.unwrap(strings.TrimLeft(line, "\x00"))
	}
	text := strings.TrimRight(line, "\x00")
	if !p.lastLine || strings.Contains(text, hole) {
		return errHole
	}
	if p.open != nil || strings.HasSuffix(trim(text), "}") || strings.HasSuffix(trim(text), "]") {
		if err := p.frame(text); err != nil {
			return err
		}
	}
	p.add(cutOff)
	return nil
}

// tornText frames text that ends in a few zeros, which may have been the end of
// its last field.
func (p *parser) tornText(text string) error {
	count := len(p.records)
	if err := p.text(text); err != nil || strings.HasSuffix(text, "}") {
		return err
	}
	for _, rec := range p.records[count:] {
		if rec.Action < skipped {
			p.records = p.records[:count]
			if !p.lastLine {
				return errHole
			}
			p.add(cutOff)
			break
		}
	}
	return nil
}
