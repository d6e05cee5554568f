// Package unread names the stores that are recognised and not read, so that their
// user learns what the files are and how a dump of them could be checked.
//
// Each is a row of one table, with a test of a file's first bytes. The magic
// numbers are those in the sources of the stores' owners.
package unread

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
)

type format struct {
	what       string
	recognises func(name string, head []byte) bool
	dump       string // how its entries can be printed
}

var formats = []format{
	{"a log segment of dqlite", isDqlite, "a program that loads them through dqlite's raft library"},
	{"a log of RabbitMQ's Ra", isRa, "Ra's ra_log_segment:dump/1"},
	{"a metadata log of Kafka's KRaft", isKRaft, "kafka-dump-log.sh and its decoder of cluster metadata"},
	{"a segment of HashiCorp's raft-wal", isRaftWAL, "raft-wal's waldump"},
	{"a clustered OVSDB database", isOVSDB, "ovsdb-tool show-log"},
	{"a file of WiredTiger, as MongoDB keeps", isWiredTiger, "mongodump of the collection local.oplog.rs, and bsondump"},
}

// Refusal returns an error that names the store to which a file belongs, or nil if
// it is none of these. The head is the file's first bytes.
func Refusal(name string, head []byte) error {
	for _, f := range formats {
		if f.recognises(name, head) {
			return fmt.Errorf("this is %s, which tracecheck does not read; dump each member's entries with %s; "+
				`turn them, perhaps by a map or a script, into lines such as {"action":"Append","acceptor":"1","index":7,"term":3,"value":"9f2c"}; `+
				"and check those with --spec raft --partial", f.what, f.dump)
		}
	}
	return refuseZooKeeper(name, head)
}

// refuseZooKeeper knows those of its files that are not read by themselves.
func refuseZooKeeper(name string, head []byte) error {
	switch {
	case bytes.HasPrefix(head, []byte("ZooKeeper Transactional Log File")):
		return errors.New("this is a ZooKeeper log that was printed as text; check it with --recipe zookeeper, " +
			"or give the servers' data directories, which show more")
	case filepath.Base(filepath.Dir(name)) == "version-2" && strings.HasPrefix(filepath.Base(name), "snapshot."):
		return errors.New("this is a snapshot of ZooKeeper, and no transaction log came with it; give each server's dataLogDir too")
	}
	return nil
}

// isDqlite needs the name too, since a segment starts with nothing but its version.
func isDqlite(name string, head []byte) bool {
	if len(head) < 8 {
		return false
	}
	version := binary.LittleEndian.Uint64(head)
	return (version == 1 || version == 2) && regexp.MustCompile(`^(\d{16}-\d{16}|open-\d+)$`).MatchString(filepath.Base(name))
}

// isRa knows the write-ahead log, a segment and a snapshot. A version follows the magic.
func isRa(_ string, head []byte) bool {
	if len(head) < 5 || head[4] > 8 {
		return false
	}
	magic := string(head[:4])
	return magic == "RAWA" || magic == "RASG" || magic == "RASN"
}

// isKRaft looks for a batch of Kafka's format 2. Those of a topic are no Raft log, so
// the batch must be in the metadata's folder, or start with a control record of KRaft's.
func isKRaft(name string, head []byte) bool {
	const (
		magicAt, controlAt, recordsAt = 16, 22, 61
		controlBit                    = 0x20
		leaderChange, voters          = 2, 6 // the first and the last of KRaft's control records
	)
	if len(head) <= recordsAt || head[magicAt] != 2 {
		return false
	}
	if filepath.Base(filepath.Dir(name)) == "__cluster_metadata-0" {
		return true
	}
	// After its length, a first record has no attributes and no deltas, and then a key
	// of four bytes, whose length is doubled by its encoding: a version and a type.
	_, size := binary.Varint(head[recordsAt:])
	kind, isFirst := bytes.CutPrefix(head[recordsAt+max(size, 0):], []byte{0, 0, 0, 8, 0, 0, 0})
	return head[controlAt]&controlBit != 0 && isFirst && len(kind) > 0 && kind[0] >= leaderChange && kind[0] <= voters
}

func isRaftWAL(_ string, head []byte) bool {
	return len(head) >= 4 && binary.LittleEndian.Uint32(head) == 0x58eb6b0d
}

func isOVSDB(_ string, head []byte) bool { return bytes.HasPrefix(head, []byte("OVSDB CLUSTER ")) }

// isWiredTiger knows a table, which starts with a magic number and a major version.
func isWiredTiger(_ string, head []byte) bool {
	return len(head) >= 6 && binary.LittleEndian.Uint32(head) == 120897 && binary.LittleEndian.Uint16(head[4:]) == 1
}
