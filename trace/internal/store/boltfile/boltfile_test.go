package boltfile

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.etcd.io/bbolt"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
)

const (
	samplePageSize = 1024
	sampleKeys     = 60
)

// sample returns the path of a database with branches, long values and a small
// bucket. Its writer still has it open, and so locked.
func sample(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "db")
	writer, err := bbolt.Open(path, 0o600, &bbolt.Options{PageSize: samplePageSize, NoSync: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = writer.Close() })
	err = writer.Update(func(tx *bbolt.Tx) error {
		large, _ := tx.CreateBucket([]byte("large"))
		for i := range sampleKeys {
			_ = large.Put(fmt.Appendf(nil, "%03d", i), make([]byte, i*i/8))
		}
		small, _ := tx.CreateBucket([]byte("small"))
		return small.Put([]byte("k"), []byte("v"))
	})
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func inArchive(content []byte) bundle.File {
	return bundle.File{Name: "a.tar/db", Open: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil }}
}

func TestReadsWhileLocked(t *testing.T) {
	db, err := Open(bundle.FileAt(sample(t)))
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	keys := 0
	for range db.All("large") {
		keys++
	}
	if value := db.Get("small", []byte("k")); keys != sampleKeys || string(value) != "v" || db.Has("other") {
		t.Errorf("got %d keys, and the value %q", keys, value)
	}
}

func TestEveryPassSeesTheSame(t *testing.T) {
	content, _ := os.ReadFile(sample(t))
	file := File{Original: inArchive(content)}
	for pass := range 3 {
		db, err := file.Open()
		if err != nil {
			t.Fatal(err)
		}
		if value := db.Get("small", []byte("k")); string(value) != "v" {
			t.Errorf("pass %d: got the value %q", pass, value)
		}
		if db.isNameless {
			clear(content)
		}
		db.Close()
	}
}

func TestCycleIsDamage(t *testing.T) {
	content, _ := os.ReadFile(sample(t))
	offset := 0
	for order.Uint16(content[offset+8:]) != branchPage {
		offset += samplePageSize
	}
	order.PutUint64(content[offset+pageHeaderSize+8:], uint64(offset/samplePageSize))
	_, err := Open(inArchive(content))
	if want := fmt.Sprintf("the page at offset %d is reached twice", offset); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func FuzzOpen(f *testing.F) {
	whole, _ := os.ReadFile(sample(f))
	for page := range uint16(20) {
		f.Add(page*samplePageSize+page+8, []byte{0xff}, uint16(0))
		f.Add(uint16(0), []byte{}, page*1700)
	}
	f.Fuzz(func(t *testing.T, at uint16, patch []byte, cut uint16) {
		content := bytes.Clone(whole)
		copy(content[int(at)%len(content):], patch)
		db, err := Open(inArchive(content[:len(content)-int(cut)%len(content)]))
		if err != nil {
			if !strings.Contains(err.Error(), "at offset") {
				t.Fatalf("no offset in: %v", err)
			}
			return
		}
		defer db.Close()
		for _, bucket := range []string{"large", "small"} {
			for key, value := range db.All(bucket) {
				if !bytes.Equal(db.Get(bucket, key), bytes.Clone(value)) {
					t.Fatalf("key %q has two values", key)
				}
			}
		}
	})
}
