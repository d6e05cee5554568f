package tlatrace

import (
	"bufio"
	"errors"
	"io"
	"strings"

	"github.com/tracecheck/tracecheck/spec/tla"
	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/jsonv"
	"github.com/tracecheck/tracecheck/trace/internal/lazy"
)

// This file reads the modules that TLC writes under -dumpTrace tla and -dumpTrace tlcplain.
// Each defines one value: the record that a dump in JSON has, or a sequence of states.

var moduleStart = lazy.Regexp(`^---- MODULE .* ----\s+LOCAL INSTANCE TLC\s+(?:CounterExample|Trace) ==`)

// IsModule reports whether the text that has arrived is such a module.
func IsModule(text *bufio.Reader) bool {
	head, _ := text.Peek(text.Buffered())
	return strings.HasPrefix(jsonv.View(head), "---- MODULE ") && moduleStart().Match(head)
}

// ReadModule reads such a module, which is one record as far as the limits go. It
// returns the position of the error, if there is one.
func ReadModule(text io.Reader, h Handler) (Position, error) {
	d := &document{handler: h, at: Position{Line: 1}, isTagged: true}
	dump, err := d.definedValue(text)
	if err != nil {
		return d.at, err
	}
	err = d.moduleStates(dump)
	return d.at, err
}

// definedValue returns the value that the module defines, as ITF.
func (d *document) definedValue(text io.Reader) (jsonv.Value, error) {
	whole, err := io.ReadAll(io.LimitReader(text, jsonv.MaxRecordSize+1))
	if err != nil {
		return jsonv.Value{}, input.WithoutPath(err)
	}
	if len(whole) > jsonv.MaxRecordSize {
		return jsonv.Value{}, jsonv.ErrTooLarge
	}
	header := moduleStart().FindString(string(whole))
	d.at.Line += strings.Count(header, "\n")
	body, isComplete := strings.CutSuffix(strings.TrimSpace(string(whole)), "====")
	if !isComplete {
		return jsonv.Value{}, errors.New("the module does not end with ====; dump the trace again")
	}
	state, err := tla.ParseState("dump =" + strings.TrimPrefix(body, header))
	if mistake, ok := errors.AsType[*tla.Error](err); ok {
		d.at.Line += mistake.Line - 1
		return jsonv.Value{}, errors.New(mistake.Message)
	}
	if jsonv.TooDeep(string(state)) {
		return jsonv.Value{}, jsonv.ErrTooDeep
	}
	return jsonv.Of(string(state)).Get("dump"), nil
}

func (d *document) moduleStates(dump jsonv.Value) error {
	number := 0
	for state := range dump.Items() {
		variables, err := d.specVariables(state, plainJSON)
		if err != nil {
			return err
		}
		number++
		if err := d.state(number, variables); err != nil {
			return err
		}
	}
	for action := range dump.Get("action").Get("#set").Items() {
		if err := d.tlcAction(action); err != nil {
			return err
		}
	}
	for state := range dump.Get("state").Get("#set").Items() {
		if err := d.tlcState(state); err != nil {
			return err
		}
	}
	if err := d.order.complete(); err != nil {
		return err
	}
	return d.closeDump()
}
