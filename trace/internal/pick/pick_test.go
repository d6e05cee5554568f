package pick

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// drawObject returns an object with keys that may repeat, or differ only in case.
func drawObject(t *rapid.T, depth int) string {
	names := []string{"msg", "node", "id", "n", "other", "ID", "node.id"}
	scalars := []string{`"a"`, `"b c"`, `7`, `""`, `"\u0061"`, `null`, `1.5`, `[1]`, `"7"`, `-0`, `1E2`, `18446744073709551616`}
	var members []string
	for range rapid.IntRange(0, 3).Draw(t, "members") {
		value := rapid.SampledFrom(scalars).Draw(t, "value")
		if depth > 0 && rapid.Bool().Draw(t, "nests") {
			value = drawObject(t, depth-1)
		}
		members = append(members, `"`+rapid.SampledFrom(names).Draw(t, "name")+`":`+value)
	}
	return "{" + strings.Join(members, rapid.SampledFrom([]string{",", ", "}).Draw(t, "comma")) + "}"
}

// A new Picker has no struct type, and walks every line.
func TestWhatAPickerHasLearnedChangesNoField(t *testing.T) {
	paths := []Path{{Name: "msg"}, {Name: "msg", PreferExact: true}, {Name: "node.id", PreferExact: true}, {Name: "node.n"}, {Name: "node.node.id"}}
	const usual = `{"msg":"a","node":{"id":"a","n":7}}`
	rapid.Check(t, func(t *rapid.T) {
		learned := New(paths)
		for range 4 {
			line := rapid.SampledFrom([]string{usual, `{"node":` + drawObject(t, 1) + `}`, drawObject(t, 2)}).Draw(t, "line")
			for _, text := range []string{usual, line} {
				fresh := New(paths)
				if err := fresh.Object(text); err != nil {
					t.Fatal(err)
				}
				for range missesPerBuild + 1 {
					if err := learned.Object(text); err != nil {
						t.Fatal(err)
					}
					for i, want := range fresh.Fields {
						if got := learned.Fields[i]; got.Twice != want.Twice || !got.Twice && got.Value != want.Value {
							t.Fatalf("%s of %s is %+v, want %+v", paths[i].Name, text, got, want)
						}
					}
				}
			}
		}
	})
}

func TestTheExactSpellingWinsWhateverWasLearned(t *testing.T) {
	for _, c := range []struct{ usual, line, want string }{
		{`{"node":{"id":"a"},"node.id":"b"}`, `{"node":{"ID":"a"},"node.id":"b"}`, "b"},
		{`{"node":{"ID":"a"},"NODE.ID":"b"}`, `{"node":{"id":"a"},"NODE.ID":"b"}`, "a"},
		{`{"node":{"ID":"a"},"node.id":"b"}`, `{"node":{"id":"a"},"NODE.ID":"b"}`, "a"},
	} {
		p := New([]Path{{Name: "node.id", PreferExact: true}})
		for _, line := range append(slices.Repeat([]string{c.usual}, missesPerBuild), c.line) {
			if err := p.Object(line); err != nil {
				t.Fatal(err)
			}
		}
		if got := p.Fields[0]; got.Twice || got.Text != c.want {
			t.Errorf("node.id of %s is %q (given twice: %t), want %q", c.line, got.Text, got.Twice, c.want)
		}
	}
}

func TestALearnedNumberIsStillHeldToJSON(t *testing.T) {
	for _, number := range []string{"07", "-", "1.", ".5", "1e", "+1", "0x1", "1 2"} {
		p := New([]Path{{Name: "n"}})
		for range missesPerBuild {
			if err := p.Object(`{"n":7}`); err != nil {
				t.Fatal(err)
			}
		}
		if err := p.Object(`{"n":` + number + `}`); err == nil {
			t.Errorf("%s was read as %+v, want an error", number, p.Fields[0])
		}
	}
}

func TestANestedObjectIsDecodedWithItsLine(t *testing.T) {
	const line = `{"msg":"a", "node":{"id":"n1", "n":7}}`
	p := New([]Path{{Name: "node.id"}})
	for range missesPerBuild {
		if err := p.Object(line); err != nil {
			t.Fatal(err)
		}
	}
	p.Clear()
	if decoder := &p.root.structDecoder; !decoder.pick(p, line) || len(decoder.nests) != 1 || p.Fields[0].Text != "n1" {
		t.Errorf("the struct gave %+v with %d nests, want n1 with 1", p.Fields[0], len(decoder.nests))
	}
}
