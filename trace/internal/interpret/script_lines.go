package interpret

import (
	"encoding/binary"
	"fmt"
	"time"

	"github.com/tracecheck/tracecheck/trace/internal/input"
)

// An origin is the place and the time of a line that a script has read.
type origin struct {
	line int
	time time.Time
}

// A history has the origins of the lines that a script has read, so that an output can
// name one as its sourceLine. It goes to a temporary file once it is long.
type history struct {
	older   input.Buffer
	recent  []byte
	skipped []byte // a bit for each line that has been counted as skipped
}

const (
	originSize  = 16
	recentBytes = 4096 * originSize
)

func (h *history) add(o origin) error {
	var nanoseconds int64
	if !o.time.IsZero() {
		nanoseconds = o.time.UnixNano() ^ timeMark
	}
	h.recent = binary.LittleEndian.AppendUint64(h.recent, uint64(o.line))
	h.recent = binary.LittleEndian.AppendUint64(h.recent, uint64(nanoseconds))
	if len(h.recent) < recentBytes {
		return nil
	}
	err := h.older.Append(h.recent)
	h.recent = h.recent[:0]
	return explainHistory(err)
}

// timeMark is flipped in a stored time, so that the start of 1970 differs from no time.
const timeMark = -1 << 63

// get returns the origin of the line with that number, from 1.
func (h *history) get(number int) (origin, error) {
	var stored [originSize]byte
	offset := int64(number-1) * originSize
	if offset >= h.older.Size {
		copy(stored[:], h.recent[offset-h.older.Size:])
	} else if _, err := h.older.ReadAt(stored[:], offset); err != nil {
		return origin{}, explainHistory(err)
	}
	o := origin{line: int(binary.LittleEndian.Uint64(stored[:]))}
	if nanoseconds := int64(binary.LittleEndian.Uint64(stored[originSize/2:])); nanoseconds != 0 {
		o.time = time.Unix(0, nanoseconds^timeMark).UTC()
	}
	return o, nil
}

func (h *history) markSkipped(number int) {
	for number/8 >= len(h.skipped) {
		h.skipped = append(h.skipped, 0)
	}
	h.skipped[number/8] |= 1 << (number % 8)
}

// unmarkSkipped reports whether the line was marked.
func (h *history) unmarkSkipped(number int) bool {
	bit := byte(1) << (number % 8)
	if number/8 >= len(h.skipped) || h.skipped[number/8]&bit == 0 {
		return false
	}
	h.skipped[number/8] &^= bit
	return true
}

func (h *history) close() { h.older.Close() }

func explainHistory(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot keep the times of the lines in a temporary file: %w", err)
}
