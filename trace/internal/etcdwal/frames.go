package etcdwal

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
)

const (
	headerSize = 8
	bufferSize = 64 << 10
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// A Position is the place of a record.
type Position struct {
	Segment string
	Record  int // from 1; 0 for the segment as a whole
}

// An Error is damage to a log, or a failure to read it.
type Error struct {
	Position Position
	Err      error
}

func (e *Error) Error() string { return e.Position.Segment + ": " + e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }

// A scanner yields the records of a member's segments, and checks the checksum
// that runs through them all.
type scanner struct {
	segments []segment // the open one, and those after it
	file     io.Closer // nil between segments
	input    *bufio.Reader
	frame    []byte // the current frame, or as much of it as there is

	at       Position
	offset   int64 // of the current frame
	checksum uint32
	chained  bool // an earlier segment has given the checksum

	warning string // about what follows the end of the log
}

func (s *scanner) close() {
	if s.file != nil {
		_ = s.file.Close() // it was only read
		s.file = nil
	}
}

// next returns the next record, whose data is valid until the following call.
// The error is io.EOF at the end of the log.
func (s *scanner) next() (record, error) {
	for len(s.segments) > 0 {
		if s.file == nil {
			if err := s.openSegment(); err != nil {
				return record{}, err
			}
		}
		rec, err := s.nextInSegment()
		if !errors.Is(err, io.EOF) {
			return rec, err
		}
		s.close()
		s.segments = s.segments[1:]
	}
	return record{}, io.EOF
}

func (s *scanner) openSegment() error {
	s.at = Position{Segment: s.segments[0].Name}
	file, err := s.segments[0].open()
	if err != nil {
		return &Error{s.at, err}
	}
	s.file = file
	if s.input == nil {
		s.input = bufio.NewReaderSize(file, bufferSize)
	}
	s.input.Reset(file)
	s.offset = 0
	s.frame = s.frame[:0]
	return nil
}

func (s *scanner) nextInSegment() (record, error) {
	s.offset += int64(len(s.frame))
	s.frame = s.frame[:0]
	s.at.Record++
	if err := s.read(headerSize); err != nil {
		return record{}, s.endShort(err)
	}
	if isZero(s.frame) {
		return record{}, s.endAtZeros()
	}
	length, padding, ok := parseHeader(s.frame)
	if !ok {
		return record{}, s.damage("has an impossible length")
	}
	if err := s.read(length + padding); err != nil {
		return record{}, s.endShort(err)
	}
	rec, err := parseRecord(s.frame[headerSize : headerSize+length])
	if err != nil {
		return record{}, s.endAtBadRecord(err.Error())
	}
	if s.at.Record == 1 {
		return rec, s.joinSegment(rec)
	}
	checksum := crc32.Update(s.checksum, castagnoli, rec.data)
	if checksum != rec.checksum {
		return record{}, s.endAtBadRecord("fails its checksum")
	}
	s.checksum = checksum
	return rec, nil
}

// joinSegment checks that the first record of a segment has the checksum with
// which the one before it ended.
func (s *scanner) joinSegment(first record) error {
	switch {
	case first.kind != checksumRecord:
		return s.damage("is not the checksum with which a segment begins")
	case s.chained && first.checksum != s.checksum:
		return s.damage("does not continue the checksum of the segment before, which is cut short or from another copy")
	}
	s.checksum = first.checksum
	s.chained = true
	return nil
}

// parseHeader returns the sizes of a frame's record and of the padding after it.
func parseHeader(frame []byte) (length, padding uint64, ok bool) {
	header := binary.LittleEndian.Uint64(frame)
	length = header & (1<<56 - 1)
	padding = -length % 8
	if padding == 0 {
		return length, 0, header == length && length > 0
	}
	return length, padding, header>>56 == 0x80|padding
}

// read adds size bytes to the frame. The frame grows only as the bytes arrive,
// since a damaged header may give any size.
func (s *scanner) read(size uint64) error {
	for size > 0 {
		step := int(min(size, bufferSize))
		start := len(s.frame)
		s.frame = slices.Grow(s.frame, step)
		n, err := io.ReadFull(s.input, s.frame[start:start+step])
		s.frame = s.frame[:start+n]
		if err != nil {
			return err
		}
		size -= uint64(n)
	}
	return nil
}

// damage returns the error for the current record. The fault continues a
// sentence about it.
func (s *scanner) damage(fault string) error {
	return &Error{s.at, fmt.Errorf("the WAL is damaged: the record at offset %d %s", s.offset, fault)}
}
