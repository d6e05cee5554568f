package nats

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tracecheck/tracecheck/trace/internal/record"
)

func peerID(letter rune) string { return strings.Repeat(string(letter), idSize) }

// peerLog returns a block of the group G with an entry for each word, which commits
// the one before. "=ab" sets the peers, "+c" adds one, "-c" removes one, "?ab" sets
// two of three, and any other word is a message.
func peerLog(words string) (block []byte) {
	for i, word := range strings.Fields(words) {
		letters := word[1:]
		kind := map[byte]byte{'=': setPeers, '?': setPeers, '+': addPeer, '-': removePeer}[word[0]]
		operation := []byte{kind}
		if kind == setPeers {
			size := len(letters) + strings.Count(word, "?")
			operation = le.AppendUint32(le.AppendUint32(operation, uint32(size)), uint32(len(letters)))
		}
		for _, letter := range letters {
			operation = append(operation, peerID(letter)...)
		}
		block = append(block, loggedWithType("G", uint64(i+1), operation)...)
	}
	return block
}

// withGroup adds a server's folder of the group G. Copies have one identity.
func (d disk) withGroup(server, identity string, block []byte) disk {
	folder := server + "/$SYS/_js_/G/"
	d[folder+"msgs/1.blk"] = block
	d[folder+"meta.inf"] = []byte(identity)
	d[folder+"tav.idx"] = le.AppendUint64(nil, 1)
	return d
}

func TestVoters(t *testing.T) {
	for _, test := range []struct {
		name       string
		logs       []string
		identities string
		want       string // where n1 states the voters
	}{
		{"steady", []string{"=abc . =cba .", "=abc .", "=abc"}, "123", "1 [n1 n2 n3]"},
		{"uncommitted", []string{"=abc", "=abc"}, "12", ""},
		{"one is not given", []string{"=abc .", "=abc ."}, "12", "1 [(peer 3) n1 n2]"},
		{"copied twice", []string{"=abc .", "=abc .", "=abc ."}, "121", "1 [(peer 3) n1 n2]"},
		{"still forming", []string{"?ab . .", "?ab . ."}, "12", ""},
		{"formed", []string{"?ab +c . .", "?ab +c ."}, "12", "2 [(peer 3) n1 n2]"},
		{"added again", []string{"=abc +c .", "=abc"}, "12", "1 [(peer 3) n1 n2]"},
		{"replaced", []string{"=abc -c +d .", "=abc -c +d", "=abc"}, "123", "3 [(peer 3) n1 n2]"},
		{"scaled down", []string{"=abc . =a .", "=abc ."}, "12", "3 [n1]"},
		{"changed in another log", []string{"=abc . . . .", "=abc -c"}, "12", "3 [(peer 2) (peer 3) n1]"},
		{"more servers than peers", []string{"=ab .", "=ab .", "=ab ."}, "123", ""},
	} {
		d := disk{}
		for i, log := range test.logs {
			d.withGroup(fmt.Sprint("n", i+1), test.identities[i:i+1], peerLog(log))
		}
		steps, text := d.read()
		got := ""
		for _, step := range steps {
			if step.IsChange() {
				t.Errorf("%s: index %d is given as a change", test.name, step.Index)
			}
			if step.Action == record.Snapshot && step.Acceptor == "n1" && step.Raft != nil {
				got += fmt.Sprint(step.Index, step.Raft.Voters)
			}
		}
		if got != test.want || text != "" {
			t.Errorf("%s: got %q and %q, want %q", test.name, got, text, test.want)
		}
	}
}

func TestLogThatStartsByCatchingUpClaimsNoTerm(t *testing.T) {
	const sentIn = 5
	entry := logged("G", 1, storing("a"))
	entry = sealed("G", 1, "", slices.Concat(entry[headerSize:len(entry)-checksumSize], []byte{sentIn}))
	if steps, _ := (disk{groupBlock: entry}).read(); len(steps) != 2 || steps[1].Action != record.Append {
		t.Errorf("got %v, want a header and an Append", steps)
	}
}
