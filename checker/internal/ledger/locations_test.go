package ledger

import (
	"runtime"
	"strconv"
	"testing"

	"github.com/tracecheck/tracecheck/checker/internal/spill"
	"github.com/tracecheck/tracecheck/spec"
)

func TestAFailedReadGivesNoWrongInstance(t *testing.T) {
	runtime.GC() // the live heap is 0 until it has been measured
	budget := spill.NewBudget(1)
	g := NewGroup(spec.Nat(0), &spill.Store{Budget: budget})
	config := NewConfig([]string{"a"}, spec.Quorums{}, spec.Quorums{})
	for n := range 20 * pageSize {
		g.Create(strconv.Itoa(n), config).Touch(None, Pos(n))
	}
	if in := g.Find("7"); in == nil || in.Last != 7 || g.locations.pages[1] != nil {
		t.Fatalf("instance 7 is %v, or the locations have not moved", in)
	}
	budget.Close()
	for _, name := range []string{"500", "2000"} { // the location of the second is on disk too
		if in := g.Find(name); in != nil || budget.Err() == nil {
			t.Errorf("instance %s is %v, and the error is %v", name, in, budget.Err())
		}
	}
	for in := range g.All() {
		t.Errorf("the walk gave instance %s", in.Name)
	}
}
