package library_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/spec/tla/internal/library"
	"github.com/tracecheck/tracecheck/spec/tla/internal/names"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

func TestEveryModuleLoads(t *testing.T) {
	files, err := filepath.Glob("modules/*.tla")
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "User.tla")
	for _, file := range append(files, "SequenceTheorems", "SequencesExtTheorems", "FunctionTheorems", "BagsTheorems") {
		name := strings.TrimSuffix(filepath.Base(file), ".tla")
		if err := os.WriteFile(path, []byte("---- MODULE User ----\nEXTENDS "+name+"\n====\n"), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := names.Load(path, nil); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestOperators(t *testing.T) {
	context := &library.Context{Names: &value.Names{}, Spend: func(int) {}, Level: 4}
	n, text := value.Int, context.Names.String
	ints := func(numbers ...int64) (values []value.Value) {
		for _, number := range numbers {
			values = append(values, n(number))
		}
		return values
	}
	seq := func(numbers ...int64) value.Value { return value.NewSequence(ints(numbers...)) }
	of := func(values ...value.Value) []value.Value { return values }
	pair := func(args ...value.Value) value.Value { return value.NewSequence(slices.Clone(args)) }
	const fails = "an error"
	for _, c := range []struct {
		operator string
		args     []value.Value
		want     string
	}{
		{`Naturals \div`, ints(-7, 2), "-4"},
		{`Naturals \div`, ints(7, -2), "-4"},
		{`Naturals \div`, ints(7, 0), fails},
		{`Naturals \div`, ints(math.MinInt64, -1), fails},
		{"Naturals %", ints(-7, 2), "1"},
		{"Naturals %", ints(7, -2), fails},
		{"Naturals ^", ints(0, 0), fails},
		{"Naturals ^", ints(2, 63), fails},
		{"Naturals ^", ints(-1, math.MaxInt64), "-1"},
		{"Naturals +", ints(math.MaxInt64, 1), fails},
		{"Naturals -", ints(-2, math.MaxInt64), fails},
		{"Naturals *", ints(-1, math.MinInt64), fails},
		{"Naturals *", ints(1<<32, 1<<31), fails},
		{"Integers -.", ints(math.MinInt64), fails},
		{"Bitwise Not", ints(18), "13"},
		{"Sequences Tail", of(seq()), fails},
		{"Sequences Tail", of(text("abc")), `"bc"`},
		{"Sequences SubSeq", of(seq(1, 2), n(7), n(2)), "<<>>"},
		{"Sequences SubSeq", of(seq(1, 2), n(1), n(3)), fails},
		{`Sequences \o`, of(seq(1), seq(2, 3)), "<<1, 2, 3>>"},
		{"SequencesExt FoldLeft", of(n(0), seq(1, 2)), "<<<<0, 1>>, 2>>"},
		{"SequencesExt FoldRight", of(seq(1, 2), n(0)), "<<1, <<2, 0>>>>"},
		{"SequencesExt ReplaceAllSubSeqs", of(seq(9), seq(1, 1), seq(1, 1, 1)), "<<9, 1>>"},
		{"FiniteSetsExt kSubset", of(n(2), value.Range(1, 3)), "{{1, 2}, {1, 3}, {2, 3}}"},
		{"FiniteSetsExt kSubset", of(n(50), value.Range(1, 100)), fails},
		{"FiniteSetsExt Max", of(value.NewSet(ints(3, 9, 1))), "9"},
		{"Bags (+)", of(seq(1), seq(2, 3)), "<<3, 3>>"},
		{"Bags (-)", of(seq(1, 2), seq(1)), "(2 :> 2)"},
		{"TLC @@", of(seq(1), seq(2, 3)), "<<1, 3>>"},
		{"TLC Permutations", of(value.Range(1, 2)), "{<<1, 2>>, <<2, 1>>}"},
		{"TLC Permutations", of(value.Range(1, 30)), fails},
		{"TLC Assert", of(value.False, text("no")), fails},
		{"TLC TLCGet", of(text("level")), "4"},
		{"TLC TLCGet", ints(1), fails},
		{"TLC TLCSet", ints(1, 7), "TRUE"},
		{"TLC TLCGet", ints(1), "7"},
		{"TLC JavaTime", nil, fails},
	} {
		module, name, _ := strings.Cut(c.operator, " ")
		operators := library.Find(module).Operators
		operator := operators[slices.IndexFunc(operators, func(o *library.Operator) bool { return o.Name == name })]
		got := fails
		failure := value.Try(func() { got = operator.Call(context, c.args, []library.Callback{pair}).String() })
		if got != c.want {
			t.Errorf("%s of %v is %s (%v), want %s", c.operator, c.args, got, failure, c.want)
		}
	}
}
