package nats

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/s2"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store"
)

// A disk has the content of each file.
type disk map[string][]byte

// sealed returns a record of the first block of a folder.
func sealed(folder string, sequence uint64, subject string, body []byte) []byte {
	data := le.AppendUint32(nil, uint32(headerSize+len(subject)+len(body)+checksumSize))
	data = le.AppendUint64(data, sequence)
	data = le.AppendUint64(data, 1)
	data = le.AppendUint16(data, uint16(len(subject)))
	data = append(append(data, subject...), body...)
	return le.AppendUint64(data, checksum(newHash(folder+"-1"), data[4:20], []byte(subject), body))
}

// logged returns the record of an entry of term 1 that commits the one before it.
func logged(group string, index uint64, operation []byte) []byte {
	return loggedWithType(group, index, append([]byte{0}, operation...))
}

func loggedWithType(group string, index uint64, operation []byte) []byte {
	data := []byte("leaderID")
	for _, number := range []uint64{1, index - 1, 1, index - 1} {
		data = le.AppendUint64(data, number)
	}
	data = le.AppendUint16(data, 1)
	data = le.AppendUint32(data, uint32(len(operation)))
	return sealed(group, index, "", append(data, operation...))
}

func storing(subject string) []byte {
	operation := append([]byte{storeMessage}, make([]byte, 16)...)
	return append(le.AppendUint16(operation, uint16(len(subject))), subject+"secret"...)
}

func compressed(block []byte) []byte {
	buffer := bytes.NewBuffer(binary.AppendUvarint([]byte(s2Prefix), uint64(len(block))))
	end := len(block) - checksumSize
	w := s2.NewWriter(buffer)
	_, _ = w.Write(block[:end]) // a buffer takes anything
	_ = w.Close()
	return append(buffer.Bytes(), block[end:]...)
}

// messages returns a block of the stream S with a message for each letter. A space
// is a sequence that is missing, and a hyphen one that was erased.
func messages(letters string) (block []byte) {
	for i, letter := range []byte(letters) {
		sequence := uint64(i + 1)
		if letter == '-' {
			sequence |= erasedBit
		}
		if letter != ' ' {
			block = append(block, sealed("S", sequence, "s."+string(letter), []byte("secret"))...)
		}
	}
	return block
}

// withStream adds a server's replica of the stream S that was made in a year.
func (d disk) withStream(server string, year int, block []byte) disk {
	const format = `{"client":{"acc":"A"},"created":"%d-01-01T00:00:00Z","stream":{"name":"S"},"group":{"name":"S-%[1]d"}}`
	d[server+"/$SYS/_js_/_meta_/msgs/1.blk"] = logged(metaGroup, 1, fmt.Appendf([]byte{assignStream}, format, year))
	d[fmt.Sprintf("%s/$SYS/_js_/S-%d/tav.idx", server, year)] = nil
	d[server+"/A/streams/S/meta.inf"] = []byte(`{"retention":"limits"}`)
	d[server+"/A/streams/S/msgs/1.blk"] = block
	return d
}

// read returns the steps of all servers, and the texts of the warnings and the error.
func (d disk) read() (steps []record.Record, text string) {
	var files []bundle.File
	for _, name := range slices.Sorted(maps.Keys(d)) {
		open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(d[name])), nil }
		files = append(files, bundle.File{Name: name, Size: int64(len(d[name])), Open: open})
	}
	members, err := Members(files)
	if err != nil {
		return nil, err.Error()
	}
	for _, member := range members {
		decoder := member.Open(record.Settings{ShowKeys: true})
		for err = nil; err == nil; {
			var batch []record.Record
			batch, err = decoder.Decode(nil)
			steps = append(steps, batch...)
			for _, warning := range decoder.TakeWarnings() {
				text += warning.Text + "\n"
			}
		}
		_ = decoder.Close() // it only reads
		if !errors.Is(err, io.EOF) {
			text += err.Error()
		}
	}
	return steps, text
}

