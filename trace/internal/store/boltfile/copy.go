package boltfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"sync"

	"go.etcd.io/bbolt"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/input"
)

// A checkedCopy is a temporary file that bbolt can be trusted with.
type checkedCopy struct {
	copy       *os.File
	size       int64
	bolt       *bbolt.DB
	isNameless bool // so it vanishes with the process
}

func (c *checkedCopy) fill(file bundle.File) error {
	if file.Open == nil {
		return errors.New("it is not a regular file")
	}
	original, err := file.Open()
	if err != nil {
		return input.WithoutPath(err)
	}
	defer func() { _ = original.Close() }() // it was only read

	c.copy, err = os.CreateTemp("", "tracecheck-")
	if err == nil {
		c.isNameless = os.Remove(c.copy.Name()) == nil // some systems cannot remove an open file
		c.size, err = io.Copy(c.copy, original)
	}
	if err != nil {
		return fmt.Errorf("cannot copy it to a temporary file in %s: %w", os.TempDir(), input.WithoutPath(err))
	}
	if err := checkPages(c.copy, c.size); err != nil {
		return err
	}
	openCopy := func(string, int, os.FileMode) (*os.File, error) { return c.copy, nil }
	c.bolt, err = bbolt.Open(c.copy.Name(), 0, &bbolt.Options{ReadOnly: true, OpenFile: openCopy})
	if err != nil {
		return err
	}
	readAhead(c.bolt.Info().Data, c.size)
	return nil
}

// remove removes the copy. Nothing was written to it that an error could lose.
func (c *checkedCopy) remove() {
	if c.bolt != nil {
		_ = c.bolt.Close()
	}
	if c.copy != nil {
		_ = c.copy.Close()
	}
	if c.copy != nil && !c.isNameless {
		_ = os.Remove(c.copy.Name())
	}
}

// A File is a database that is opened many times, and copied and checked once. So
// every pass sees the same, even if a server is writing to it. The copy goes when the
// File is no longer reachable. Where it could outlive the process, it is not kept.
type File struct {
	Original bundle.File

	mutex sync.Mutex
	kept  *checkedCopy
}

// Open is like the function [Open]. Several goroutines may call it.
func (f *File) Open() (*DB, error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.kept != nil {
		db := &DB{checkedCopy: f.kept, name: f.Original.Name, keeper: f}
		return db.begin()
	}
	db, err := Open(f.Original)
	if err == nil && db.isNameless {
		f.kept, db.keeper = db.checkedCopy, f
		// Removal waits for any DB that was never closed, and must not hold up other cleanups.
		runtime.AddCleanup(f, func(c *checkedCopy) { go c.remove() }, f.kept)
	}
	return db, err
}
