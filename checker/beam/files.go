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
	return (&storedLog{path: path}).source(context.Background())
}

// A storedLog is read through Beam's file systems. It remembers a failure of the
// storage, which unlike a bad line is worth another try.
type storedLog struct {
	path    string
	failure atomic.Pointer[error]
}

func (l *storedLog) source(ctx context.Context) *trace.Source {
	return trace.NewSource(l.path, func() (io.ReadCloser, error) {
		system, err := filesystem.New(ctx, l.path)
		if err != nil {
			return nil, l.note(err)
		}
		file, err := system.OpenRead(ctx, l.path)
		if err != nil {
			return nil, l.note(errors.Join(err, system.Close()))
		}
		return &openLog{log: l, file: file, system: system}, nil
	})
}

func (l *storedLog) note(err error) error {
	if err != nil && err != io.EOF {
		l.failure.Store(new(err))
	}
	return err
}

type openLog struct {
	log    *storedLog
	file   io.ReadCloser
	system filesystem.Interface
}

func (o *openLog) Read(p []byte) (int, error) {
	n, err := o.file.Read(p)
	return n, o.log.note(err)
}

func (o *openLog) Close() error { return errors.Join(o.file.Close(), o.system.Close()) }

func writeWhole(ctx context.Context, path string, content []byte) error {
	system, err := filesystem.New(ctx, path)
	if err != nil {
		return err
	}
	return errors.Join(filesystem.Write(ctx, system, path, content), system.Close())
}

// takeWhole reads a file and removes it.
func takeWhole(ctx context.Context, path string) ([]byte, error) {
	system, err := filesystem.New(ctx, path)
	if err != nil {
		return nil, err
	}
	content, err := filesystem.Read(ctx, system, path)
	if remover, ok := system.(filesystem.Remover); ok {
		_ = remover.Remove(ctx, path) // a small file that is left does no harm
	}
	return content, errors.Join(err, system.Close())
}
