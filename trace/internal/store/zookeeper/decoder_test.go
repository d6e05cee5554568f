package zookeeper

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/adler32"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/snappy"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

func number(n int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(n)) }

func text(s string) []byte { return append(number(len(s)), s...) }

func txnOf(z zxid, operation int, body ...[]byte) transaction {
	header := binary.BigEndian.AppendUint64(make([]byte, 12), uint64(z))
	return slices.Concat(header, make([]byte, 8), number(operation), slices.Concat(body...))
}

func logWith(txns ...transaction) []byte {
	file := slices.Concat([]byte(logMagic), number(formatVersion), make([]byte, 8))
	for _, txn := range txns {
		file = binary.BigEndian.AppendUint64(file, uint64(adler32.Checksum(txn)))
		file = slices.Concat(file, text(string(txn)), []byte{endOfRecord})
	}
	return append(file, make([]byte, 300)...)
}

// logOf takes zxids in short: 0x12 is the second of epoch 1. Each record has 51 bytes.
func logOf(short ...zxid) []byte {
	var txns []transaction
	for _, z := range short {
		txns = append(txns, txnOf(z>>4<<32|z&15, opDelete, text("/a")))
	}
	return logWith(txns...)
}

const threeServers = "server.1=a:1:2:participant\nserver.2=b:1:2\nserver.3=c:1:2\nserver.4=d:1:2:observer\nversion=0"

var snapshotFile = slices.Concat(
	[]byte(snapshotMagic), number(formatVersion), make([]byte, 8), number(0), number(0),
	text(""), number(-1), make([]byte, 68), text(configPath), text(threeServers))

type files map[string][]byte

// decode returns a word for each step and warning of the last member, and its voters.
func decode(given files) (steps string, voters []string, err error) {
	var list []bundle.File
	for _, name := range slices.Sorted(maps.Keys(given)) {
		open := func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(given[name])), nil }
		list = append(list, bundle.File{Name: strings.Replace(name, ":", "/version-2/", 1), Open: open})
	}
	members, err := Members(list)
	if err != nil {
		return "", nil, err
	}
	last := members[len(members)-1]
	d := last.Open(last.Settings)
	var records []record.Record
	for err == nil {
		records, err = d.Decode(records)
	}
	var words []string
	for _, r := range records {
		if r.Action == record.Append || r.Action == record.Snapshot {
			words = append(words, fmt.Sprintf("%.1s%d/%v", r.Action, r.Index, r.Ballot))
		}
	}
	if slices.ContainsFunc(records, func(r record.Record) bool { return r.Action == record.Commit }) {
		words = append(words, "committed")
	}
	for range d.TakeWarnings() {
		words = append(words, "!")
	}
	if errors.Is(err, io.EOF) {
		err = d.Close()
	}
	return strings.Join(words, " "), last.Settings.Acceptors, err
}

func TestIndexesAndHoles(t *testing.T) {
	session := txnOf(1<<32|4, opCreateSession, number(1))
	tests := []struct {
		name      string
		log       []byte
		snapshots string
		want      string
	}{
		{"the same", logOf(0x11, 0x12, 0x13, 0x21), "0", "A1/1 A2/1 A3/1 A4/2"},
		{"a sync by snapshot", logOf(0x11, 0x22), "0 200000001", "A1/1 S4/2 A5/2"},
		{"one at an election", logOf(0x11, 0x21), "0 100000003.gz", "A1/1 S3/1 A4/2 !"}, // the file is not compressed
		{"one that is named after the epoch", logOf(0x11, 0x21), "0 200000000", "A1/1 S3/1 A4/2"},
		{"one over a tail", logOf(0x11, 0x12, 0x13, 0x14, 0x21), "0 100000003", "A1/1 A2/1 A3/1 A4/1 S3/1 A4/2 !"},
		{"one that was purged", logOf(0x11, 0x21), "200000001", "A1/1 S3/1 A4/2 !"},
		{"one that nothing follows", logOf(0x11), "0 200000002", "A1/1 S5/2"},
		{"a lost stretch", logOf(0x11, 0x13), "0 100000003", "A1/1 A3/1 !"},
		{"another history", logOf(0x11, 0x21), "0", "A1/1 A2/2"},
		{"a dropped session that wrote", logWith(session, txnOf(1<<32|5, opDelete)), "100000003", "S3/1 A4/1 A5/1 committed !"},
		{"one that only expired", logWith(session, txnOf(1<<32|5, opCloseSession)), "100000003", "S3/1 A4/1 A5/1"},
		{"purged logs", logOf(0x22), "200000002", "S4/2 A5/2"},
		{"a missing file", logOf(0x22), "0", "A5/2 !"},
		{"an epoch of unknown origin", logOf(0x32), "300000002", "S7/3 A8/3"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			given := files{
				"a:log.100000001": logOf(0x11, 0x12, 0x13, 0x21, 0x22), "a:snapshot.0": snapshotFile, "a/myid": []byte("1\n"),
				"b:log.100000001": test.log, "b/myid": []byte("2\n"),
			}
			for name := range strings.FieldsSeq(test.snapshots) {
				given["b:snapshot."+name] = snapshotFile
			}
			if got, _, err := decode(given); got != test.want || err != nil {
				t.Errorf("got %q and %v, want %q", got, err, test.want)
			}
		})
	}
}

