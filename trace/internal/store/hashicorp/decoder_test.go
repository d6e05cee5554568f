package hashicorp

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/go-msgpack/v2/codec"
	"go.etcd.io/bbolt"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func pack[T any](t testing.TB, value T, oldTimes bool) (data []byte) {
	var handle codec.MsgpackHandle
	handle.TimeNotBuiltin = oldTimes
	must(t, codec.NewEncoderBytes(&data, &handle).Encode(value))
	return data
}

func inMemory(name string, data []byte) bundle.File {
	open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }
	return bundle.File{Name: filepath.FromSlash(name), Size: int64(len(data)), Open: open}
}

// A stored is a raft.Log as it is today.
type stored struct {
	Index, Term      uint64
	Type             uint8
	Data, Extensions []byte
	AppendedAt       time.Time
}

// database returns a raft.db with a term and some entries, whose times take turns
// between the two encodings.
func database(t testing.TB, term uint64, entries ...stored) []byte {
	path := filepath.Join(t.TempDir(), "raft.db")
	db, err := bbolt.Open(path, 0o600, &bbolt.Options{NoSync: true, NoGrowSync: true, PageSize: 1024})
	must(t, err)
	must(t, db.Update(func(tx *bbolt.Tx) error {
		logs, err := tx.CreateBucket([]byte(logsBucket))
		must(t, err)
		for i, e := range entries {
			e.AppendedAt = time.Unix(1_700_000_000, 5)
			must(t, logs.Put(binary.BigEndian.AppendUint64(nil, e.Index), pack(t, e, i%2 == 0)))
		}
		stable, err := tx.CreateBucket([]byte(stableBucket))
		must(t, err)
		return stable.Put([]byte(termKey), binary.BigEndian.AppendUint64(nil, term))
	}))
	must(t, db.Close())
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

// serverFiles returns the files of the server "a" in dir. In the layout, e5/2 is an
// entry of index 5 and term 2, s5/2 is a snapshot, and t0/2 is the current term.
func serverFiles(t testing.TB, dir, layout string) []bundle.File {
	files := []bundle.File{inMemory(dir+"/node-id", []byte("a\n"))}
	var entries []stored
	var current uint64
	for word := range strings.FieldsSeq(layout) {
		var index, term uint64
		_, err := fmt.Sscanf(word[1:], "%d/%d", &index, &term)
		must(t, err)
		switch word[0] {
		case 'e':
			entries = append(entries, stored{Index: index, Term: term})
		case 's':
			meta := fmt.Appendf(nil, `{"Version":1,"Index":%d,"Term":%d}`, index, term)
			files = append(files, inMemory(fmt.Sprintf("%s/raft/snapshots/%d/meta.json", dir, index), meta))
		default:
			current = term
		}
	}
	return append(files, inMemory(dir+"/raft/raft.db", database(t, current, entries...)))
}

// read returns the steps of all members in the words of a layout, and then their gaps.
func read(files []bundle.File) (string, error) {
	members, err := Members(files)
	if err != nil {
		return "", err
	}
	var words []string
	for _, m := range members {
		d := m.Open(record.Settings{ShowKeys: true})
		var records []record.Record
		for err = nil; err == nil; {
			records, err = d.Decode(records)
		}
		if err := d.Close(); err != nil {
			return "", err
		}
		if !errors.Is(err, io.EOF) {
			return "", err
		}
		for _, r := range records[1:] {
			term, _ := r.Ballot.Nat()
			letter := map[record.Action]string{record.Append: "e", record.Snapshot: "s", record.Term: "t"}[r.Action]
			words = append(words, fmt.Sprintf("%s%d/%d", letter, r.Index, term))
			if r.Raft != nil {
				words = append(words, fmt.Sprint(r.Raft.Voters))
			}
			if r.Raft != nil && r.Raft.Forced {
				words = append(words, "forced")
			}
		}
		for _, notice := range d.TakeWarnings() {
			if notice.Gap != "" {
				words = append(words, string(notice.Gap))
			}
		}
	}
	return strings.Join(words, " "), nil
}

func TestHistory(t *testing.T) {
	for _, c := range []struct{ name, layout, earlier, want string }{
		{"a whole log", "e1/1 e2/2 e3/2 s2/2 t0/3", "", "e1/1 e2/2 s2/2 e3/2 t0/3"},
		{"an installed snapshot", "e2/2 s7/3 e8/3 t0/3", "", "e2/2 s7/3 e8/3 t0/3"},
		{"a snapshot below the log", "s2/2 e6/2 e7/2 s7/2 t0/2", "", "s2/2 s6/2 e6/2 e7/2 s7/2 t0/2"},
		{"a deleted snapshot", "e2/2 e6/3 e7/3 s7/3 t0/3", "", "e2/2 s6/3 e6/3 e7/3 s7/3 t0/3"},
		{"a hole without a snapshot", "e2/2 e6/3 t0/3", "", "e6/3 t0/3 unread"},
		{"stale entries past a snapshot", "e4/2 e5/2 e6/2 s5/3 t0/3", "", "e4/2 e5/2 s5/3 t0/3"},
		{"new entries after stale ones", "e4/2 e5/2 e6/3 s5/3 t0/3", "", "e4/2 e5/2 s5/3 e6/3 t0/3"},
		{"nothing", "t0/1", "", "t0/1 unread"},
		{"two copies", "e2/2 e3/3 t0/3", "e2/2 e3/2 t0/2", "e2/2 t0/2 e3/2 t0/2 e2/2 e3/3 t0/3"},
		{"two copies far apart", "e8/4 s8/4 t0/4", "e2/2 t0/2", "e2/2 s8/4 e8/4 s8/4 t0/4"},
		{"a copy that starts in a stale tail", "e3/3 t0/3", "e2/2 e3/2 t0/2", "e3/3 t0/3 unread"},
	} {
		files := serverFiles(t, "now", c.layout)
		if c.earlier != "" {
			files = append(files, serverFiles(t, "before", c.earlier)...)
		}
		if got, err := read(files); got != c.want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", c.name, got, err, c.want)
		}
	}
}

