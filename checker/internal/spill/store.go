package spill

import (
	"encoding/binary"
	"sync/atomic"
)

// A Store holds records in blocks of bytes that the garbage collector need not
// look into. It is not safe for concurrent use. The zero value is ready to use,
// and keeps everything in memory.
type Store struct {
	Budget *Budget
	// Draft is memory that any user of the store may reuse to compose a record.
	Draft []byte

	full    []*block
	filling []byte // the block after the full ones

	window   []byte // what was last read from the file
	windowAt int64
}

// A block is a run of records, each of which starts with its length.
type block struct {
	data   atomic.Pointer[[]byte] // nil once it is in the file
	offset int64                  // in the file; it is set before data is cleared
	size   int
}

// An Address is the number of a block in the high 32 bits, and an offset in the
// low ones. Its highest bit is never set.
type Address uint64

// Put copies a record into the store. Blocks double in size up to a limit, so
// that a short run takes little memory.
func (s *Store) Put(record []byte) Address {
	const smallest, doublings = 256, 8
	need := binary.MaxVarintLen64 + len(record)
	if need > cap(s.filling)-len(s.filling) {
		s.seal()
		s.filling = make([]byte, 0, max(need, smallest<<min(len(s.full), doublings)))
	}
	at := Address(len(s.full))<<32 | Address(len(s.filling))
	s.filling = binary.AppendUvarint(s.filling, uint64(len(record)))
	s.filling = append(s.filling, record...)
	return at
}

// seal makes a full block of the one that is being filled.
func (s *Store) seal() {
	if len(s.filling) == 0 {
		return
	}
	data := s.filling
	b := &block{size: len(data)}
	b.data.Store(&data)
	s.full = append(s.full, b)
	s.Budget.adopt(b)
}

// Get returns a record, which is valid until the next Get. If the file cannot be
// read it returns nil, and the Budget has the error.
func (s *Store) Get(at Address) []byte {
	number, offset := int(at>>32), int(uint32(at))
	if number == len(s.full) {
		return firstRecord(s.filling[offset:])
	}
	b := s.full[number]
	if data := b.data.Load(); data != nil {
		return firstRecord((*data)[offset:])
	}
	start, rest := b.offset+int64(offset), b.size-offset
	head := s.read(start, min(binary.MaxVarintLen64, rest), rest)
	if head == nil {
		return nil
	}
	length, width := binary.Uvarint(head)
	return firstRecord(s.read(start, width+int(length), rest))
}

func firstRecord(data []byte) []byte {
	length, width := binary.Uvarint(data)
	return data[width:][:length]
}

// read returns some bytes of the file, or nil. It reads ahead, though no more
// than most bytes in all, because records tend to be wanted in order.
func (s *Store) read(start int64, length, most int) []byte {
	const readAhead = 2 << 10
	if start < s.windowAt || start+int64(length) > s.windowAt+int64(len(s.window)) {
		size := min(max(length, readAhead), most)
		if size > cap(s.window) {
			s.window = make([]byte, size)
		}
		s.window, s.windowAt = s.window[:size], start
		if !s.Budget.readAt(s.window, start) {
			s.window = nil
			return nil
		}
	}
	return s.window[start-s.windowAt:][:length]
}
