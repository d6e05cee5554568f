package export

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"slices"
	"strconv"

	"github.com/goccy/go-json/jsontext"
	json "github.com/goccy/go-json/v2"

	"github.com/tracecheck/tracecheck/checker/internal/config"
	"github.com/tracecheck/tracecheck/checker/internal/engine"
	"github.com/tracecheck/tracecheck/checker/result"
	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// ITF does the work of checker.WriteITF.
func ITF(ctx context.Context, w io.Writer, opts config.Options, focus result.Focus, sources []*trace.Source) (warnings []string, err error) {
	if engine.KindOf(opts.Settings.Spec).Vocabulary.Stepwise {
		return foundITF(ctx, w, opts, focus, sources)
	}
	b, err := readBehaviour(ctx, opts, focus, sources)
	if err != nil {
		return nil, err
	}
	header := &trace.Record{Action: trace.Header, Settings: &b.settings}
	meta := itfTraceMeta{Format: "ITF", Description: "Written by tracecheck", Header: header}
	for _, ballot := range b.ballots {
		meta.Ballots = append(meta.Ballots, ballot.String())
	}
	states := append([]state{{}}, b.states...)
	names := []string{"votes", "maxBal"}
	if b.ballots == nil {
		states[0] = state{shown: beforeFirstStep(b.states[0].shown), hiddenStep: header} // Init is no step
		names = variableNames(states[0].shown)
	}
	types := typesOf(states)
	meta.VarTypes = types.annotations()
	if b.ballots != nil {
		meta.VarTypes = map[string]string{"votes": "Str -> Set(<<Int, Str>>)", "maxBal": "Str -> Int"}
	}

	return b.warnings, writeITF(w, meta, names, len(states), func(index int) (itfState, error) {
		return b.itfState(index, states[index], names, types), nil
	})
}

// An itfState has the values of the variables, in the order of the trace's list.
type itfState struct {
	meta   itfStateMeta
	values []itfExpression
}

// writeITF gives each state a line of its own, so that reports on the trace can point at it.
func writeITF[Meta itfTraceMeta | itfFoundMeta](w io.Writer, meta Meta, variables []string, states int, stateAt func(index int) (itfState, error)) error {
	out := bufio.NewWriter(w)
	var failure error                                         // the first value that could not be encoded
	put := func(text string) { _, _ = out.WriteString(text) } // Flush reports a failure
	write := func(before string, value any) {
		text, err := json.Marshal(value, jsontext.PreserveRawStrings(true), json.Deterministic(true))
		failure = cmp.Or(failure, err)
		put(before + spec.Value(text).Printable())
	}
	write(`{"#meta":`, meta)
	write(",\n"+`"vars":`, variables)
	before := ",\n" + `"states":[` + "\n"
	for index := range states {
		s, err := stateAt(index)
		if err != nil {
			return err
		}
		write(before+`{"#meta":`, s.meta)
		for i, value := range s.values {
			write(",", variables[i])
			write(":", value)
		}
		put("}")
		before = ",\n"
	}
	if failure != nil {
		return failure
	}
	put("\n]}\n")
	return out.Flush()
}

// sourceOf returns a position as text, in which a file name that is not UTF-8 is mended.
func sourceOf(at trace.Position) string { return string([]rune(at.String())) }

// The parts of an ITF trace. An expression is any of the types with a tag, or a string.
type (
	itfTraceMeta struct {
		Format      string            `json:"format"`
		Description string            `json:"description"`
		VarTypes    map[string]string `json:"varTypes"` // Apalache reads no trace without them
		Ballots     []string          `json:"ballots"`
		Header      *trace.Record     `json:"tracecheck"`
	}
	itfStateMeta struct {
		Index      int           `json:"index"`
		Source     string        `json:"source,omitempty"`
		Call       *itfCall      `json:"tracecheckCall,omitzero"`
		HiddenStep *trace.Record `json:"tracecheck,omitzero"`
	}
	// An itfCall spares the reader a search for the arguments, which may be from infinite sets.
	itfCall struct {
		Action string           `json:"action"`
		Args   []jsontext.Value `json:"args,omitempty"`
	}
	itfExpression any
	itfInteger    struct {
		Digits string `json:"#bigint"`
	}
	itfTuple struct {
		Items []itfExpression `json:"#tup"`
	}
	itfSet struct {
		Elements []itfExpression `json:"#set"`
	}
	itfFunction struct {
		Pairs [][2]itfExpression `json:"#map"`
	}
)

func (b *behaviour) itfState(index int, s state, names []string, types itfTypes) itfState {
	out := itfState{meta: itfStateMeta{Index: index, HiddenStep: b.hiddenStepOf(s)}}
	if index > 0 {
		out.meta.Source = sourceOf(s.at)
	}
	if b.ballots != nil {
		out.values = b.itfVotes(s.State)
		return out
	}
	for _, name := range names {
		out.values = append(out.values, types[name].expression(name, s.shown))
	}
	return out
}

// itfVotes returns votes and maxBal.
func (b *behaviour) itfVotes(s spec.State) []itfExpression {
	var votes, maxBal itfFunction
	ballot := func(x spec.Ballot) itfInteger { return itfInteger{strconv.Itoa(b.number(x))} }
	for _, acceptor := range b.settings.Acceptors {
		var cast itfSet
		for _, vote := range s.Votes[acceptor] {
			cast.Elements = append(cast.Elements, itfTuple{[]itfExpression{ballot(vote.Ballot), jsontext.Value(b.literal(vote.Value))}})
		}
		votes.Pairs = append(votes.Pairs, [2]itfExpression{acceptor, cast})
		maxBal.Pairs = append(maxBal.Pairs, [2]itfExpression{acceptor, ballot(s.MaxBal[acceptor])})
	}
	return []itfExpression{votes, maxBal}
}

// hiddenStepOf returns the record that stands for a step in place of its state, or nil.
func (b *behaviour) hiddenStepOf(s state) *trace.Record {
	switch {
	case s.illTyped != "":
		return &trace.Record{Action: trace.IncreaseMaxBal, Acceptor: s.illTyped, Ballot: spec.Int(-2)}
	case s.hiddenStep == nil:
		return nil
	}
	hiddenStep := *s.hiddenStep
	hiddenStep.Instance, hiddenStep.Group = "", ""
	if b.ballots != nil {
		hiddenStep.Ballot = spec.Int(int64(b.number(hiddenStep.Ballot)))
		if hiddenStep.Value != "" {
			hiddenStep.Value = b.literal(hiddenStep.Value)
		}
	}
	return &hiddenStep
}

func beforeFirstStep(first []result.Variable) []result.Variable {
	variables := slices.Clone(first)
	for i, v := range variables {
		variables[i].After = v.Before
	}
	return variables
}

func variableNames(variables []result.Variable) (names []string) {
	for _, v := range variables {
		names = append(names, v.Name)
	}
	return slices.Compact(names)
}
