package tlatrace

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla"
	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/lazy"
)

// This file reads the error trace in TLC's own output, with or without -tool.

var (
	printedStart = lazy.Regexp(`(?m)^(TLC2 Version |@!@!@STARTMSG |Error: The \w+ up to this point is|` +
		`Error: Invariant \S+ is violated by the initial state|(State )?\d+: <.*>\s*\n(/\\ )?\w+ = )`)
	// stateHeading has the number of a state, and what is said of it.
	stateHeading = lazy.Regexp(`^(?:State )?(\d{1,9}):\s*(<.*|Stuttering.*|Back to state.*|)$`)
	backToState  = lazy.Regexp(`^Back to state (\d{1,9})`)
)

// IsPrinted reports whether the text that has arrived is TLC's output.
func IsPrinted(text *bufio.Reader) bool {
	head, _ := text.Peek(text.Buffered())
	if bytes.HasPrefix(head, []byte("{")) {
		return false
	}
	for _, sign := range []string{"TLC2 ", "@!@!@", "Error: ", ": <"} {
		if bytes.Contains(head, []byte(sign)) {
			start := printedStart().FindIndex(head)
			return start != nil && !bytes.Contains(head[:start[0]], []byte(`{"`))
		}
	}
	return false
}

// A printout is TLC's output, read a line at a time.
type printout struct {
	document
	line int

	inState     bool // a heading has been read, and its state has not ended
	start       int  // the line of that heading
	text        []byte
	first, last int // the numbers of the states so far
	variables   int // how many the state before had
}

// ReadPrinted reads TLC's output. It returns the position of the error, if there is one.
func ReadPrinted(text io.Reader, h Handler) (Position, error) {
	p := &printout{document: document{handler: h}}
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, jsonv.MaxRecordSize)
	for lines.Scan() {
		p.line++
		err := p.readLine(strings.TrimRight(lines.Text(), " \t\r"))
		if err == nil {
			err = h.Progress()
		}
		if err != nil {
			return p.at, err
		}
	}
	p.at = Position{Line: p.line + 1}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return p.at, jsonv.ErrTooLarge
	case err != nil:
		return p.at, input.WithoutPath(err)
	}
	err := p.endState()
	if err == nil && p.last == 0 {
		h.Warn(Position{}, "this is TLC's output, but it has no error trace")
	}
	return p.at, err
}

func (p *printout) readLine(line string) error {
	if p.continuesState(line) {
		p.text = append(append(p.text, line...), '\n')
		if len(p.text) > jsonv.MaxRecordSize {
			return jsonv.ErrTooLarge
		}
		return nil
	}
	if err := p.endState(); err != nil {
		return err
	}
	p.at = Position{Line: p.line}
	number, about := "", line
	if heading := stateHeading().FindStringSubmatch(line); heading != nil {
		number, about = heading[1], heading[2]
	}
	if back := backToState().FindStringSubmatch(about); back != nil {
		return p.repeatState(back[1])
	}
	switch {
	case number != "" && strings.HasPrefix(about, "Back to state"):
		return p.repeatState(number)
	case number != "" && strings.HasPrefix(about, "Stuttering"):
		return nil // every specification allows that
	case number != "":
		return p.startState(number)
	case strings.HasSuffix(line, "is violated by the initial state:"):
		return p.startState("1")
	case strings.HasPrefix(line, `/\ `):
		return errors.New(`this variable is in no state; a line such as "State 1: <Initial predicate>" must come before it`)
	}
	return p.handler.Line(p.at, line)
}

func (p *printout) continuesState(line string) bool {
	if !p.inState || line == "" {
		return false
	}
	return len(p.text) == 0 || line[0] == ' ' || line[0] == '\t' || line[0] == '/'
}

func (p *printout) startState(digits string) error {
	number, _ := strconv.Atoi(digits) // there are nine at most
	switch {
	case p.last > 0 && number <= p.last:
		return errors.New("a second trace starts here; give each trace a file of its own")
	case p.last > 0 && number > p.last+1:
		return fmt.Errorf("state %d is missing, though there is a state %d", p.last+1, number)
	}
	if p.last == 0 {
		p.first = number
	}
	p.last = number
	p.inState = true
	p.start = p.line
	p.text = p.text[:0]
	return nil
}

// endState hands over the state that is being read, if there is one.
func (p *printout) endState() error {
	if !p.inState {
		return nil
	}
	p.inState = false
	p.at = Position{Line: p.start, State: int32(p.last), Numbered: true}
	state, err := tla.ParseState(strings.TrimSpace(string(p.text)))
	if mistake, ok := errors.AsType[*tla.Error](err); ok {
		p.at.Line += mistake.Line
		return errors.New(mistake.Message)
	}
	if jsonv.TooDeep(string(state)) {
		return jsonv.ErrTooDeep
	}
	variables, err := p.specVariables(jsonv.Of(string(state)), plainJSON)
	if err != nil {
		return err
	}
	if len(variables) < p.variables {
		p.handler.Warn(p.at, "this state has fewer variables than the one before it; it may be cut off, or printed with -difftrace")
	}
	p.variables = len(variables)
	p.lasso.keep(variables)
	return p.state(p.last, variables)
}

// repeatState hands over an earlier state as the next.
func (p *printout) repeatState(digits string) error {
	number, _ := strconv.Atoi(digits) // there are nine at most
	index := number - p.first
	switch {
	case p.last == 0 || index < 0 || number > p.last:
		return fmt.Errorf("the trace goes back to state %d, but has no such state", number)
	case index >= len(p.lasso.states):
		p.handler.Warn(p.at, loopTooFar)
		return nil
	}
	return p.state(number, p.lasso.states[index])
}
