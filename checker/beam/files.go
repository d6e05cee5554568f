package main

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync/atomic"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/s3" // beamx brings the local one and GCS

	"github.com/tracecheck/tracecheck/trace"
)

func isURL(path string) bool {
	return strings.HasPrefix(path, "gs://") || strings.HasPrefix(path, "s3://")
}

// sourceAt returns a log for the launcher. A local path may be a directory or an archive.
func sourceAt(path string) *trace.Source {
	if !isURL(path) {
		return trace.File(path)
	}
	return (&storedFile{path: path}).source(context.Background())
}

// A storedFile is read through Beam's file systems. It remembers a failure of the
// storage, which unlike a bad line is worth another try.
type storedFile struct {
	path    string
	failure atomic.Pointer[error]
}

func (f *storedFile) source(ctx context.Context) *trace.Source {
	return trace.NewSource(f.path, func() (io.ReadCloser, error) { return f.open(ctx) })
}

func (f *storedFile) open(ctx context.Context) (io.ReadCloser, error) {
	system, err := filesystem.New(ctx, f.path)
	if err != nil {
		return nil, f.note(err)
	}
	content, err := system.OpenRead(ctx, f.path)
	if err != nil {
		return nil, f.note(errors.Join(err, system.Close()))
	}
	return &openFile{stored: f, content: content, system: system}, nil
}

func (f *storedFile) note(err error) error {
	if err != nil && err != io.EOF {
		f.failure.Store(new(err))
	}
	return err
}

type openFile struct {
	stored  *storedFile
	content io.ReadCloser
	system  filesystem.Interface
}

func (o *openFile) Read(p []byte) (int, error) {
	n, err := o.content.Read(p)
	return n, o.stored.note(err)
}

func (o *openFile) Close() error { return errors.Join(o.content.Close(), o.system.Close()) }

func writeWhole(ctx context.Context, path string, content []byte) error {
	system, err := filesystem.New(ctx, path)
	if err != nil {
		return err
	}
	return errors.Join(filesystem.Write(ctx, system, path, content), system.Close())
}

func readWhole(ctx context.Context, path string) ([]byte, error) {
	system, err := filesystem.New(ctx, path)
	if err != nil {
		return nil, err
	}
	content, err := filesystem.Read(ctx, system, path)
	return content, errors.Join(err, system.Close())
}

// remove deletes a file of the scratch folder, even after an interrupt. One that is
// left does no harm to the verdict.
func remove(ctx context.Context, path string) {
	ctx = context.WithoutCancel(ctx)
	system, err := filesystem.New(ctx, path)
	if err != nil {
		return
	}
	if remover, ok := system.(filesystem.Remover); ok {
		_ = remover.Remove(ctx, path)
	}
	_ = system.Close()
}
