package trace_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/trace"
	"github.com/tracecheck/tracecheck/trace/internal/store/etcd/waltest"
)

const etcdA, etcdB, etcdC = 0xaaaaaaaa11111111, 0xbbbbbbbb22222222, 0xcccccccc33333333

func etcdLog(member uint64) *waltest.WAL {
	return waltest.New(member, 7).Bootstrap(etcdA, etcdB, etcdC).Entry(4, 2, "secret").State(2, etcdA, 4)
}

func writeEtcdFile(t *testing.T, path string, content []byte) {
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, content, 0o666))
}

func writeWAL(t *testing.T, folder string, w *waltest.WAL) {
	for i, segment := range w.Segments {
		if segment != nil {
			writeEtcdFile(t, filepath.Join(folder, waltest.SegmentName(i)), segment)
		}
	}
}

// readEtcd returns a line for each record, warning and stepless file, and for the error.
func readEtcd(t *testing.T, paths ...string) string {
	var sources []*trace.Source
	for _, path := range paths {
		source := trace.File(path)
		defer func() { must(t, source.Close()) }()
		sources = append(sources, source)
	}
	logs, stepless, err := trace.Expand(t.Context(), trace.Settings{}, sources...)
	if err != nil {
		return err.Error()
	}
	lines := []string{fmt.Sprint(len(logs), " logs, stepless ", stepless)}
	for _, log := range logs {
		reader := log.Open(trace.Options{})
		defer reader.Close()
		for {
			rec, err := reader.Next(t.Context())
			if errors.Is(err, io.EOF) {
				break
			}
			must(t, err)
			if s := rec.Settings; s != nil {
				lines = append(lines, fmt.Sprint(s.Spec, " ", s.Partial, " ", s.Reconfigure, " ", s.Bootstrap))
				continue
			}
			detail := "<nil>"
			if d := rec.Raft; d != nil {
				detail = fmt.Sprintf("{%s %v %v}", d.Vote, d.Voters, d.Outgoing)
			}
			lines = append(lines, fmt.Sprintf("%s %s %s %d %s %s", rec.Position, rec.Acceptor, rec.Action, rec.Index, rec.Value, detail))
		}
		lines = append(lines, trace.Summarize(reader).Warnings...)
	}
	return filepath.ToSlash(strings.Join(lines, "\n"))
}

func TestEtcdDataDirectories(t *testing.T) {
	t.Chdir(t.TempDir())
	first := waltest.SegmentName(0)
	writeWAL(t, "all/m1/member/wal", etcdLog(etcdA))
	writeWAL(t, "all/m2/member/wal", etcdLog(etcdB).Marker(4, 2))
	name, snapshot := waltest.SnapshotFile(4, 2, etcdA, etcdB)
	for _, other := range []string{"snap/" + name, "snap/db", "wal/0.tmp"} {
		writeEtcdFile(t, "all/m2/member/"+other, snapshot)
	}
	writeWAL(t, "host1/var/etcd/member/wal", etcdLog(etcdA))
	writeWAL(t, "host2/var/etcd/member/wal", etcdLog(etcdB))
	writeWAL(t, "wal-dir", etcdLog(etcdC))
	writeWAL(t, "stranger", waltest.New(etcdC, 8))
	writeWAL(t, "forked", waltest.New(etcdA, 7).Bootstrap(etcdA, etcdB, etcdC).Entry(4, 3, ""))
	middle := etcdLog(etcdA).Cut().Entry(5, 2, "")
	writeWAL(t, "middle", middle)
	middle.Segments[0] = nil
	writeWAL(t, "late", middle.Entry(6, 2, ""))
	long := etcdLog(etcdA)
	for index := uint64(5); index <= 20_000; index++ {
		long.Entry(index, 2, "")
	}
	writeWAL(t, "long", long.Change(20_001, 2, waltest.Change{Type: waltest.Remove, Member: etcdB, Unrequested: true}))
	writeEtcdFile(t, "m.tar", []byte(tarred(t, "m3/member/wal/"+first, string(etcdLog(etcdC).Segments[0]))))

	for paths, wanted := range map[string][]string{
		"all": {
			"2 logs, stepless []\nraft true apply 3\n",
			first + ":6 m1 (aaaaaaaa) Append 3",
			"[m1 (aaaaaaaa) m2 (bbbbbbbb) cccccccc33333333]",
			`:8 m2 (bbbbbbbb) Append 4 "2bb80d537b1da3e3" <nil>`,
			":9 m2 (bbbbbbbb) Term 0  {m1 (aaaaaaaa) [] []}",
			":9 m2 (bbbbbbbb) Commit 4",
		},
		"all/m1/member all/m2/member/wal": {"m2 (bbbbbbbb) Snapshot 4  { [m1 (aaaaaaaa) m2 (bbbbbbbb)] []}"},
		"all/m1/member/wal/" + first:      {"1 logs", "m1 (aaaaaaaa) Commit 4"},
		"host1 host2":                     {"[host1 (aaaaaaaa) host2 (bbbbbbbb)]"},
		"all wal-dir":                     {"3 logs", "wal-dir (cccccccc) Commit 4"},
		"all m.tar":                       {"3 logs", "m3 (cccccccc) Commit 4"},
		"all stranger":                    {"is of cluster 8, but", "is of cluster 7"},
		"all forked":                      {"3 logs", "forked (aaaaaaaa) Append 4", "neither goes on from where the other ends"},
		"late middle":                     {"1 logs", "late (aaaaaaaa) Append 1 ", "Append 6", "middle is an earlier or equal copy"},
		"long":                            {"Append 20000", first + ":20006: --force-new-cluster"},
	} {
		got := readEtcd(t, strings.Fields(paths)...)
		missing := slices.DeleteFunc(wanted, func(want string) bool { return strings.Contains(got, want) })
		if len(missing) > 0 || strings.Contains(got, "secret") {
			t.Errorf("%s: want %q in\n%.3000s", paths, missing, got)
		}
	}
}
