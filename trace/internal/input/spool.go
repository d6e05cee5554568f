package input

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"sync"
)

// A Spool keeps what has been read from a stream, so that it can be read again.
type Spool struct {
	// reading is held while reading from the stream, which may block. A
	// reader that has been abandoned there must not hold up a replay.
	reading sync.Mutex
	from    io.Reader

	mu         sync.Mutex
	kept       Buffer
	err        error // how the stream ended
	latest     *replay
	forgotten  bool  // what does not fit in memory need not be kept
	incomplete error // why some of the stream has not been kept
}

// NewSpool returns a Spool that reads from stream.
func NewSpool(stream io.Reader) *Spool { return &Spool{from: stream} }

// A replay reads what the spool has kept, and then the rest of the stream.
type replay struct {
	*Spool
	offset int64
}

var errForgotten = errors.New("the stream has been read already; save it to a file and check that")

// Replay returns a reader of the stream from its start. Earlier readers fail
// from then on.
func (s *Spool) Replay() (io.Reader, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.incomplete != nil {
		return nil, s.incomplete
	}
	s.latest = &replay{Spool: s}
	return s.latest, nil
}

func (r *replay) Read(p []byte) (int, error) {
	if n, err := r.readKept(p); n > 0 || err != nil {
		return n, err
	}
	r.reading.Lock()
	defer r.reading.Unlock()
	if n, err := r.readKept(p); n > 0 || err != nil { // another reader got there first
		return n, err
	}
	n, err := r.from.Read(p)

	r.mu.Lock()
	defer r.mu.Unlock()
	r.err = err
	// A short stream is kept all the same, so that its report can quote it.
	abandoned := r.latest != r && r.latest != nil
	if r.forgotten && !abandoned && r.kept.Size+int64(n) > maxInMemory {
		r.incomplete = cmp.Or(r.incomplete, errForgotten)
	}
	if r.incomplete != nil {
		return n, err
	}
	if err := r.kept.Append(p[:n]); err == nil {
		r.offset += int64(n)
	} else { // the latest reader can go on, and most streams need no other
		r.incomplete = fmt.Errorf("cannot keep the stream for a second pass: %v", err)
		if abandoned {
			r.err = r.incomplete
		}
	}
	return n, err
}

func (r *replay) readKept(p []byte) (n int, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.latest != r:
		return 0, errForgotten
	case r.offset == r.kept.Size:
		return 0, r.err
	}
	n, err = r.kept.ReadAt(p[:min(int64(len(p)), r.kept.Size-r.offset)], r.offset)
	r.offset += int64(n)
	return n, err
}

// Forget promises that there will be no further replay, so that a long stream
// need not be kept.
func (s *Spool) Forget() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.forgotten = true
}

// Close releases what has been kept. It does not close the stream.
func (s *Spool) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.incomplete = cmp.Or(s.incomplete, errForgotten)
	s.latest = nil
	s.kept.Close()
}
