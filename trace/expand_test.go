package trace_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"

	"github.com/tracecheck/tracecheck/trace"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// tarred returns an archive of members, which are names and contents in turn.
func tarred(t *testing.T, members ...string) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for member := range slices.Chunk(members, 2) {
		must(t, w.WriteHeader(&tar.Header{Name: member[0], Size: int64(len(member[1]))}))
		_, err := io.WriteString(w, member[1])
		must(t, err)
	}
	must(t, w.Close())
	return out.String()
}

func zipped(t *testing.T, members ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for member := range slices.Chunk(members, 2) {
		file, err := w.Create(member[0])
		must(t, err)
		_, err = io.WriteString(file, member[1])
		must(t, err)
	}
	must(t, w.Close())
	return out.String()
}

func xzipped(t *testing.T, text string) string {
	var out bytes.Buffer
	w, err := xz.WriterConfig{DictCap: 4096, BlockSize: 64}.NewWriter(&out)
	must(t, err)
	_, err = io.WriteString(w, text)
	must(t, err)
	must(t, w.Close())
	return out.String()
}

// expansion returns the positions in each log of a source, and the files without steps.
func expansion(t *testing.T, source *trace.Source) string {
	defer func() { must(t, source.Close()) }()
	logs, stepless, err := trace.Expand(t.Context(), trace.Settings{}, source)
	if err != nil {
		return err.Error()
	}
	var out []string
	for _, log := range logs {
		out = append(out, strings.TrimSuffix(positions(t.Context(), log, trace.Options{}), " | EOF"))
	}
	return strings.Join(append(out, stepless...), ", ")
}

func TestExpand(t *testing.T) {
	step := promise + "\n"
	zeros := strings.Repeat("\x00", 1<<17)
	binary := strings.Repeat("\x01\xff\n"+zeros[:20]+"x", 50)
	one := tarred(t, "a", step)
	deep := one
	for range 4 {
		deep = tarred(t, "t", deep)
	}
	var huge bytes.Buffer
	must(t, tar.NewWriter(&huge).WriteHeader(&tar.Header{Name: "huge", Size: 1 << 40}))

	for _, c := range []struct{ name, content, want string }{
		{"sorted members", gzipped(tarred(t, "./n2/a", step, "n1/a.xz", xzipped(t, "up\n"+step))), "b/n1/a.xz:2, b/n2/a:1"},
		{"zip", zipped(t, "a.gz", gzipped(step), "db", binary), "b/a.gz:1, b/db"},
		{"nested", gzipped(zipped(t, "t", tarred(t, "z", zipped(t, "a", step)))), "b/t/z/a:1"},
		{"names that climb", tarred(t, "../../a", step, "/c", step), "b/a:1, b/c:1"},
		{"joined with cat", one + tarred(t, "c", step), "b/a:1, b/c:1"},
		{"holes", tarred(t, "a", zeros+"\n"+step, "wal", "\x01"+zeros), "b/a:2, b/wal"},
		{"steps after garbage", tarred(t, "a", binary+"\n"+step), "b/a:2: the line has NUL bytes"},
		{"a cut member", tarred(t, "a", gzipped(step)[:20]), "b/a: the gzip data is truncated"},
		{"cut between members", one[:1024], "b: the tar data is truncated"},
		{"cut in a member", one[:520], "b/a: the tar data is truncated"},
		{"a cut zip", zipped(t, "a", step)[:60], "b: the zip data is truncated"},
		{"a name twice", tarred(t, "a", step, "./a", step), "b/a: the archive has two members"},
		{"too deep", deep, "b/t/t/t/t: archives are nested deeper"},
		{"too large", huge.String(), "b/huge: unpacking it would pass the limit"},
		{"padded gzip", gzipped(step) + zeros + gzipped(step) + "\x00", "b:1 | b:2"},
		{"garbage after gzip", gzipped(step) + "\x00x", "b:1 | b:2: the gzip data is truncated"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "b")
			must(t, os.WriteFile(path, []byte(c.content), 0o600))
			for _, source := range []*trace.Source{trace.File(path), trace.Stream(path, strings.NewReader(c.content))} {
				got := strings.ReplaceAll(expansion(t, source), path, "b")
				isError := strings.Contains(c.want, ": ")
				if got != c.want && (!isError || !strings.HasPrefix(got, c.want)) {
					t.Errorf("got %q, want %q", got, c.want)
				}
			}
		})
	}
}

func TestXZThatIsCutAnywhereIsAnError(t *testing.T) {
	whole := xzipped(t, strings.Repeat(promise+"\n", 3))
	for size := 4; size < len(whole); size++ {
		got := positions(t.Context(), trace.Stream("a", strings.NewReader(whole[:size])), trace.Options{})
		if !strings.Contains(got, "the xz data is truncated") {
			t.Errorf("%d of %d bytes: %s", size, len(whole), got)
		}
	}
}
