package library

import (
	"embed"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

//go:embed modules/*.tla
var sources embed.FS

// Find returns the built-in module with a name, or nil.
func Find(name string) *Module {
	if source, err := sources.ReadFile("modules/" + name + ".tla"); err == nil {
		return &Module{Source: string(source), Operators: operatorsOf[name]}
	}
	if extended := extendedByTheorems[name]; extended != "" {
		return &Module{Source: "---- MODULE " + name + " ----\nEXTENDS " + extended + "\n====\n"}
	}
	return nil
}

// extendedByTheorems has what a module extends, if it has nothing else but theorems.
var extendedByTheorems = map[string]string{
	"SequenceTheorems":      "Sequences, Functions, WellFoundedInduction",
	"SequencesExtTheorems":  "SequencesExt, WellFoundedInduction",
	"FunctionTheorems":      "Functions, FiniteSets",
	"FiniteSetsExtTheorems": "FiniteSetsExt",
	"FoldsTheorems":         "Folds, FiniteSets",
	"BagsTheorems":          "Bags, FiniteSets, Integers",
	"GraphTheorems":         "Graphs",
}

// operatorsOf has the operators of each module that has some in Go.
var operatorsOf = map[string][]*Operator{
	"Naturals":      naturals,
	"Integers":      integers,
	"Reals":         reals,
	"Bitwise":       bitwise,
	"Sequences":     sequences,
	"SequencesExt":  sequencesExt,
	"FiniteSets":    finiteSets,
	"FiniteSetsExt": finiteSetsExt,
	"Functions":     functions,
	"Folds":         folds,
	"Bags":          bags,
	"BagsExt":       bagsExt,
	"TLC":           tlc,
	"TLCExt":        tlcExt,
	"Randomization": randomization,
	"Relation":      relation,
	"IOUtils":       ioUtils,
	"Json":          jsonModule,
	"CSV":           csvModule,
	"VectorClocks":  vectorClocks,
	"GraphViz":      graphViz,
	"Statistics":    statistics,
	"Toolbox":       toolbox,
	"ShiViz":        shiViz,
	"SVG":           svg,
	"Apalache":      apalache,
}

// A call is the body of an Operator.
type call = func(c *Context, values []value.Value, operators []Callback) value.Value

func operator(name string, body call, params ...int) *Operator {
	return &Operator{Name: name, Params: params, Call: body}
}

func constant(name string, v value.Value) *Operator {
	return operator(name, func(*Context, []value.Value, []Callback) value.Value { return v })
}

func unary(name string, f func(value.Value) value.Value) *Operator {
	return operator(name, func(_ *Context, v []value.Value, _ []Callback) value.Value { return f(v[0]) }, 0)
}

func binary(name string, f func(a, b value.Value) value.Value) *Operator {
	return operator(name, func(_ *Context, v []value.Value, _ []Callback) value.Value { return f(v[0], v[1]) }, 0, 0)
}

func volatile(o *Operator) *Operator {
	o.Volatile = true
	return o
}

func count(n int) value.Value { return value.Int(int64(n)) }
