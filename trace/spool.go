package trace

import (
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
)

// A spool keeps what has been read from a stream, so that it can be read again.
type spool struct {
	// pulling is held while reading from the stream, which may block. A
	// reader that has been abandoned there must not hold up a replay.
	pulling sync.Mutex
	from    io.Reader

	mu         sync.Mutex
	kept       store
	err        error // how the stream ended
	latest     *replay
	forgotten  bool // what does not fit in memory need not be kept
	incomplete bool // some of the stream has not been kept
}

// A replay reads what the spool has kept, and then the rest of the stream.
type replay struct {
	*spool
	offset int64
}

var errForgotten = errors.New("the stream has been read already; save it to a file and check that")

func (s *spool) replay() (io.Reader, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.incomplete {
		return nil, errForgotten
	}
	s.latest = &replay{spool: s}
	return s.latest, nil
}

func (r *replay) Read(p []byte) (int, error) {
	if n, err := r.readKept(p); n > 0 || err != nil {
		return n, err
	}
	r.pulling.Lock()
	defer r.pulling.Unlock()
	if n, err := r.readKept(p); n > 0 || err != nil { // another reader got there first
		return n, err
	}
	n, err := r.from.Read(p)

	r.mu.Lock()
	defer r.mu.Unlock()
	r.err = err
	// A short stream is kept all the same, so that its report can quote it.
	abandoned := r.latest != r && r.latest != nil
	r.incomplete = r.incomplete || r.forgotten && !abandoned && r.kept.size+int64(n) > storeInMemory
	if !r.incomplete {
		if err := r.kept.add(p[:n]); err != nil {
			r.err = fmt.Errorf("cannot keep the stream for a second pass: %v", err)
			return 0, r.err
		}
		r.offset += int64(n)
	}
	return n, err
}

func (r *replay) readKept(p []byte) (n int, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.latest != r:
		return 0, errForgotten
	case r.offset == r.kept.size:
		return 0, r.err
	}
	n, err = r.kept.ReadAt(p[:min(int64(len(p)), r.kept.size-r.offset)], r.offset)
	r.offset += int64(n)
	return n, err
}

func (s *spool) forget() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.forgotten = true
}

func (s *spool) close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.incomplete, s.latest = true, nil
	return s.kept.close()
}

// A lazyFile is opened by its first Read, since opening a named pipe waits for
// a writer.
type lazyFile struct {
	path string
	file atomic.Pointer[os.File]
}

func (l *lazyFile) Read(p []byte) (int, error) {
	if l.file.Load() == nil {
		file, err := os.Open(l.path)
		if err != nil {
			return 0, err
		}
		l.file.Store(file)
	}
	return l.file.Load().Read(p)
}

func (l *lazyFile) Close() error {
	if file := l.file.Swap(nil); file != nil {
		return file.Close()
	}
	return nil
}
