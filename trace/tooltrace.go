package trace

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tracecheck/tracecheck/trace/internal/field"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/tlatrace"
)

var errAbandoned = errors.New("the reader is closed")

// readDocument makes records of an ITF trace or a TLC dump. It calls send
// whenever p has some to hand over.
func readDocument(text io.Reader, p *parser, send func() bool) {
	const batchSize = 64
	moveTo := func(at tlatrace.Position) {
		p.at = Position{File: p.file, Line: at.Line, State: at.State, Numbered: at.Numbered}
	}
	variables := p.variables
	if slices.Contains(variables, field.Votes) { // Paxos.tla has two others in its place
		variables = slices.Concat(variables, []field.Key{field.MaxVBal, field.MaxVal})
	}
	at, err := tlatrace.Read(text, tlatrace.Handler{
		Variables: variables,
		State: func(at tlatrace.Position, variables jsonv.ObjectBuilder) error {
			moveTo(at)
			return p.toolState(variables)
		},
		Record: func(at tlatrace.Position, text string) error {
			moveTo(at)
			return p.object(text)
		},
		Warn: func(at tlatrace.Position, text string) {
			moveTo(at)
			p.warn(text)
		},
		Progress: func() error {
			if len(p.records)+len(p.notices) < batchSize {
				return nil
			}
			if !send() {
				return errAbandoned
			}
			p.rollBack(checkpoint{})
			return nil
		},
	})
	if errors.Is(err, errAbandoned) {
		return
	}
	moveTo(at)
	p.err = io.EOF
	p.fail(err)
	send()
}

// toolState adds the record of one state of a TLA+ tool's trace.
func (p *parser) toolState(variables jsonv.ObjectBuilder) error {
	if len(variables) == 0 {
		return fmt.Errorf("the state has none of the variables %v of the spec %s; is --spec right?", p.variables, p.spec)
	}
	if err := p.picker.Object(variables.String()); err != nil {
		return jsonv.BrokenJSON(err)
	}
	return p.step(WholeState, &fieldReader{parser: p, fields: p.picked})
}
