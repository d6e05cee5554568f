package trace_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/checker"
	"github.com/tracecheck/tracecheck/trace"
	"github.com/tracecheck/tracecheck/trace/internal/store/etcd/waltest"
)

// verdictOf checks some directories, and tells the verdict with its error or its gaps.
func verdictOf(t *testing.T, paths ...string) string {
	var sources []*trace.Source
	for _, path := range paths {
		source := trace.File(path)
		defer func() { must(t, source.Close()) }()
		sources = append(sources, source)
	}
	result, err := checker.Check(t.Context(), checker.Options{}, sources...)
	switch {
	case err != nil:
		return "error: " + err.Error()
	case len(result.Violations) > 0:
		return fmt.Sprint("fail: ", result.Gaps)
	}
	return fmt.Sprint("pass: ", result.Gaps, result.Caveats)
}

func TestMemberThatWasNotCompared(t *testing.T) {
	t.Chdir(t.TempDir())
	started := func(member uint64) *waltest.WAL { return waltest.New(member, 7).Bootstrap(etcdA, etcdB, etcdC) }
	late := func(member uint64, voters ...uint64) *waltest.WAL {
		w := etcdLog(member).State(2, etcdA, 40).Cut().Entry(41, 2, "").State(2, etcdA, 41).Marker(41, 2, voters...)
		w.Segments[0] = nil
		return w
	}
	damaged := etcdLog(etcdC).Entry(5, 2, "flipped").State(2, etcdA, 5).Entry(6, 2, "").State(2, etcdA, 6)
	damaged.Segments[0] = []byte(strings.Replace(string(damaged.Segments[0]), "flipped", "flopped", 1))
	for folder, w := range map[string]*waltest.WAL{
		"a":          etcdLog(etcdA),
		"b":          etcdLog(etcdB),
		"a-later":    late(etcdA, etcdA, etcdB, etcdC),
		"b-restored": started(etcdB).Entry(4, 3, "other").State(3, etcdB, 4),
		"c-damaged":  damaged,
		"c-zeroed":   {Segments: [][]byte{make([]byte, 4096)}},
		"c-ahead":    late(etcdC, etcdA, etcdB, etcdC),
		"c-forced":   late(etcdC, etcdC),
		"c":          etcdLog(etcdC),
		"c-removed":  etcdLog(etcdC).Change(5, 2, waltest.Change{Type: waltest.Remove, Member: etcdC}).State(2, etcdA, 5),
		"a-with-b":   late(etcdA, etcdA, etcdB),
		"b-with-a":   late(etcdB, etcdA, etcdB),
		"a-alone":    late(etcdA, etcdA),
	} {
		writeWAL(t, folder+"/member/wal", w)
	}
	name, snapshot := waltest.SnapshotFile(4, 2, etcdA, etcdB, etcdC)
	writeEtcdFile(t, "c-bare/member/snap/"+name, snapshot)
	writeEtcdFile(t, "c-snap/member/snap/"+name, snapshot)
	writeWAL(t, "c-snap/member/wal", etcdLog(etcdC))
	writeWAL(t, "c-wal-dir", etcdLog(etcdC))

	for _, test := range []struct{ paths, verdict, says string }{
		{"a b c-damaged", "error", "fails its checksum"},
		{"a b-restored c-damaged", "fail", "fails its checksum"},
		{"a b c-zeroed", "error", "no member ID"},
		{"c-zeroed a b-restored", "fail", "no member ID"},
		{"c-zeroed", "error", "no member ID"},
		{"a b c-bare", "error", "has no WAL"},
		{"a b-restored c-bare", "fail", "has no WAL"},
		{"a b c-bare c-wal-dir", "pass", ""},
		{"a b c-ahead", "pass", "no other log shares an index"},
		{"a b c-forced", "error", "A forced recovery may have lost writes"},
		{"a b-restored c-forced", "fail", "no other log shares an index"},
		{"a-with-b b-with-a c", "pass", "the voters have gone on without c"},
		{"a-alone c-removed", "pass", "the voters have gone on without c-removed"},
		{"a-alone c", "error", "A forced recovery may have lost writes"},
		{"b c-snap", "pass", "no member came with its member/snap/db"},
		{"a b c", "pass: []", "compared only the logs"},
		{"b b-restored", "fail", "compared as two logs"},
		{"a-later a b", "pass", "compared as two logs"},
	} {
		got := verdictOf(t, strings.Fields(test.paths)...)
		if !strings.HasPrefix(got, test.verdict) || !strings.Contains(got, test.says) {
			t.Errorf("%s: got %s, want %s with %q", test.paths, got, test.verdict, test.says)
		}
	}
}
