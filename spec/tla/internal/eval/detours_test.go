package eval

import (
	"runtime"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/spec/tla/internal/model"
	"github.com/tracecheck/tracecheck/spec/tla/internal/syntax"
	"github.com/tracecheck/tracecheck/spec/tla/internal/value"
)

// A short cut that does not pay must not run out of work, fill the memory or hide an error.
func TestShortCutsAreNoDetours(t *testing.T) {
	const mostBytes = 100 << 20
	for name, want := range map[string]string{
		"Union":       "60",
		"Image":       "60",
		"UpTo":        "30",
		"Neighbours":  "30",
		"Extreme":     "60",
		"Guard":       "32",
		"NoValue":     "no value",
		"ShortRanges": "51",
		"EarlyEnd":    "9",
		"Clock":       "TRUE",
	} {
		t.Run(name, func(t *testing.T) {
			view := &syntax.Name{Text: name}
			spec := loadSpec(t, "testdata/Detours", view)
			before := bytesAllocated()
			for _, e := range []*Evaluator{NewPlain(t.Context(), spec), New(t.Context(), spec)} {
				for round, got := range resultsOf(t, e, view) {
					if got != want {
						t.Fatalf("in round %d, with plain=%t: got %s, want %s", round, e.plain, got, want)
					}
				}
			}
			if bytes := bytesAllocated() - before; bytes > mostBytes {
				t.Errorf("it allocates %d bytes, want %d at most", bytes, mostBytes)
			}
		})
	}
}

// resultsOf evaluates a view so often that tables are built, on copies of the first state.
func resultsOf(t *testing.T, e *Evaluator, view *syntax.Name) []string {
	t.Helper()
	const mostWork, rounds = 100_000, 6
	next, results := newWalker(t, e).states[0][0], make([]string, rounds)
	for round := range results {
		state := model.State{value.NewSequence(next.Values())}
		switch err := e.Catch(mostWork, func() { results[round] = e.StateFunction(view)(state).String() }); {
		case err == nil:
		case strings.Contains(err.Error(), "is not in the domain"):
			results[round] = "no value"
		default:
			results[round] = err.Error()
		}
	}
	return results
}

func bytesAllocated() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.TotalAlloc
}