// differences returns the sequences that have two checksums in one group.
func differences(steps []record.Record) (sequences []uint64) {
	first := map[string]record.Record{}
	for _, step := range steps {
		if step.Action != record.Checksum {
			continue
		}
		key := fmt.Sprint(step.Group, step.Index)
		if other, ok := first[key]; ok && other.Value != step.Value {
			sequences = append(sequences, step.Index)
		}
		first[key] = step
	}
	return sequences
}

func says(text, want string) bool {
	return strings.Contains(text, want) && (want != "" || text == "") && !strings.Contains(text, "secret")
}

func TestReplicasAreCompared(t *testing.T) {
	deleted := append(messages("abcd"), sealed("S", 2|tombstoneBit, "", nil)...)
	for _, test := range []struct {
		name        string
		left, right []byte
		rightYear   int
		differ      []uint64
		text        string
	}{
		{"behind", messages("abcd"), messages("ab"), 2020, nil, ""},
		{"purged", messages("abcd"), messages("  cd"), 2020, nil, ""},
		{"erased", messages("abcd"), messages("a-cd"), 2020, nil, ""},
		{"deleted", deleted, messages("a cd"), 2020, nil, ""},
		{"hole", messages("abcd"), messages("a  d"), 2020, nil, "may have lost"},
		{"forked", messages("abcd"), messages("axyd"), 2020, []uint64{2, 3}, `sequence 2 to 3; on n1 their subjects include ["s.b" "s.c"]; on n2 their subjects include ["s.x" "s.y"]`},
		{"compressed", messages("abcd"), compressed(messages("abcx")), 2020, []uint64{4}, "the message at sequence 4"},
		{"made again", messages("abcd"), messages("wxyz"), 2021, nil, "not compared"},
	} {
		steps, text := disk{}.withStream("n1", 2020, test.left).withStream("n2", test.rightYear, test.right).read()
		if got := differences(steps); !slices.Equal(got, test.differ) || !says(text, test.text) {
			t.Errorf("%s: got differences at %v and %q, want %v and %q", test.name, got, text, test.differ, test.text)
		}
	}
}

const groupBlock = "n1/$SYS/_js_/G/msgs/1.blk"

func TestEntriesBecomeSteps(t *testing.T) {
	small := append([]byte{storeCompressed}, s2.Encode(nil, storing("b")[1:])...)
	batched := append([]byte{storeInBatch, 1, 0, 'x', 1}, storing("c")...)
	steps, text := disk{groupBlock: slices.Concat(logged("G", 7, storing("a")), logged("G", 8, small), logged("G", 9, batched))}.read()
	var got []string
	for _, step := range steps[1:] {
		var keys []string
		if step.Raft != nil {
			keys = step.Raft.Keys
		}
		got = append(got, fmt.Sprint(step.Action, step.Index, keys))
	}
	want := []string{"Term 0 []", "Append 7 [a]", "Append 8 [b]", "Commit 7 []", "Append 9 [c]", "Commit 8 []"}
	if !slices.Equal(got, want) || text != "" {
		t.Errorf("got %q and %q, want %q", got, text, want)
	}
}

func TestSnapshotBeyondLog(t *testing.T) {
	snapshot := le.AppendUint32(le.AppendUint64(le.AppendUint64(nil, 2), 9), 0)
	snapshot = le.AppendUint64(snapshot, checksum(newHash("G"), snapshot))
	d := disk{groupBlock: nil, "n1/$SYS/_js_/G/snapshots/snap.2.9": snapshot}
	if steps, text := d.read(); len(steps) != 1 || !says(text, "guess its term") {
		t.Errorf("older server: got %v and %q, want only a header and a gap", steps, text)
	}
	d["n1/$SYS/_js_/G/msgs/index.db"] = []byte{11, 3}
	if steps, text := d.read(); len(steps) != 2 || steps[1].Action != record.Snapshot || steps[1].Index != 9 || text != "" {
		t.Errorf("current server: got %v and %q, want a snapshot at index 9", steps, text)
	}
}

func TestLongLogIsReadWhole(t *testing.T) {
	const length = 2 * store.BatchSize
	var block []byte
	for index := range uint64(length) {
		block = append(block, logged("G", index+1, storing("a"))...)
	}
	steps, _ := disk{groupBlock: block}.read()
	if want := 2*length + 1; len(steps) != want {
		t.Errorf("got %d records, want %d", len(steps), want)
	}
}

