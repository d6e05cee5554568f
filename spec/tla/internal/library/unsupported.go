package library

import "github.com/tracecheck/tracecheck/spec/tla/internal/value"

// The reasons why an operator is not supported.
const (
	runsPrograms = "a spec runs no program"
	writesFiles  = "a spec writes no file"
	explores     = "it belongs to the trace explorer of the TLA+ Toolbox"
	draws        = "a spec draws no picture"
)

// unsupported returns an operator that a spec may name, but that fails if it is evaluated.
func unsupported(name string, arity int, reason string) *Operator {
	fail := func(*Context, []value.Value, []Callback) value.Value {
		value.Fail("%s is not supported, since %s", name, reason)
		return value.Value{}
	}
	return volatile(operator(name, fail, make([]int, arity)...))
}

var svg = []*Operator{
	unsupported("SVGElem", 4, draws),
	unsupported("Line", 5, draws),
	unsupported("Circle", 4, draws),
	unsupported("Rect", 5, draws),
	unsupported("Text", 4, draws),
	unsupported("Image", 6, draws),
	unsupported("Group", 2, draws),
	unsupported("Svg", 2, draws),
	unsupported("SVGDoc", 6, draws),
	unsupported("SVGElemToString", 1, draws),
	unsupported("NodeOfRingNetwork", 5, draws),
	unsupported("NodesOfDirectedMultiGraph", 3, draws),
	unsupported("PointOnLine", 3, draws),
	unsupported("SVGSerialize", 3, writesFiles),
}

var graphViz = []*Operator{takingOperators(unsupported("DotDiGraph", 3, draws), 0, 1, 1)}

func takingOperators(o *Operator, params ...int) *Operator {
	o.Params = params
	return o
}

var statistics = []*Operator{unsupported("ChiSquare", 3, "there are no real numbers here")}

var toolbox = []*Operator{unsupported("_TETrace", 0, explores), unsupported("_TEPosition", 0, explores)}

var shiViz = []*Operator{unsupported("Host", 0, explores), unsupported("Clock", 0, explores)}

var apalache = []*Operator{unsupported("Gen", 1, "only a symbolic checker can stand for every value of a type")}
