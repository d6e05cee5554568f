package etcd

import (
	"iter"

	"google.golang.org/protobuf/encoding/protowire"
)

// The fields of an InternalRaftRequest, which is what a normal entry holds.
const (
	v2Request        = 2 // an entry for the v2 store may instead be a bare Request, with its method here
	putRequest       = 4
	deleteRequest    = 5
	txnRequest       = 6
	compactRequest   = 7
	alarmRequest     = 10
	firstAuthRequest = 1000
)

// maxTxnDepth is far more transactions within each other than etcd accepts by default.
const maxTxnDepth = 1000

// A field is one field of a protocol buffer.
type field struct {
	number protowire.Number
	varint uint64
	bytes  []byte // nil unless it is a string or a message
}

// fieldsOf yields the fields of a protocol buffer. If that is malformed, the last
// has the number 0.
func fieldsOf(data []byte) iter.Seq[field] {
	return func(yield func(field) bool) {
		for len(data) > 0 {
			number, wireType, n := protowire.ConsumeTag(data)
			f := field{number: number}
			if n >= 0 {
				data = data[n:]
				switch wireType {
				case protowire.VarintType:
					f.varint, n = protowire.ConsumeVarint(data)
				case protowire.BytesType:
					f.bytes, n = protowire.ConsumeBytes(data)
				default:
					n = protowire.ConsumeFieldValue(number, wireType, data)
				}
			}
			if n < 0 {
				yield(field{})
				return
			}
			if !yield(f) {
				return
			}
			data = data[n:]
		}
	}
}

// A write is a put or a delete that an entry asks for.
type write struct {
	key, value []byte
	rangeEnd   []byte // of a delete
	isDelete   bool
	keepsValue bool // it is a put that changes only the lease
	// conditional is set if it may have had no effect: it is part of a transaction,
	// or needs a key or a lease to exist.
	conditional bool
}

// A request is what an entry asks of the keys.
type request struct {
	writes []write // those of both branches of a transaction
	// restricts is set if it concerns alarms or users, either of which can make etcd refuse puts.
	restricts bool
	compacts  uint64 // the revision up to which it compacts, or 0
}

// parse replaces r by the request in the data of a normal entry.
func (r *request) parse(data []byte) {
	*r = request{writes: r.writes[:0]}
	for f := range fieldsOf(data) {
		switch {
		case f.bytes == nil:
		case f.number == v2Request:
			return
		case f.number == compactRequest:
			var m message
			if m.parse(f.bytes) == nil {
				r.compacts = m.numbers[1]
			}
		case f.number == alarmRequest, f.number >= firstAuthRequest:
			r.restricts = true
		default:
			r.addOperation(f.number, f.bytes, 0)
		}
	}
}

func (r *request) addOperation(kind protowire.Number, data []byte, depth int) {
	switch {
	case kind == putRequest:
		r.writes = append(r.writes, parsePut(data, depth > 0))
	case kind == deleteRequest:
		var m message
		if m.parse(data) == nil {
			r.writes = append(r.writes, write{key: m.bytes[1], rangeEnd: m.bytes[2], isDelete: true, conditional: true})
		}
	case kind == txnRequest && depth < maxTxnDepth:
		r.addTransaction(data, depth+1)
	}
}

func (r *request) addTransaction(data []byte, depth int) {
	const success, failure = 2, 3
	const renumbered = 2 // a RequestOp has the same operations, under numbers that are this much lower
	for branch := range fieldsOf(data) {
		if branch.number != success && branch.number != failure {
			continue
		}
		for operation := range fieldsOf(branch.bytes) {
			r.addOperation(operation.number+renumbered, operation.bytes, depth)
		}
	}
}

func parsePut(data []byte, inTransaction bool) write {
	const key, value, lease, ignoreValue, ignoreLease = 1, 2, 3, 5, 6
	w := write{conditional: inTransaction}
	for f := range fieldsOf(data) {
		switch f.number {
		case key:
			w.key = f.bytes
		case value:
			w.value = f.bytes
		case ignoreValue:
			w.keepsValue = f.varint != 0
		case lease, ignoreLease:
			w.conditional = w.conditional || f.varint != 0
		}
	}
	w.conditional = w.conditional || w.keepsValue
	return w
}

// keysOf returns the keys that the data of a normal entry may have written, or
// nil. A range that it deletes is given by its ends.
func keysOf(data []byte) []string {
	var r request
	r.parse(data)
	var keys []string
	seen := map[string]bool{}
	for _, w := range r.writes {
		key := string(w.key)
		switch end := string(w.rangeEnd); end {
		case "":
		case "\x00":
			key += " and all after it"
		default:
			key += " up to " + end
		}
		if !seen[key] {
			seen[key] = true
			keys = append(keys, key)
		}
	}
	return keys
}