func TestDamage(t *testing.T) {
	first, second := logged("G", 1, storing("a")), logged("G", 2, storing("b"))
	flipped := slices.Concat(first, second)
	flipped[len(first)+30]++
	torn := slices.Concat(first, second[:40])
	for want, d := range map[string]disk{
		"offset 103 fails its checksum":                  {groupBlock: flipped},
		"offset 103 is cut short, as by a crash":         {groupBlock: torn},
		"damaged: the record at offset 103 is cut short": {groupBlock: torn, "n1/$SYS/_js_/G/msgs/2.blk": nil},
		"the entries from 2 up to it are missing":        {groupBlock: slices.Concat(first, logged("G", 4, nil))},
		"offset 0 is no Raft entry":                      {groupBlock: sealed("G", 1, "", []byte("secret"))},
		"compression other than S2":                      {groupBlock: append([]byte("cmp\x02"), first...)},
		"compressed block that cannot be expanded":       {groupBlock: compressed(first)[:30]},
		"is encrypted": {groupBlock: flipped, "n1/$SYS/_js_/G/msgs/1.key": nil},
		"snap.1.1: the file is damaged: it fails the checks": {groupBlock: first, "n1/$SYS/_js_/G/snapshots/snap.1.1": first},
	} {
		if _, text := d.read(); !says(text, want) {
			t.Errorf("got %q, want %q", text, want)
		}
	}
}

func TestPartsOfStores(t *testing.T) {
	log, settings := logged("G", 1, storing("a")), []byte(`{"Created":"2020-01-01T00:00:00Z"}`)
	for _, test := range []struct {
		name string
		disk disk
		want string
	}{
		{"no folder above", disk{"_js_/G/msgs/1.blk": log}, ""},
		{"being deleted", disk{groupBlock: log, "n1/A/streams/.S/msgs/1.blk": messages("ab")}, ""},
		{"system accounts", disk{"n1/_js_/G/msgs/1.blk": log, "n2/_js_/G/msgs/1.blk": log}, "n2: this is only a part"},
		{"no streams", disk{"n1/$SYS/_js_/S-R3F-x/msgs/1.blk": nil}, "streams are missing"},
		{"accounts", disk{"n1/streams/S/msgs/1.blk": messages("ab")}, "no Raft group"},
		{"one folder", disk{"n1/meta.inf": settings, "n1/msgs/1.blk": log}, "n1: this is only a part"},
	} {
		if _, text := test.disk.read(); !says(text, test.want) {
			t.Errorf("%s: got %q, want %q", test.name, text, test.want)
		}
	}
}

func TestUnreadableServerHidesNoFork(t *testing.T) {
	d := disk{"n3/A/streams/S/meta.key": nil}
	d.withStream("n1", 2020, messages("ab")).withStream("n2", 2020, messages("ax")).withStream("n3", 2020, nil)
	steps, text := d.read()
	if got := differences(steps); !slices.Equal(got, []uint64{2}) || !says(text, "is encrypted") || strings.Count(text, "differ") != 1 {
		t.Errorf("got differences at %v and %q, want one at 2, told once, and the encryption", got, text)
	}
}

func FuzzBlocks(f *testing.F) {
	f.Add(messages("ab-d"))
	f.Add(compressed(messages("abcd")))
	f.Add(logged("G", 1, storing("a")))
	f.Add(logged("G", 1, storing("a"))[headerSize:])
	f.Add(peerLog("=abc")[headerSize:])
	f.Fuzz(func(t *testing.T, data []byte) {
		d := disk{}.withStream("n1", 2020, data).withStream("n2", 2020, messages("abcd"))
		// With a right checksum, the data gets as far as the readers of entries.
		d.withGroup("n1", "1", data).withGroup("n2", "2", sealed("G", 1, "", data))
		d["n2/$SYS/_js_/G/peers.idx"] = data
		d["n3/$SYS/_js_/_meta_/msgs/1.blk"] = logged(metaGroup, 1, data)
		if _, text := d.read(); strings.Contains(text, "damaged") && !strings.Contains(text, "offset") {
			t.Errorf("got no offset in %q", text)
		}
	})
}
