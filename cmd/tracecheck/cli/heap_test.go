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
func TestTheHeapGrowsByWhatACollectionCosts(t *testing.T) {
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
	patience, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	expect := func(heap string, want uint64) {
		for percent() != want && patience.Err() == nil {
			runtime.GC()
		}
		if percent() != want {
			t.Errorf("a large heap %s may grow by %d%%, want %d%%", heap, percent(), want)
		}
	}
	packed := make([]byte, 160<<20)
	expect("with no pointers", 25)
	runtime.KeepAlive(packed)
	linked := make([]*byte, 32<<20)
	expect("of pointers", 100)
	runtime.KeepAlive(linked)
}

func TestAHeapThatMakesMuchGarbageGetsMoreRoom(t *testing.T) {
	const mib = 1 << 20
	before := heapSizes{live: 36 * mib, scanned: 36 * mib, allocated: 100 * mib}
	for name, c := range map[string]struct {
		now  heapSizes
		want uint64
	}{
		"all is kept":     {heapSizes{live: 40 * mib, scanned: 40 * mib, allocated: 104 * mib}, 40 * mib},
		"a tenth is kept": {heapSizes{live: 40 * mib, scanned: 40 * mib, allocated: 140 * mib}, 120 * mib},
		"no pointers":     {heapSizes{live: 40 * mib, scanned: 1 * mib, allocated: 140 * mib}, 32 * mib},
		"a large heap":    {heapSizes{live: 150 * mib, scanned: 150 * mib, allocated: 900 * mib}, 192 * mib},
	} {
		if got := c.now.room(before); got != c.want {
			t.Errorf("%s: the room is %d MiB, want %d", name, got/mib, c.want/mib)
		}
	}
}
