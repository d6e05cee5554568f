package trace

import (
	"bytes"
	"errors"
	"io"
	"os"
	"sync"

	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/unpack"
)

// A Source is a log that can be read from its start more than once. Checking
// takes a second pass when, for example, the acceptors have to be inferred.
type Source struct {
	name         string
	isPath       bool // the name is a path in the file system
	isRedirected bool // it was given as a stream, and proved to be a regular file
	isReplica    bool // it is the data directory of a replica

	// The functions are behind pointers so that a Source stays comparable.
	open    *func() (io.ReadCloser, error)  // set by NewSource
	decoder *func(Options) (Decoder, error) // set by Decoded

	spool  *input.Spool // set for a stream or a pipe
	opened *[]io.Closer // a pipe that the Source has opened, and what Expand has opened of it
}

// File returns the log at path. If it cannot be opened, its Reader says so.
// The path may be that of a directory or an archive, for [Expand].
func File(path string) *Source { return &Source{name: path, isPath: true} }

// Stream returns the log in r, which reports call name. What has been read is
// kept, in a temporary file once it is large, until [Source.Forget] or
// [Source.Close]. If r is a regular file, as standard input is when it has been
// redirected, the rest of it is read in place, and the Source is no stream.
func Stream(name string, r io.Reader) *Source {
	if open := input.RestOf(r); open != nil {
		return &Source{name: name, open: &open, isRedirected: true}
	}
	return &Source{name: name, spool: input.NewSpool(r)}
}

// NewSource returns a log that reports call name, such as a member of an
// archive. Each pass over the log calls open, perhaps on another goroutine, and
// closes what it returns. Every call must yield the same bytes from their start.
// They may be compressed or encoded in any way that a file may.
func NewSource(name string, open func() (io.ReadCloser, error)) *Source {
	return &Source{name: name, open: &open}
}

// Path returns the path that was given to [File]. For any other Source it
// returns "", since its name says nothing about the file system.
func (s *Source) Path() string {
	if !s.isPath {
		return ""
	}
	return s.name
}

// Name returns the path or name that s was given.
func (s *Source) Name() string { return s.name }

// IsStream reports whether reading s may have to wait for a writer. For a path
// that names a pipe it is known once s has been opened.
func (s *Source) IsStream() bool { return s.spool != nil }

// IsReplica reports whether s is the data directory of a replica, as [Expand] finds them.
func (s *Source) IsReplica() bool { return s.isReplica }

// Text returns the text of s from its start, as UTF-8 and without any compression.
// The caller must close it.
func (s *Source) Text() (io.ReadCloser, error) {
	if s.decoder != nil {
		return nil, errors.New("it is not text")
	}
	file, err := s.opener().open()
	if err != nil {
		return nil, err
	}
	text, err := unpack.Text(file)
	if err != nil {
		_ = file.Close() // it was only read
		return nil, err
	}
	return struct {
		io.Reader
		io.Closer
	}{text, file}, nil
}

// Forget promises that the open Reader is the last, so that a stream need not
// be kept. It does nothing to a file.
func (s *Source) Forget() {
	if s.spool != nil {
		s.spool.Forget()
	}
}

// Close releases what is kept of a stream or an archive. It does not close a
// stream's reader.
func (s *Source) Close() error {
	if s.spool != nil {
		s.spool.Close()
	}
	var err error
	if s.opened != nil {
		for _, c := range *s.opened {
			err = errors.Join(err, c.Close())
		}
	}
	return err
}

// openedLock guards what every Source has opened, since one File may be in
// several checks at once.
var openedLock sync.Mutex

// keepOpen has c closed when s is.
func (s *Source) keepOpen(c io.Closer) {
	openedLock.Lock()
	defer openedLock.Unlock()
	if s.opened == nil {
		s.opened = new([]io.Closer)
	}
	*s.opened = append(*s.opened, c)
}

// An opener is a way to read the bytes of a Source from their start.
type opener struct {
	open func() (io.ReadCloser, error) // may block, as opening a named pipe does
	// smallSize is room enough for a file that fits in one chunk, and otherwise 0.
	smallSize int
}

func (s *Source) opener() opener {
	if s.open != nil {
		return opener{open: *s.open}
	}
	if s.spool == nil {
		info, err := os.Stat(s.name)
		switch {
		case err != nil || info.IsDir():
		case !info.Mode().IsRegular():
			pipe := &input.LazyFile{Path: s.name}
			s.spool = input.NewSpool(pipe)
			s.keepOpen(pipe)
		case info.Size() < input.ChunkSize:
			return opener{open: s.readWhole, smallSize: int(info.Size()) + 1}
		}
	}
	if s.spool != nil {
		replay, err := s.spool.Replay()
		return opener{open: func() (io.ReadCloser, error) { return io.NopCloser(replay), err }}
	}
	return opener{open: func() (io.ReadCloser, error) { return os.Open(s.name) }}
}

// readWhole reads a small file at once, so that thousands can be read side by
// side without a descriptor for each.
func (s *Source) readWhole() (io.ReadCloser, error) {
	content, err := os.ReadFile(s.name)
	return io.NopCloser(bytes.NewReader(content)), err
}
