package pattern

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

func newNames() *value.Names {
	names := &value.Names{}
	names.Model("m")
	return names
}

func parse(t *testing.T, names *value.Names, text string, partial bool) *Pattern {
	t.Helper()
	p, err := Parse(text, partial, names)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return p
}

// valueOf reads an array as a sequence, and "m" as a model value.
func valueOf(t *testing.T, names *value.Names, text string) value.Value {
	t.Helper()
	v, ok := parse(t, names, text, false).Likeliest()
	if !ok {
		t.Fatalf("%s has no reading", text)
	}
	return v
}

func TestMatches(t *testing.T) {
	for _, c := range []struct {
		logged, value  string
		whole, partial bool
	}{
		{`null`, `1`, true, true},
		{`"1"`, `1`, false, false},
		{`1.0e1`, `10`, true, true},
		{`1.5`, `1`, false, false},
		{`9007199254740993`, `9007199254740992`, false, false},
		{`9223372036854775808`, `9223372036854775807`, false, false},
		{`{"#bigint":"-12"}`, `-12`, true, true},
		{`"\u006d"`, `"m"`, true, true},
		{`[2,1,2]`, `{"#set":[1,2]}`, true, true},
		{`[2,1]`, `[1,2]`, false, false},
		{`[1]`, `{"#set":[1,2]}`, false, false},
		{`[null]`, `{"#set":[]}`, false, false},
		{`{"#tup":[1]}`, `{"#set":[1]}`, false, false},
		{`{"#set":[1]}`, `[1]`, false, false},
		{`{}`, `[]`, true, true},
		{`{}`, `{"a":1}`, false, false},
		{`{"a":{"b":1}}`, `{"a":{"b":1,"c":2}}`, false, true},
		{`[{"b":1}]`, `[{"b":1,"c":2}]`, false, false},
		{`{"2":5}`, `[4,5]`, false, true},
		{`{"02":5}`, `[4,5]`, false, false},
		{`{"z":null}`, `{"a":1}`, false, false},
		{`{"#map":[[[1,2],3]]}`, `{"#map":[[{"#set":[2,1]},3]]}`, true, true},
		{`{"#map":[["a",1]]}`, `{"a":1,"b":1}`, false, false},
	} {
		names := newNames()
		v := valueOf(t, names, c.value)
		whole, partial := parse(t, names, c.logged, false).Matches(v), parse(t, names, c.logged, true).Matches(v)
		if whole != c.whole || partial != c.partial {
			t.Errorf("%s against %s: whole %v, partial %v", c.logged, v, whole, partial)
		}
	}
}

