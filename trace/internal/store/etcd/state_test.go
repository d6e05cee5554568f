package etcd

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.etcd.io/bbolt"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store/etcd/waltest"
)

func bytesField(number protowire.Number, data string) string {
	return string(protowire.AppendString(protowire.AppendTag(nil, number, protowire.BytesType), data))
}

// A sampleDB has a put such as a=1 for each revision from 2, or _ for none.
type sampleDB struct {
	puts               string
	applied, compacted uint64
	member             string // the ID of one, if it names any
}

func (s sampleDB) bytes(t testing.TB) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "db")
	db, err := bbolt.Open(path, 0o600, &bbolt.Options{NoSync: true, NoGrowSync: true, PageSize: 4096})
	if err != nil {
		t.Fatal(err)
	}
	stored := func(main uint64) []byte {
		return binary.BigEndian.AppendUint64(append(binary.BigEndian.AppendUint64(nil, main), '_'), 0)
	}
	err = db.Update(func(tx *bbolt.Tx) error {
		keys, _ := tx.CreateBucket([]byte("key"))
		for i, put := range strings.Fields(s.puts) {
			if key, value, ok := strings.Cut(put, "="); ok {
				_ = keys.Put(stored(uint64(i+2)), []byte(bytesField(1, key)+bytesField(5, value)))
			}
		}
		if s.member != "" {
			members, _ := tx.CreateBucket([]byte("members"))
			_ = members.Put([]byte(s.member), []byte("{}"))
		}
		meta, _ := tx.CreateBucket([]byte("meta"))
		_ = meta.Put([]byte("scheduledCompactRev"), stored(s.compacted))
		return meta.Put([]byte("consistent_index"), binary.BigEndian.AppendUint64(nil, s.applied))
	})
	content, readErr := os.ReadFile(path)
	if err := errors.Join(err, readErr, db.Close()); err != nil {
		t.Fatal(err)
	}
	return content
}

// logOf returns the WAL of a member whose entries from index 4 are the puts.
func logOf(id uint64, restored bool, puts string) bundle.File {
	w := waltest.New(id, 7).Bootstrap(1, 2, 3)
	if restored {
		w.Marker(3, 1, 1, 2, 3)
	}
	for i, put := range strings.Fields(puts) {
		key, value, _ := strings.Cut(put, "=")
		data := bytesField(putRequest, bytesField(1, key)+bytesField(2, value))
		if put == "compact-to-4" {
			data = bytesField(compactRequest, "\x08\x04")
		}
		w.Entry(uint64(i+4), 2, data).State(2, 1, uint64(i+4))
	}
	return fileOf(fmt.Sprintf("m%d/member/wal/%s", id, waltest.SegmentName(0)), w.Segments[0])
}

// findings returns the differences, gaps and errors in files, one to a line.
func findings(t *testing.T, files []bundle.File) string {
	t.Helper()
	members, err := Members(files)
	if err != nil {
		t.Fatal(err)
	}
	var lines []string
	for _, m := range members {
		d := m.Open(record.Settings{ShowKeys: true})
		var records []record.Record
		for err = nil; err == nil; {
			records, err = d.Decode(records)
		}
		for _, rec := range records {
			if rec.Action == record.Checksum && rec.Raft != nil {
				lines = append(lines, rec.Acceptor+" "+rec.Raft.Difference+". "+rec.Raft.Extent)
			}
		}
		for _, gap := range d.TakeWarnings() {
			lines = append(lines, "gap "+gap.At.File+": "+gap.Text)
		}
		if err := cmp.Or(d.Close(), err); !errors.Is(err, io.EOF) {
			lines = append(lines, "error "+err.Error())
		}
	}
	return strings.Join(lines, "\n")
}

