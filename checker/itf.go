package checker

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// WriteITF writes one instance in the Informal Trace Format of Apalache and
// Quint, a state to a line. Ballots are renumbered 0, 1, 2 and so on, with 0
// for the first ballot. What states cannot say, such as the settings and Learn
// steps, goes into #meta, so that the trace reads back to the same verdict.
//
// It returns the warnings of reading the run.
func WriteITF(ctx context.Context, w io.Writer, opts Options, focus Focus, sources ...*trace.Source) (warnings []string, err error) {
	b, err := readBehaviour(ctx, opts, focus, sources)
	if err != nil {
		return nil, err
	}
	header, err := trace.Record{Action: trace.Header, Settings: &b.settings}.MarshalJSON()
	if err != nil {
		return nil, err
	}
	stages, names := append([]stage{{}}, b.stages...), `"votes","maxBal"`
	if b.ballots == nil {
		stages[0].shown = slices.Clone(b.stages[0].shown)
		for i, v := range stages[0].shown {
			stages[0].shown[i].After = v.Before
		}
		stages[0].aside = &trace.Record{Action: trace.Header, Settings: &b.settings} // it is no step
		names = join(variableNames(stages[0].shown), func(name string) string { return `"` + name + `"` })
	}

	out := bufio.NewWriter(w)
	_, _ = fmt.Fprintf(out, `{"#meta":{"format":"ITF","description":"Written by tracecheck","ballots":[%s],"tracecheck":%s},`+"\n"+`"vars":[%s],`+"\n"+`"states":[`,
		join(b.ballots, func(x spec.Ballot) string { return spec.StringValue(x.String()).Printable() }), header, names)
	for i, s := range stages {
		state, err := b.itfState(i, s)
		if err != nil {
			return nil, err
		}
		_, _ = out.WriteString(strings.Repeat(",", min(i, 1)) + "\n" + spec.Value(state).Printable()) // Flush reports a failure
	}
	_, _ = out.WriteString("\n]}\n")
	return b.warnings, out.Flush()
}

func (b *behaviour) itfState(index int, s stage) (string, error) {
	meta := fmt.Sprintf(`"index":%d`, index)
	if index > 0 {
		meta += `,"source":` + string(spec.StringValue(s.at.String()))
	}
	if aside := b.asideOf(s); aside != nil {
		line, err := aside.MarshalJSON()
		if err != nil {
			return "", err
		}
		meta += `,"tracecheck":` + string(line)
	}
	if b.ballots == nil {
		return `{"#meta":{` + meta + "}," + itfVariables(s.shown) + "}", nil
	}
	ballot := func(x spec.Ballot) string { return itfInteger(fmt.Sprint(b.number(x))) }
	function := func(of func(name string) string) string {
		return `{"#map":[` + join(b.settings.Acceptors, func(name string) string { return "[" + string(spec.StringValue(name)) + "," + of(name) + "]" }) + "]}"
	}
	votes := function(func(name string) string {
		return `{"#set":[` + join(s.Votes[name], func(v spec.Vote) string {
			return `{"#tup":[` + ballot(v.Ballot) + "," + string(b.literal(v.Value)) + "]}"
		}) + "]}"
	})
	return `{"#meta":{` + meta + `},"votes":` + votes + `,"maxBal":` + function(func(name string) string { return ballot(s.MaxBal[name]) }) + "}", nil
}

// asideOf returns the record that stands for a stage in place of its state, or nil.
func (b *behaviour) asideOf(s stage) *trace.Record {
	switch {
	case s.illTyped != "":
		return &trace.Record{Action: trace.IncreaseMaxBal, Acceptor: s.illTyped, Ballot: spec.Int(-2)}
	case s.aside == nil:
		return nil
	}
	aside := *s.aside
	aside.Instance, aside.Group = "", ""
	if b.ballots != nil {
		aside.Ballot = spec.Int(int64(b.number(aside.Ballot)))
		if aside.Value != "" {
			aside.Value = b.literal(aside.Value)
		}
	}
	return &aside
}

func variableNames(variables []Variable) (names []string) {
	for _, v := range variables {
		names = append(names, v.Name)
	}
	return slices.Compact(names)
}

// itfVariables writes the variables of a spec that has no ballots. They are
// sets of values, and functions from processes.
func itfVariables(variables []Variable) string {
	return join(variableNames(variables), func(name string) string {
		entries := slices.DeleteFunc(slices.Clone(variables), func(v Variable) bool { return v.Name != name })
		if entries[0].Acceptor == "" {
			return `"` + name + `":{"#set":[` + join(entries[0].After.elements, itfValue) + "]}"
		}
		return `"` + name + `":{"#map":[` + join(entries, func(v Variable) string {
			return "[" + string(spec.StringValue(v.Acceptor)) + "," + itfValue(strings.Replace(v.After.JSON, "null", "-1", 1)) + "]"
		}) + "]}"
	})
}

func itfValue(json string) string {
	switch {
	case json[0] == '"':
		return json
	case strings.Trim(strings.TrimPrefix(json, "-"), "0123456789") == "":
		return itfInteger(json)
	}
	return string(spec.StringValue(json))
}

func itfInteger(digits string) string { return `{"#bigint":"` + digits + `"}` }

func join[T any](items []T, format func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = format(item)
	}
	return strings.Join(texts, ",")
}
