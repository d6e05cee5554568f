package nats

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/klauspost/compress/s2"
)

// An entry is what a Raft log holds at one index: a batch that a leader sent.
type entry struct {
	term, commit                uint64
	previousTerm, previousIndex uint64
	// sentIn is the later term in which the entry was sent to a follower that was
	// catching up, or 0. Older servers do not store it.
	sentIn uint64

	leader, batch []byte   // what is the same on every server
	operations    [][]byte // those of the batch that are for JetStream, and not for Raft
	peerChanges   [][]byte // those that concern Raft's peers, each after its type
}

// The operations that are read, by their first bytes.
const (
	assignStream      = 0
	storeMessage      = 4
	updateStream      = 11
	storeCompressed   = 14
	storeInBatch      = 16
	storeAndEndsBatch = 17
)

var errNoEntry = errors.New("is no Raft entry of a version that is read")

// parse makes e the entry in data, into which it then points.
func (e *entry) parse(data []byte) error {
	const (
		batchStart = 40
		normal     = 0 // the type of an operation for JetStream
	)
	if len(data) < batchStart+2 {
		return errNoEntry
	}
	e.leader = data[:8]
	e.term = le.Uint64(data[8:])
	e.commit = le.Uint64(data[16:])
	e.previousTerm = le.Uint64(data[24:])
	e.previousIndex = le.Uint64(data[32:])
	e.operations, e.peerChanges = e.operations[:0], e.peerChanges[:0]
	rest := data[batchStart+2:]
	for range le.Uint16(data[batchStart:]) {
		if len(rest) < 4 {
			return errNoEntry
		}
		size := uint64(le.Uint32(rest))
		rest = rest[4:]
		if size == 0 || size > uint64(len(rest)) {
			return errNoEntry
		}
		switch kind := rest[0]; {
		case kind == normal && size > 1:
			e.operations = append(e.operations, rest[1:size])
		case kind == setPeers || kind == addPeer || kind == removePeer:
			e.peerChanges = append(e.peerChanges, rest[:size])
		}
		rest = rest[size:]
	}
	e.batch = data[batchStart : len(data)-len(rest)]
	e.sentIn, _ = binary.Uvarint(rest)
	return nil
}

// subjects returns those of the messages that the entry adds to a stream.
func (e *entry) subjects() []string {
	var subjects []string
	for _, operation := range e.operations {
		if subject := subjectOf(operation); len(subject) > 0 {
			subjects = append(subjects, string(subject))
		}
	}
	slices.Sort(subjects)
	return slices.Compact(subjects)
}

// subjectOf returns the subject of the message that an operation stores, or nil.
func subjectOf(operation []byte) []byte {
	const sequenceAndTime = 16
	kind, data := operation[0], operation[1:]
	if kind == storeInBatch || kind == storeAndEndsBatch {
		_, afterID := cutField(data)
		_, n := binary.Uvarint(afterID) // the message's place in the batch
		if n <= 0 || n == len(afterID) {
			return nil
		}
		kind, data = afterID[n], afterID[n+1:]
	}
	if kind == storeCompressed {
		kind, data = storeMessage, decompress(data)
	}
	if kind != storeMessage || len(data) < sequenceAndTime {
		return nil
	}
	subject, _ := cutField(data[sequenceAndTime:])
	return subject
}

// cutField splits data after a field that starts with its length, in two bytes.
func cutField(data []byte) (field, rest []byte) {
	if len(data) < 2 || int(le.Uint16(data)) > len(data)-2 {
		return nil, nil
	}
	end := 2 + int(le.Uint16(data))
	return data[2:end], data[end:]
}

// decompress returns what a block of S2 holds, or nil if it is not one.
func decompress(data []byte) []byte {
	size, err := s2.DecodedLen(data)
	if err != nil || size > maxFileSize {
		return nil
	}
	expanded, err := s2.Decode(nil, data)
	if err != nil {
		return nil
	}
	return expanded
}