func TestAppliedStates(t *testing.T) {
	const puts = "a=1 b=2 a=3 c=4"
	whole := sampleDB{puts: puts, applied: 7}
	large := strings.Repeat("x", 5000)
	tests := []struct {
		name     string
		restored bool
		log      string   // of all three members, if it is not puts
		others   sampleDB // of m2 and m3, if it is not whole
		first    sampleDB
		want     string // the start of the only finding
	}{
		{name: "equal", first: whole},
		{name: "behind", first: sampleDB{puts: "a=1 b=2", applied: 5}},
		{name: "compacted", first: sampleDB{puts: "_ b=2 a=3 c=4", applied: 7, compacted: 4}},
		{name: "copied after its WAL", first: sampleDB{puts: puts + " d=5 a=1", applied: 9}},
		{name: "edited", first: sampleDB{puts: "a=1 b=9 a=3 c=4", applied: 7},
			want: `m1 (1) holds a write at revision 3 (key "b") that no entry in its own WAL asks for`},
		{name: "last write edited", first: sampleDB{puts: "a=1 b=2 a=3 c=9", applied: 7},
			want: `m1 (1) holds another write at revision 5 (key "c") than m2 (2) does`},
		{name: "restored from another backup", restored: true, log: " ", others: sampleDB{puts: puts, applied: 3}, first: sampleDB{puts: "x=1 y=2 z=3", applied: 3},
			want: `m1 (1) holds another write at revision 2 (key "x") than m2 (2) does. m1 (1) is the odd one out: m2 (2) and m3 (3) agree. ` +
				`m1 (1) is at revision 4, and m2 (2) at 5; of the revisions that both have reached, 3 differ.`},
		{name: "revision removed", restored: true, log: " ", others: sampleDB{puts: puts, applied: 3}, first: sampleDB{puts: "a=1 _ a=3 c=4", applied: 3},
			want: `m1 (1) lacks a write at revision 3 (key "b")`},
		{name: "revision removed from a whole log", first: sampleDB{puts: "a=1 _ a=3 c=4", applied: 7},
			want: `m1 (1) lacks a write at revision 3 (key "b")`},
		{name: "live key compacted", first: sampleDB{puts: "_ _ a=3 c=4", applied: 7, compacted: 4},
			want: `m1 (1) lacks a write at revision 3 (key "b") that m2 (2) holds, and that no compaction may drop`},
		{name: "restored alike", restored: true, log: "a=3 c=4", others: sampleDB{puts: puts, applied: 5}, first: sampleDB{puts: puts, applied: 5}},
		{name: "restored from an older backup", restored: true, log: " ", others: sampleDB{puts: puts, applied: 3}, first: sampleDB{puts: "a=1 b=2", applied: 3},
			want: `m1 (1) lacks revision 4 (key "a") that m2 (2) holds, though it has applied as many entries`},
		{name: "torn, with a newer index", first: sampleDB{puts: "a=1 b=2 a=3", applied: 7}, want: "gap m1/member/snap/db: the db has fewer revisions"},
		{name: "torn, with newer revisions", others: sampleDB{puts: "a=1 b=2 a=3", applied: 6}, first: sampleDB{puts: puts, applied: 6}, want: "gap m2/member/snap/db: the db lacks revision 5"},
		{name: "torn by a compaction", log: "b=2 a=1 a=3 c=4 compact-to-4", others: sampleDB{puts: "b=2 a=1 a=3 c=4", applied: 7}, first: sampleDB{puts: "b=2 _ a=3 c=4", applied: 7}},
		{name: "torn within a value", log: "a=1 b=" + large, others: sampleDB{puts: "a=1 b=" + large, applied: 5}, first: sampleDB{puts: "a=1 b=" + large[1:] + "y", applied: 5},
			want: "gap m1/member/snap/db: the db's last revision, 3, differs"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			var files []bundle.File
			for i, db := range []sampleDB{test.first, cmp.Or(test.others, whole), cmp.Or(test.others, whole)} {
				files = append(files, logOf(uint64(i+1), test.restored, cmp.Or(test.log, puts)), fileOf(fmt.Sprintf("m%d/member/snap/db", i+1), db.bytes(t)))
			}
			got := findings(t, files)
			onlyGaps := strings.Count(got, "gap ") == strings.Count(got, "\n")+1
			if !strings.HasPrefix(got, test.want) || test.want == "" && got != "" || strings.Contains(got, "\n") && !onlyGaps {
				t.Errorf("got  %s\nwant %s", got, test.want)
			}
		})
	}
}

