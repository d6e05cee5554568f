package unread

import (
	"strings"
	"testing"
)

func TestEachStoreIsNamedAndNothingElse(t *testing.T) {
	batch := func(attributes, kind string) string {
		return strings.Repeat("\x00", 16) + "\x02crc_\x00" + attributes + strings.Repeat("\x00", 38) + "\x3a\x00\x00\x00\x08\x00\x00\x00" + kind
	}
	for _, c := range []struct{ name, head, want string }{
		{"d1/open-1", "\x01\x00\x00\x00\x00\x00\x00\x00", "dqlite"},
		{"d1/0000000000000002-0000000000000016", "\x01\x00\x00\x00\x00\x00\x00\x00", "dqlite"},
		{"d1/counter", "\x01\x00\x00\x00\x00\x00\x00\x00", ""},
		{"open-1", "a line of text", ""},
		{"z1/version-2/snapshot.1a", "ZKSN", "dataLogDir"},
		{"a", "RAWA\x01", "RabbitMQ"},
		{"a", "RASG\x00\x02", "RabbitMQ"},
		{"a", "RAWA is a word", ""},
		{"a", batch("\x20", "\x02"), "KRaft"},
		{"__cluster_metadata-0/a.log", batch("\x00", "\x00"), "KRaft"},
		{"orders-0/a.log", batch("\x20", "\x01"), ""},
		{"a", "\x0d\x6b\xeb\x58", "raft-wal"},
		{"a", "OVSDB CLUSTER 12 0a4d", "OVSDB"},
		{"a", "\x41\xd8\x01\x00\x01\x00", "WiredTiger"},
	} {
		err := Refusal(c.name, []byte(c.head))
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, %q: got %v, want %q", c.name, c.head, err, c.want)
		}
		for size := range len(c.head) {
			if err := Refusal(c.name, []byte(c.head[:size])); err != nil && c.want == "" {
				t.Errorf("%s, %q: got %v", c.name, c.head[:size], err)
			}
		}
	}
}
