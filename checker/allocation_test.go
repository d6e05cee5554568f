// Under the race detector, pools drop their buffers at random.
//go:build !race

package checker_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/trace"
)

func TestASmallFileTakesLittleMemory(t *testing.T) {
	const files = 200
	var sources []*trace.Source
	dir := t.TempDir()
	for i := range files {
		path := filepath.Join(dir, fmt.Sprint(i))
		if err := os.WriteFile(path, []byte(script(fmt.Sprint("P a ", i))), 0o600); err != nil {
			t.Fatal(err)
		}
		sources = append(sources, trace.File(path))
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	r, err := checker.Check(t.Context(), checker.Options{Settings: trace.Settings{Acceptors: abc}}, sources...)
	runtime.ReadMemStats(&after)
	if err != nil || r.Steps != files {
		t.Fatalf("got %d steps and %v", r.Steps, err)
	}
	if each := (after.TotalAlloc - before.TotalAlloc) / files; each > 128<<10 {
		t.Errorf("%d bytes were allocated for each file", each)
	}
}
