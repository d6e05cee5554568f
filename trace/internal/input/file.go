package input

import (
	"errors"
	"io/fs"
	"os"
	"sync/atomic"
)

// WithoutPath drops the file name from an error that a Position will name.
func WithoutPath(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok && (path.Op == "open" || path.Op == "read") {
		return path.Err
	}
	return err
}

// A LazyFile is opened by its first Read, since opening a named pipe waits for
// a writer.
type LazyFile struct {
	Path string
	file atomic.Pointer[os.File]
}

// Read opens the file if that has not been done, and reads from it.
func (l *LazyFile) Read(p []byte) (int, error) {
	if l.file.Load() == nil {
		file, err := os.Open(l.Path)
		if err != nil {
			return 0, err
		}
		l.file.Store(file)
	}
	return l.file.Load().Read(p)
}

// Close closes the file if it has been opened.
func (l *LazyFile) Close() error {
	if file := l.file.Swap(nil); file != nil {
		return file.Close()
	}
	return nil
}
