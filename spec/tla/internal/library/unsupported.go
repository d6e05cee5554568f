package library

import "github.com/tracecheck/tracecheck/spec/tla/internal/value"

// The reasons why an operator is not supported.
const (
	usesFiles    = "a spec reads only its modules, and writes no file"
	runsPrograms = "a spec runs no program"
	writesJSON   = "a spec writes no JSON"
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

func ioUtils() []*Operator {
	return []*Operator{
		unsupported("IOSerialize", 3, usesFiles),
		unsupported("IODeserialize", 2, usesFiles),
		unsupported("Serialize", 3, usesFiles), //nolint:misspell // the name in IOUtils
		unsupported("Deserialize", 2, usesFiles),
		unsupported("IOExec", 1, runsPrograms),
		unsupported("IOEnvExec", 2, runsPrograms),
		unsupported("IOExecTemplate", 2, runsPrograms),
		unsupported("IOEnvExecTemplate", 3, runsPrograms),
		unsupported("IOEnv", 0, "a verdict must not depend on the environment; replace it in the .cfg file, as in IOEnv <- Other"),
		unary("atoi", atoi),
	}
}

func jsonModule() []*Operator {
	return []*Operator{
		unsupported("ToJson", 1, writesJSON),
		unsupported("ToJsonArray", 1, writesJSON),
		unsupported("ToJsonObject", 1, writesJSON),
		unsupported("JsonSerialize", 2, usesFiles),
		unsupported("JsonDeserialize", 1, usesFiles),
		unsupported("ndJsonSerialize", 2, usesFiles),
		unsupported("ndJsonDeserialize", 1, usesFiles),
	}
}

func csvModule() []*Operator {
	return []*Operator{
		unsupported("CSVWrite", 3, usesFiles),
		unsupported("CSVWriteRecord", 4, usesFiles),
		unsupported("CSVRead", 3, usesFiles),
		unsupported("CSVRecords", 1, usesFiles),
	}
}

func svg() []*Operator {
	return []*Operator{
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
		unsupported("SVGSerialize", 3, usesFiles),
	}
}

func tlcExt() []*Operator {
	return []*Operator{unsupported("Trace", 0, "the states before a step are not kept")}
}

func apalache() []*Operator {
	return []*Operator{unsupported("Gen", 1, "only a symbolic checker can stand for every value of a type")}
}
