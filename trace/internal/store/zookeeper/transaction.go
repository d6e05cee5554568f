package zookeeper

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strconv"

	"github.com/tracecheck/tracecheck/spec"
)

// A zxid names a transaction. One with the counter 0 stands for the start of its
// epoch, and can name a snapshot.
type zxid uint64

func (z zxid) epoch() uint64   { return uint64(z >> 32) }
func (z zxid) counter() uint64 { return uint64(uint32(z)) }
func (z zxid) String() string  { return fmt.Sprintf("%#x", uint64(z)) }

func startOf(epoch uint64) zxid { return zxid(epoch << 32) }

// A transaction is a header and a body. The header has a session (8 bytes), the
// client's own number (4), a zxid (8), a time (8) and an operation (4).
type transaction []byte

const txnHeaderSize = 32

// The operations, as ZooDefs.OpCode numbers them.
const (
	opCloseSession    = -11
	opCreateSession   = -10
	opError           = -1
	opCreate          = 1
	opDelete          = 2
	opSetData         = 5
	opSetACL          = 7
	opCheck           = 13
	opMulti           = 14
	opCreate2         = 15
	opReconfig        = 16
	opCreateContainer = 19
	opDeleteContainer = 20
	opCreateTTL       = 21
)

func (t transaction) zxid() zxid       { return zxid(binary.BigEndian.Uint64(t[12:])) }
func (t transaction) session() uint64  { return binary.BigEndian.Uint64(t) }
func (t transaction) time() int64      { return int64(binary.BigEndian.Uint64(t[20:])) }
func (t transaction) operation() int32 { return int32(binary.BigEndian.Uint32(t[28:])) }
func (t transaction) body() *fields    { return &fields{t[txnHeaderSize:]} }

// value returns the zxid and a digest, as a JSON string.
func (t transaction) value() spec.Value {
	sum := sha256.Sum256(t[:t.sharedLength()])
	text := append(make([]byte, 0, 40), `"0x`...)
	text = strconv.AppendUint(text, uint64(t.zxid()), 16)
	text = append(text, ' ')
	text = hex.AppendEncode(text, sum[:8])
	return spec.Value(append(text, '"'))
}

// sharedLength returns how much of t is the same on every server. Whether a server
// logs a digest of its tree after the body, or the paths of a closed session,
// depends on its version and settings. It may rewrite a multi that failed.
func (t transaction) sharedLength() int {
	body := t.body()
	switch t.operation() {
	case opCloseSession:
	case opCreateSession, opError:
		body.int()
	case opCreate, opCreate2:
		body.skipNode()
		body.take(1 + 4) // whether it is ephemeral, and the parent's version
	case opCreateContainer:
		body.skipNode()
		body.int()
	case opCreateTTL:
		body.skipNode()
		body.take(4 + 8) // the parent's version, and the time to live
	case opDelete, opDeleteContainer:
		body.buffer()
	case opSetData, opReconfig:
		body.buffer()
		body.buffer()
		body.int()
	case opSetACL:
		body.buffer()
		body.skipACL()
		body.int()
	case opCheck:
		body.buffer()
		body.int()
	case opMulti:
		for range body.count() {
			if body.int() == opError {
				return txnHeaderSize
			}
			body.buffer()
		}
	default:
		return len(t)
	}
	return len(t) - len(body.rest)
}

// paths returns those of the nodes that t wrote.
func (t transaction) paths() []string {
	body := t.body()
	var paths []string
	switch operation := t.operation(); {
	case writesPath(operation):
		paths = append(paths, string(body.buffer()))
	case operation == opMulti:
		for range body.count() {
			operation := body.int()
			part := fields{body.buffer()}
			if operation == opError {
				return nil
			}
			if writesPath(operation) {
				paths = append(paths, string(part.buffer()))
			}
		}
	}
	return paths
}

// writesPath reports whether an operation changes the node whose path starts its body.
func writesPath(operation int32) bool {
	switch operation {
	case opCreate, opCreate2, opCreateContainer, opCreateTTL, opDelete, opDeleteContainer, opSetData, opSetACL, opReconfig:
		return true
	}
	return false
}

// fields reads Jute, ZooKeeper's encoding. Past the end, every field is empty.
type fields struct{ rest []byte }

func (f *fields) take(size int) []byte {
	if size > len(f.rest) {
		f.rest = nil
		return nil
	}
	taken := f.rest[:size]
	f.rest = f.rest[size:]
	return taken
}

func (f *fields) int() int32 {
	data := f.take(4)
	if data == nil {
		return 0
	}
	return int32(binary.BigEndian.Uint32(data))
}

// buffer reads a string or a buffer. A negative length stands for none.
func (f *fields) buffer() []byte { return f.take(max(0, int(f.int()))) }

// count reads the length of a vector, and bounds it by what is left.
func (f *fields) count() int {
	count := int(f.int())
	return min(count, len(f.rest))
}

// skipNode skips a path, its data and its ACL.
func (f *fields) skipNode() {
	f.buffer()
	f.buffer()
	f.skipACL()
}

func (f *fields) skipACL() {
	for range f.count() {
		f.int()    // the permissions
		f.buffer() // the scheme
		f.buffer() // the identity
	}
}