func TestTails(t *testing.T) {
	// by returns a transaction of epoch 1, from a session that began on some server.
	by := func(server byte, counter zxid, operation int) transaction {
		txn := txnOf(1<<32|counter, operation, text("/b"))
		txn[0] = server
		binary.BigEndian.PutUint64(txn[20:], 5) // its time
		return txn
	}
	failed := func(server byte) []byte { return logWith(by(server, 4, opCreateSession), by(server, 5, opError)) }
	tests := []struct {
		name  string
		given files
		want  string
	}{
		{"a standalone session", files{"b:log.100000004": failed(1), "b:snapshot.100000003": snapshotFile}, "A4/1 A5/1 S3/1 !"},
		{"the session of another server", files{"b:log.100000004": failed(2), "b:snapshot.100000003": snapshotFile}, "A4/1 A5/1"},
		{"no restart", files{"b:log.100000004": failed(1)}, "A4/1 A5/1"},
		{"a write of an old session", files{"b:log.100000004": logWith(by(2, 4, opDelete)), "b:snapshot.100000003": snapshotFile}, "A4/1 !"},
		{
			"a snapshot within the tail",
			files{"b:log.100000004": logWith(by(2, 4, opDelete), by(2, 5, opDelete)), "b:snapshot.100000004": snapshotFile},
			"A4/1 A5/1 S3/1 !",
		},
		{
			"a return to the ensemble",
			files{"b:log.100000004": failed(1), "b:snapshot.100000003": snapshotFile, "b:currentEpoch": []byte("2")},
			"A4/1 A5/1 committed !",
		},
		{
			"zxids that others have too",
			files{"a:log.100000001": logOf(0x11, 0x12, 0x13, 0x14, 0x15), "b:log.100000004": failed(1), "b:snapshot.100000003": snapshotFile},
			"A4/1 A5/1 S3/1 !",
		},
	}
	for _, test := range tests {
		given := files{
			"a:log.100000001": logOf(0x11, 0x12, 0x13, 0x21), "a:snapshot.0": snapshotFile, "a/myid": []byte("1"),
			"b:log.100000001": logOf(0x11, 0x12, 0x13), "b:snapshot.0": snapshotFile, "b/myid": []byte("2"),
		}
		maps.Copy(given, test.given)
		if got, _, err := decode(given); got != "A1/1 A2/1 A3/1 "+test.want || err != nil {
			t.Errorf("%s: got %q and %v, want it to end in %q", test.name, got, err, test.want)
		}
	}
}

func TestVotersAndLogFolders(t *testing.T) {
	var zipped bytes.Buffer
	writer := gzip.NewWriter(&zipped)
	if _, err := writer.Write(snapshotFile); errors.Join(err, writer.Close()) != nil {
		t.Fatal(err)
	}
	blocks := slices.Concat(make([]byte, 16), text(string(snappy.Encode(nil, snapshotFile))))
	for name, content := range (files{"snapshot.0": snapshotFile, "snapshot.0.gz": zipped.Bytes(), "snapshot.0.snappy": blocks}) {
		steps, voters, err := decode(files{
			"data/a:" + name: content, "data/a/myid": []byte("2"), "logs/a:log.100000001": logOf(0x11),
			"data/b:" + name: content, "data/b/myid": []byte("1"), "logs/b:log.100000001": logOf(0x11, 0x12),
		})
		if steps != "A1/1 A2/1" || !slices.Equal(voters, []string{"b (1)", "a (2)", "server.3"}) || err != nil {
			t.Errorf("%s: got %q, the voters %q and %v", name, steps, voters, err)
		}
	}
}

