package find

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/glob"
	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// An Input is a log, a directory or an archive that was given by name.
type Input struct {
	Name   string
	IsPath bool // Name is a path in the file system
	// Rewind returns a way to read a stream or a pipe from its start, which may
	// block. An Input that is no path and has no Rewind is not looked into.
	Rewind func() bundle.Opener
	// Keep is handed what has to stay open while the files within are read.
	Keep func(io.Closer)
}

// Files returns the data directories that the inputs hold, and then all their
// files. The settings choose the files, by Include and Exclude, and say what a
// step looks like.
func Files(ctx context.Context, reader Reader, settings record.Settings, inputs []*Input) ([]*File, error) {
	if err := glob.Check(settings.Include); err != nil {
		return nil, fmt.Errorf("--include %w", err)
	}
	if err := glob.Check(settings.Exclude); err != nil {
		return nil, fmt.Errorf("--exclude %w", err)
	}
	var files []*File
	for _, in := range inputs {
		listed, err := in.list(ctx, glob.Filter{Include: settings.Include, Exclude: settings.Exclude})
		if err != nil {
			return nil, err
		}
		files = append(files, listed...)
	}
	replicas, err := findReplicas(files, settings)
	if err != nil {
		return nil, err
	}
	reader.setAside(ctx, settings, files)
	settings = reader.sift(ctx, settings, files)
	reader.dropCopies(ctx, settings, files)
	files = append(replicas, files...)
	if err := nameUnreadStores(settings, files); err != nil {
		return nil, err
	}
	return files, nil
}

// list returns the files in a directory or an archive, and otherwise the input
// itself. The fate of most is left open.
func (in *Input) list(ctx context.Context, filter glob.Filter) ([]*File, error) {
	itself := &File{File: bundle.File{Name: in.Name}, Fate: Given, Input: in}
	var info os.FileInfo
	if in.IsPath {
		itself.File = bundle.FileAt(in.Name)
		info, _ = os.Stat(in.Name) // reading it will tell of an error
	}
	var b *bundle.Bundle
	var err error
	switch {
	case in.IsPath && info == nil:
	case in.IsPath && info.IsDir():
		b, err = bundle.OpenDirectory(ctx, in.Name, filter)
	case in.IsPath && info.Mode().IsRegular():
		itself.Size = info.Size()
		if kind := bundle.KindOf(itself.Open); kind != bundle.Plain {
			b, err = bundle.OpenArchive(ctx, itself.File, kind, filter)
		} else if itself.isBinary() {
			itself.Fate = ""
		}
	case in.Rewind != nil:
		b, err = in.openStream(ctx, filter)
	}
	if err != nil {
		return nil, err
	}
	if b == nil {
		return []*File{itself}, nil
	}
	in.Keep(b)
	var files []*File
	for _, file := range b.Files {
		files = append(files, &File{File: file})
	}
	return files, nil
}

// openStream lists the members of a streamed archive. It returns nil if the
// stream is no archive.
func (in *Input) openStream(ctx context.Context, filter glob.Filter) (*bundle.Bundle, error) {
	var kind bundle.Kind
	start := in.Rewind()
	finished := input.Await(ctx, func() { kind = bundle.KindOf(start) })
	if !finished || kind == bundle.Plain {
		return nil, nil // reading it will tell of an interruption
	}
	var b *bundle.Bundle
	var err error
	archive := bundle.File{Name: in.Name, Open: in.Rewind()}
	if !input.Await(ctx, func() { b, err = bundle.OpenArchive(ctx, archive, kind, filter) }) {
		return nil, record.ErrorIn(in.Name, fmt.Errorf("interrupted while unpacking it: %w", ctx.Err()))
	}
	return b, err
}
