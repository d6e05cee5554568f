package bundle

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/glob"
	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/tempfile"
)

// The limits of one bundle.
const (
	maxEntries   = 100_000  // files, folders and links
	maxNesting   = 4        // archives within each other
	maxExpansion = 16 << 30 // bytes, in all the members of its archives
)

// A File is a file in a bundle that is itself no folder or archive.
type File struct {
	Name   string // the bundle's name, and then the path within it
	Size   int64  // as stored, so perhaps compressed
	OnDisk bool   // Name is its path in the file system
	// Open is nil if there is nothing to read, as for a device or a loop of links.
	Open Opener
}

// An Opener starts to read a file from its beginning.
type Opener = func() (io.ReadCloser, error)

// FileAt returns the file at a path. Its Size is left for the caller to set.
func FileAt(path string) File {
	return File{Name: path, OnDisk: true, Open: func() (io.ReadCloser, error) { return os.Open(path) }}
}

// A Bundle is the files of a directory or an archive.
type Bundle struct {
	Files []File // sorted by name

	name     string
	filter   glob.Filter
	unpacked tempfile.File // the members of its tar archives, one after another
	block    []byte        // for copying them
	opened   []io.Closer
	entries  int
	expanded int64
}

// errorAbout names the file that an error is about, unless it names one already.
func errorAbout(name string, err error) error {
	if _, named := errors.AsType[*record.Error](err); named || err == nil {
		return err
	}
	return record.ErrorIn(name, input.WithoutPath(err))
}

// OpenDirectory lists the files under a directory. An error is an [*record.Error].
func OpenDirectory(ctx context.Context, path string, filter glob.Filter) (*Bundle, error) {
	b := &Bundle{name: strings.TrimRight(path, "/"), filter: filter}
	return b.finish(path, errorAbout(path, b.addDirectory(ctx, path)))
}

// OpenArchive lists the members of an archive, which it opens once. An error is
// an [*record.Error].
func OpenArchive(ctx context.Context, archive File, kind Kind, filter glob.Filter) (*Bundle, error) {
	b := &Bundle{name: archive.Name, filter: filter}
	return b.finish(archive.Name, b.addArchive(ctx, archive, kind, 1))
}

func (b *Bundle) finish(given string, err error) (*Bundle, error) {
	switch {
	case err != nil, len(b.Files) > 0:
	case len(b.filter.Include)+len(b.filter.Exclude) > 0:
		err = errorAbout(given, errors.New("--include and --exclude leave none of its files"))
	default:
		err = errorAbout(given, errors.New("it holds no files"))
	}
	slices.SortFunc(b.Files, func(x, y File) int { return strings.Compare(x.Name, y.Name) })
	for i := 1; i < len(b.Files) && err == nil; i++ {
		if name := b.Files[i].Name; name == b.Files[i-1].Name {
			err = errorAbout(name, errors.New("the archive has two members of this name; unpack the one that you mean, or leave both out with --exclude"))
		}
	}
	if err != nil {
		_ = b.Close() // the first error is the one to report
		return nil, err
	}
	return b, nil
}

// Close releases the temporary file, after which members cannot be read.
func (b *Bundle) Close() error {
	b.unpacked.Close()
	var err error
	for _, file := range b.opened {
		err = errors.Join(err, file.Close())
	}
	b.opened = nil
	return err
}

// add lists a file that is within depth archives or, if it is one itself, its members.
func (b *Bundle) add(ctx context.Context, file File, depth int) error {
	if file.Open != nil {
		if kind := KindOf(file.Open); kind != Plain {
			return b.addArchive(ctx, file, kind, depth+1)
		}
	}
	if b.filter.Includes(b.name, file.Name) {
		b.Files = append(b.Files, file)
	}
	return nil
}

// countEntry is called for each file, folder and link.
func (b *Bundle) countEntry(ctx context.Context) error {
	b.entries++
	if b.entries > maxEntries {
		return errorAbout(b.name, fmt.Errorf("it holds more than the limit of %d files and folders; name only those with the logs", maxEntries))
	}
	return ctx.Err()
}

// countBytes is called before that many bytes are taken out of an archive.
func (b *Bundle) countBytes(size uint64) error {
	if size > uint64(maxExpansion-b.expanded) {
		return fmt.Errorf("unpacking it would pass the limit of %d GiB; leave it out with --exclude, or unpack the logs first", maxExpansion>>30)
	}
	b.expanded += int64(size)
	return nil
}