func TestBackupsAndDamage(t *testing.T) {
	const puts = "a=1 b=2"
	whole := sampleDB{puts: puts, applied: 5}.bytes(t)
	backup := func(content, summed []byte) bundle.File {
		sum := sha256.Sum256(summed)
		file := fileOf("saved.db", slices.Concat(content, sum[:]))
		file.Size = int64(len(content) + len(sum))
		return file
	}
	older := sampleDB{puts: "a=1", applied: 900}.bytes(t)
	other := sampleDB{puts: "a=1 b=7", applied: 5}.bytes(t)
	unrelated := sampleDB{puts: "a=7", applied: 4, member: "1"}.bytes(t)
	stranger := sampleDB{puts: "a=1 b=7", applied: 5, member: "9"}.bytes(t)
	ancestor := sampleDB{puts: "a=1", applied: 4, member: "9"}.bytes(t)
	tests := map[string][]bundle.File{
		"": {backup(older, older), backup(ancestor, ancestor)},
		"error saved.db: this backup seems to be of another cluster, since it has no write in common":     {backup(unrelated, unrelated)},
		"error saved.db: this backup seems to be of another cluster, since it names none":                 {backup(stranger, stranger)},
		`backup saved.db holds another write at revision 3 (key "b") than m1 (1) does`:                    {backup(other, other)},
		"error saved.db: the backup is damaged: it does not match the SHA-256 at offset":                  {backup(other, older)},
		"gap m2/member/wal: this member came without its db":                                              {logOf(2, false, puts)},
		"gap m2/member/snap/db: its keys were not compared: the database is damaged: the page at offset ": {logOf(2, false, puts), fileOf("m2/member/snap/db", whole[:9000])},
	}
	for want, more := range tests {
		got := findings(t, append([]bundle.File{logOf(1, false, puts), fileOf("m1/member/snap/db", whole)}, more...))
		if !strings.HasPrefix(got, want) || want == "" && got != "" {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestKeysOfAnEntry(t *testing.T) {
	put := bytesField(1, "a") + bytesField(2, "secret")
	nested := bytesField(2, bytesField(3, bytesField(1, "b")+bytesField(2, "c")))
	transaction := bytesField(2, bytesField(2, put)) + bytesField(3, bytesField(2, put)) + bytesField(3, bytesField(4, nested))
	got := keysOf([]byte(bytesField(txnRequest, transaction)))
	if want := []string{"a", "b up to c"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %q", got, want)
	}
	if got := keysOf([]byte(bytesField(2, "PUT") + bytesField(3, "/0/members") + bytesField(4, put))); got != nil {
		t.Errorf("a request to the v2 store has the keys %q", got)
	}
}

func FuzzAppliedStates(f *testing.F) {
	const puts = "a=1 b=2 a=3"
	whole := sampleDB{puts: puts, applied: 6}.bytes(f)
	f.Add(uint16(100), []byte("_t"))
	f.Fuzz(func(t *testing.T, at uint16, patch []byte) {
		damaged := slices.Clone(whole)
		copy(damaged[4*4096+int(at)%400:], patch) // the page that has both buckets
		got := findings(t, []bundle.File{logOf(1, false, puts), fileOf("m1/member/snap/db", whole), logOf(2, false, puts), fileOf("m2/member/snap/db", damaged)})
		if strings.Contains(got, "error ") && !strings.Contains(got, "(key ") {
			t.Errorf("a damaged db hid the logs: %s", got)
		}
	})
}
