package jsonv

import (
	"maps"
	"math/rand/v2"
	"testing"
)

func TestSimpleObjectsAreValidAndHaveTheirMembers(t *testing.T) {
	tokens := []string{`{`, `}`, `[`, `]`, `,`, `,`, ` `, `"a":`, `"b":`, `"a"`, `"\n"`, `1`, `0`, `-`, `.`, `e`, `null`}
	random := rand.New(rand.NewPCG(1, 2))
	simple := 0
	for range 200_000 {
		text := `{"a":`
		for range random.IntN(7) {
			text += tokens[random.IntN(len(tokens))]
		}
		text += "}"
		got := map[string]Value{}
		if !SimpleMembers(text, func(name string, v Value) { got[name] = v }) {
			continue
		}
		simple++
		if err := Validate(text); err != nil {
			t.Fatalf("%s is taken for simple, but: %v", text, err)
		}
		if want := maps.Collect(Of(text).Members()); !maps.Equal(got, want) {
			t.Fatalf("%s has the members %v, want %v", text, got, want)
		}
	}
	if simple < 1000 {
		t.Errorf("only %d objects were simple", simple)
	}
}

func TestPlainValuesNeedNoRewriting(t *testing.T) {
	for text, want := range map[string]bool{`[1,{"a":"b. c"},-2]`: true, `[1, 2]`: false, `1.0`: false, `-0`: false, `{"a":1,"a":1}`: false} {
		if got := IsPlain(text); got != want {
			t.Errorf("IsPlain(%s) = %t", text, got)
		}
	}
}