func TestBadJSON(t *testing.T) {
	for _, text := range []string{
		``, `[1,]`, `[1 2]`, `{"a"}`, `{"a":1,}`, `"a\`, `"\x"`, `-`, `1 1`, `{"a":1,"\u0061":2}`, `{"#set":1}`, `{"#set":[],"a":1}`,
		`{"#bigint":1}`, `{"#bigint":"x"}`, `{"#map":[[1]]}`, `{"#map":[null]}`, `{"#map":[[1,1],[1,2]]}`, strings.Repeat("[", 1e5),
	} {
		if _, err := Parse(text, false, newNames()); err == nil {
			t.Errorf("%.30s was accepted", text)
		}
	}
}

func TestDifferences(t *testing.T) {
	for _, c := range [][3]string{
		{`{"a":{"m":[1,3]}}`, `{"a":{"m":[1,2]}}`, `[{x.a[m][2] 2 3}]`},
		{`[1,3]`, `{"#set":[1,2]}`, `[{x no such element the element 3} {x the element 2 no such element}]`},
		{`{"b":1}`, `{"a":1}`, `[{x.b no such key 1} {x.a 1 no such key}]`},
		{`"1"`, `1`, `[{x 1 "1"}]`},
	} {
		names := newNames()
		if got := fmt.Sprint(parse(t, names, c[0], false).Differences(valueOf(t, names, c[1]), "x", 5)); got != c[2] {
			t.Errorf("%s against %s: %s", c[0], c[1], got)
		}
	}
}

func TestUpdates(t *testing.T) {
	op := func(name, path, args string) string {
		return fmt.Sprintf(`{"op":%q,"path":[%s],"args":[%s]}`, name, path, args)
	}
	for _, c := range []struct{ old, updates, right, wrong string }{
		{`{"a":1,"b":2}`, op("Update", `"a"`, `5`), `{"a":5,"b":2}`, `{"a":5,"b":3}`},
		{`{"a":1,"b":2}`, op("Init", `"a"`, ``), `{"a":0,"b":2}`, `{"a":0}`},
		{`{"a":1,"b":2}`, op("ResetKey", ``, `"a"`), `{"a":0,"b":2}`, `{"a":1,"b":2}`},
		{`{"a":1}`, op("SetKey", ``, `"m",2`), `{"a":1,"m":2}`, `{"a":1,"m":2,"c":2}`},
		{`{"a":1,"b":2}`, op("UpdateRec", ``, `{"b":3}`), `{"a":1,"b":3}`, `{"b":3}`},
		{`[1,2]`, op("Add", `2`, `3`) + "," + op("Sub", `"2"`, `1`), `[1,4]`, `[1,5]`},
		{`[1]`, op("AppendElement", ``, `2`) + "," + op("AppendElement", ``, `3`), `[1,2,3]`, `[1,3,2]`},
		{`{"#set":[1]}`, op("AddElements", ``, `[1,2]`), `{"#set":[1,2]}`, `{"#set":[2]}`},
		{`{"#set":[1]}`, op("AddElement", ``, `2`) + "," + op("RemoveElement", ``, `2`), `{"#set":[1]}`, `{"#set":[1,2]}`},
		{`{"#set":[1,"m"]}`, op("RemoveElement", ``, `"m"`), `{"#set":[1]}`, `{"#set":[]}`},
		{`{"#set":[1]}`, op("Clear", ``, ``) + "," + op("AddElement", ``, `2`), `{"#set":[2]}`, `{"#set":[1,2]}`},
		{`[]`, op("AddToBag", ``, `[1]`) + "," + op("AddToBag", ``, `[1]`), `{"#map":[[[1],2]]}`, `{"#map":[[[1],1]]}`},
		{`{"a":1,"b":1}`, op("RemoveFromBag", ``, `"a"`), `{"b":1}`, `{"a":1,"b":1}`},
		{`{"a":1}`, op("RemoveFromBag", ``, `"a"`), `{"a":0}`, `{"b":0}`},
		{`1`, op("AddElement", ``, `1`), ``, `1`},
		{`{"a":1}`, op("Add", `"z"`, `1`), ``, `{"a":1}`},
		{`9223372036854775807`, op("Add", ``, `1`), ``, `-9223372036854775808`},
	} {
		names := newNames()
		updates, err := ParseUpdates("["+c.updates+"]", names)
		if err != nil {
			t.Fatal(err)
		}
		p := updates.Apply(valueOf(t, names, c.old), valueOf(t, names, `{"a":0}`))
		if c.right != "" && !p.Matches(valueOf(t, names, c.right)) {
			t.Errorf("%s on %s does not give %s, but %s", c.updates, c.old, c.right, p)
		}
		if wrong := valueOf(t, names, c.wrong); p.Matches(wrong) || len(p.Differences(wrong, "x", 1)) != 1 {
			t.Errorf("%s on %s allows %s", c.updates, c.old, c.wrong)
		}
	}
	for _, bad := range []string{`1`, `{}`, op("Put", ``, `1`), op("Update", ``, ``), op("Update", `null`, `1`)} {
		if _, err := ParseUpdates("["+bad+"]", newNames()); err == nil {
			t.Errorf("%s was accepted", bad)
		}
	}
}

func randomValue(r *rand.Rand, names *value.Names, depth int) value.Value {
	some := func(n, depth int) []value.Value {
		values := make([]value.Value, n)
		for i := range values {
			values[i] = randomValue(r, names, depth)
		}
		return values
	}
	n := r.IntN(3)
	switch kind := r.IntN(4); {
	case depth == 0 || kind == 0:
		leaves := []value.Value{value.Int(1), value.Int(2), value.True, names.Model("m"), names.String("m"), names.String("1"), names.String("#set"), names.String("\"\n")}
		return leaves[r.IntN(len(leaves))]
	case kind == 1:
		return value.NewSequence(some(n, depth-1))
	case kind == 2:
		return value.NewSet(some(n, depth-1))
	}
	keys := some(n, 0)
	if n == 2 && JSON(keys[0]) == JSON(keys[1]) { // JSON cannot tell the keys m and "m" apart
		keys[1] = keys[0]
	}
	return value.FunctionOf(keys, some(n, depth-1))
}

func TestTheJSONOfAValueStandsForIt(t *testing.T) {
	r, names := rand.New(rand.NewPCG(1, 2)), newNames()
	for range 2000 {
		v := randomValue(r, names, 3)
		p, err := Parse(JSON(v), false, names)
		if err != nil {
			t.Fatalf("%s: %v", v, err)
		}
		if !p.Matches(v) || p.fingerprint() != fingerprintOf(v) {
			t.Fatalf("%s does not match %s", p, v)
		}
		guesses, complete := p.Guesses()
		if complete && !value.NewSet(slices.Clone(guesses)).Has(v) {
			t.Fatalf("the guesses of %s lack %s", p, v)
		}
		for _, guess := range guesses {
			if !p.Matches(guess) {
				t.Fatalf("%s does not match its guess %s", p, guess)
			}
		}
	}
}

func TestLargeSets(t *testing.T) {
	names := newNames()
	var items []string
	for i := range 500 {
		items = append(items, fmt.Sprintf(`{"from":"m","at":[%d]}`, i))
	}
	logged := func(items []string) *Pattern { return parse(t, names, "["+strings.Join(items, ",")+"]", false) }
	set, _ := logged(items).ReadLike(value.EmptySet)
	slices.Reverse(items)
	if !logged(items).Matches(set) || logged(items[1:]).Matches(set) || !logged(append(items[1:], "null")).Matches(set) {
		t.Error("a set must match just the arrays that cover it")
	}
}