func TestVotersAndNames(t *testing.T) {
	servers := configuration{[]server{{0, "x"}, {0, "y"}, {1, "z"}}}
	current := database(t, 1, stored{Index: 1, Term: 1, Type: configurationEntry, Data: pack(t, servers, false)})
	old := database(t, 1, stored{Index: 1, Term: 1, Type: removePeerEntry, Data: pack(t, [][]byte{[]byte("p:1"), []byte("q:1")}, false)})
	agreed := []byte(`{"Version":1,"Index":3,"Term":2,"Configuration":{"Servers":[{"ID":"x"},{"ID":"y"}]},"ConfigurationIndex":1}`)
	recovery := []byte(`{"Version":1,"Index":4,"Term":2,"Configuration":{"Servers":[{"ID":"x"}]},"ConfigurationIndex":1}`)
	for _, c := range []struct {
		want  string
		files []bundle.File
	}{
		{"e1/1 [n (x) y] t0/1", []bundle.File{inMemory("n/raft.db", current), inMemory("n/node-id", []byte("x"))}},
		{"e1/1 [x y] t0/1", []bundle.File{inMemory("x/raft/raft.db", current)}},
		{"e1/1 [x y] t0/1 unchecked", []bundle.File{inMemory("n/raft.db", current)}},
		{"e1/1 [x y] s4/2 [x] forced t0/1 lost", []bundle.File{inMemory("x/raft.db", current), inMemory("x/snapshots/2-4/meta.json", recovery)}},
		{"s3/2 [x y] s4/2 [x] forced t0/1 lost", []bundle.File{inMemory("x/raft.db", database(t, 1)), inMemory("x/snapshots/2-3/meta.json", agreed), inMemory("x/snapshots/2-4/meta.json", recovery)}},
		{"e1/1 [x y] t0/1", []bundle.File{inMemory("x/raft.db", current), inMemory("x/snapshots/2-4.tmp/meta.json", nil)}},
		{"e1/1 [m n] t0/1 guessed e1/1 [m n] t0/1 guessed", []bundle.File{inMemory("m/raft.db", old), inMemory("n/raft.db", old)}},
	} {
		if got, err := read(c.files); got != c.want || err != nil {
			t.Errorf("got %q, %v; want %q", got, err, c.want)
		}
	}
}

func TestDamage(t *testing.T) {
	for _, c := range []struct {
		log        []byte
		meta, want string
	}{
		{[]byte("no database"), "", "offset"},
		{database(t, 1, stored{Index: 1}), "", "is not the entry of index 1"},
		{database(t, 1, stored{Index: 1, Term: 1, Type: 9}), "", "of type 9"},
		{database(t, 1, stored{Index: 1, Term: 1, Type: configurationEntry, Data: []byte{0xc1}}), "", "a change of servers"},
		{database(t, 1), `{"Version":2}`, "has version 2"},
		{database(t, 1), `{"Index":!`, "damaged at offset"},
	} {
		files := []bundle.File{inMemory("n/raft.db", c.log)}
		if c.meta != "" {
			files = append(files, inMemory("n/snapshots/1/meta.json", []byte(c.meta)))
		}
		if _, err := read(files); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestConsulKeys(t *testing.T) {
	type part struct{ KV *kvOperation }
	on := func(key string) *struct{ Key string } { return &struct{ Key string }{key} }
	txn := struct{ Ops []part }{[]part{
		{&kvOperation{Verb: "check-index", DirEnt: on("read")}},
		{},
		{&kvOperation{Verb: "cas", DirEnt: on("b")}},
		{&kvOperation{Verb: "delete-tree", DirEnt: on("c/")}},
	}}
	set := pack(t, kvOperation{Op: "set", DirEnt: on("a")}, false)
	for _, c := range []struct {
		kind    byte
		request []byte
		want    []string
	}{
		{kvRequest, set, []string{"a"}},
		{txnRequest, pack(t, txn, false), []string{"b", "c/*"}},
		{0, set, nil},
		{kvRequest, set[:5], nil},
	} {
		if got := consulKeys(append([]byte{c.kind}, c.request...)); !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

// FuzzDamage overwrites a part of a raft.db. The files must be read, or refused by name.
func FuzzDamage(f *testing.F) {
	whole := database(f, 2,
		stored{Index: 1, Term: 1, Type: configurationEntry, Data: pack(f, configuration{[]server{{0, "n"}}}, false)},
		stored{Index: 2, Term: 2, Data: append([]byte{kvRequest}, pack(f, kvOperation{Op: "set"}, false)...)},
		stored{Index: 3, Term: 2})
	for _, word := range []string{"AppendedAt", "Servers", "DirEnt", termKey} {
		f.Add(uint16(bytes.Index(whole, []byte(word))), []byte{0xdd, 0xff, 0xff, 0xff, 0xff}, []byte(`{"Version":1,"Index":2,"Term":2}`))
	}
	f.Fuzz(func(t *testing.T, offset uint16, patch, meta []byte) {
		damaged := slices.Clone(whole)
		copy(damaged[int(offset)%len(whole):], patch)
		_, err := read([]bundle.File{inMemory("n/raft.db", damaged), inMemory("n/snapshots/1/meta.json", meta)})
		if located, ok := errors.AsType[*record.Error](err); err != nil && (!ok || located.Position.File == "") {
			t.Errorf("the error names no file: %v", err)
		}
	})
}
