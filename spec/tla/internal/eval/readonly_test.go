package eval

import (
	"testing"

	"github.com/tracecheck/tracecheck/spec/tla/internal/outline"
)

func TestReadOnlyActions(t *testing.T) {
	e := New(t.Context(), loadSpec(t, "testdata/Reads"))
	var actions []*outline.Action
	if err := e.Catch(1_000_000, func() { actions = e.Behaviour().Next.Actions }); err != nil {
		t.Fatal(err)
	}
	want := map[string]bool{
		"Next": false, "Read": true, "Spelt": true, "KeepsX": true, "Sometimes": false,
		"Swap": false, "Vacuous": false, "KeepsY": false,
	}
	if len(actions) != len(want) {
		t.Errorf("there are %d actions, want %d", len(actions), len(want))
	}
	for _, a := range actions {
		if a.IsReadOnly != want[a.Name] {
			t.Errorf("%s: IsReadOnly is %v", a.Name, a.IsReadOnly)
		}
	}
}
