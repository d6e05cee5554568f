package trace

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
)

// A Source is a log that can be read from its start more than once. Checking
// takes a second pass when, for example, the acceptors have to be inferred.
type Source struct {
	name   string
	spool  *spool    // nil for a regular file
	closer io.Closer // a pipe that the Source opened
}

// File returns the log at path. If it cannot be opened, its Reader says so.
func File(path string) *Source { return &Source{name: path} }

// Stream returns the log in r, which reports call name. What has been read is
// kept, in a temporary file once it is large, until [Source.Forget] or
// [Source.Close].
func Stream(name string, r io.Reader) *Source {
	return &Source{name: name, spool: &spool{from: r}}
}

// Name returns the path or name that s was given.
func (s *Source) Name() string { return s.name }

// IsStream reports whether reading s may have to wait for a writer. For a path
// that names a pipe it is known once s has been opened.
func (s *Source) IsStream() bool { return s.spool != nil }

// Forget promises that the open Reader is the last, so that a stream need not
// be kept. It does nothing to a file.
func (s *Source) Forget() {
	if s.spool != nil {
		s.spool.forget()
	}
}

// Close releases what is kept of a stream. It does not close a stream's reader.
func (s *Source) Close() error {
	var err error
	if s.spool != nil {
		err = s.spool.close()
	}
	if s.closer != nil {
		err = errors.Join(err, s.closer.Close())
	}
	return err
}

// An opening is a way to read the bytes of a Source from their start.
type opening struct {
	open func() (io.ReadCloser, error) // may block, as opening a named pipe does
	// small is room enough for a file that fits in one chunk, and otherwise 0.
	small int
}

func (s *Source) opening() opening {
	if s.spool == nil {
		info, err := os.Stat(s.name)
		switch {
		case err != nil || info.IsDir():
		case !info.Mode().IsRegular():
			pipe := &lazyFile{path: s.name}
			s.spool, s.closer = &spool{from: pipe}, pipe
		case info.Size() < chunkSize:
			return opening{open: s.readWhole, small: int(info.Size()) + 1}
		}
	}
	if s.spool != nil {
		replay, err := s.spool.replay()
		return opening{open: func() (io.ReadCloser, error) { return io.NopCloser(replay), err }}
	}
	return opening{open: func() (io.ReadCloser, error) { return os.Open(s.name) }}
}

// readWhole reads a small file at once, so that thousands can be read side by
// side without a descriptor for each.
func (s *Source) readWhole() (io.ReadCloser, error) {
	content, err := os.ReadFile(s.name)
	return io.NopCloser(bytes.NewReader(content)), err
}

// withoutPath drops the file name from an error that a Position will name.
func withoutPath(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok && (path.Op == "open" || path.Op == "read") {
		return path.Err
	}
	return err
}