func TestTheCopyThatVotes(t *testing.T) {
	for want, later := range map[string][]byte{"later (1)": logOf(0x11, 0x12, 0x21), "earlier (1)": logOf(0x11, 0x21)} {
		_, voters, err := decode(files{
			"earlier:log.100000001": logOf(0x11, 0x12), "earlier:snapshot.0": snapshotFile, "earlier/myid": []byte("1"),
			"later:log.100000001": later, "later:snapshot.0": snapshotFile, "later/myid": []byte("1"),
		})
		if err != nil || !slices.Contains(voters, want) {
			t.Errorf("got the voters %q and %v, want %s among them", voters, err, want)
		}
	}
}

func TestSnapshotsWithoutLogsAreAGap(t *testing.T) {
	steps, _, err := decode(files{
		"a:log.100000001": logOf(0x11, 0x12), "a:snapshot.0": snapshotFile, "a/myid": []byte("1"),
		"b:snapshot.100000002": snapshotFile, "b/myid": []byte("2"),
	})
	if steps != "S2/1 !" || err != nil {
		t.Errorf("got %q and %v", steps, err)
	}
}

func TestDamage(t *testing.T) {
	const second, third = 16 + 51, 16 + 2*51
	tests := []struct {
		name string
		edit func(file []byte)
		want string
	}{
		{"a torn write", func(file []byte) { clear(file[third+30:]) }, ""},
		{"a torn frame", func(file []byte) { clear(file[third+7:]) }, ""},
		{"the magic", func(file []byte) { file[0]++ }, "offset 0"},
		{"the version", func(file []byte) { file[7]++ }, "log format 3"},
		{"the last record", func(file []byte) { file[third+30]++ }, "offset 118 does not match its checksum"},
		{"a length that reaches the padding", func(file []byte) { file[second+11] = 200 }, "offset 67 has a wrong length"},
		{"a record of zeros", func(file []byte) { clear(file[second:third]) }, "offset 67 is empty"},
	}
	for _, test := range tests {
		file := logOf(0x11, 0x12, 0x13)
		test.edit(file)
		steps, _, err := decode(files{"a:log.100000001": file, "a:snapshot.0": snapshotFile, "a/myid": []byte("1")})
		if test.want == "" && (err != nil || steps != "A1/1 A2/1") || !strings.Contains(fmt.Sprint(err), test.want) {
			t.Errorf("%s: got %q and %v, want %q", test.name, steps, err, test.want)
		}
	}
}

func TestValuesAndPaths(t *testing.T) {
	set := slices.Concat(text("/a"), text("data"), number(1))
	value := txnOf(1, opSetData, set).value()
	if other := txnOf(1, opSetData, set, make([]byte, 12)).value(); other != value {
		t.Errorf("the digest of the tree turns %s into %s", value, other)
	}
	if txnOf(1, opSetData, text("/a"), text("date"), number(1)).value() == value {
		t.Error("other data has the same value")
	}
	multi := txnOf(1, opMulti, number(3),
		number(opCheck), text(string(text("/c"))), number(opSetData), text(string(set)), number(opDelete), text(string(text("/b"))))
	if got := multi.paths(); !slices.Equal(got, []string{"/a", "/b"}) {
		t.Errorf("got the paths %q", got)
	}
}

func FuzzMembers(f *testing.F) {
	f.Add(logOf(0x11, 0x12, 0x22), snapshotFile, []byte(txnOf(1<<32|1, opReconfig, text(configPath), text(threeServers))))
	f.Add(logOf(0x21), snapshotFile, []byte(txnOf(2<<32|1, opMulti, number(1), number(opDelete), text("/a"))))
	f.Fuzz(func(t *testing.T, log, snapshot, txn []byte) {
		_, _, err := decode(files{
			"a:log.1": logWith(txn), "a:snapshot.0": snapshot, "b:snapshot.1.snappy": snapshot, "b:log.1": log,
		})
		if err != nil && !strings.Contains(err.Error(), "offset") {
			t.Errorf("the error has no offset: %v", err)
		}
		if len(txn) >= txnHeaderSize && (transaction(txn).value() == "" || len(transaction(txn).paths()) > len(txn)) {
			t.Error("the transaction has no value, or more paths than bytes")
		}
	})
}
