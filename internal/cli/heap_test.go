package cli

import (
	"context"
	"os"
	"os/exec"
	"runtime"
	"runtime/metrics"
	"testing"
	"time"
)

// The pace stays with a process, so it is tried in one of its own.
func TestALargeHeapIsCollectedAtTheUsualPace(t *testing.T) {
	const inChild = "TRACECHECK_TEST_PACE"
	if os.Getenv(inChild) == "" {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), inChild+"=1", "GOGC=")
		if output, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
		return
	}
	percent := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	paceCollector()
	if percent() <= 100 {
		t.Fatalf("a small heap may grow by only %d%%", percent())
	}
	kept := make([]byte, 128<<20)
	patience, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for percent() != 100 && patience.Err() == nil {
		runtime.GC()
	}
	if percent() != 100 {
		t.Errorf("a large heap may grow by %d%%, want 100%%", percent())
	}
	runtime.KeepAlive(kept)
}
