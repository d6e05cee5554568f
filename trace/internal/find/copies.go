package find

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/tracecheck/tracecheck/trace/internal/lazy"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// This file finds the logs that are there twice, packed and unpacked.
//
// The same text does not make a copy, since two nodes may log the same lines, and so
// may one node before and after it loses its state. A copy has the same base name as
// well, and either the same node or the place that unpacking would give it.

var (
	compressedSuffix = lazy.Regexp(`(?i)\.(gz|zst|zstd|xz|bz2)$`)
	archiveInPath    = lazy.Regexp(`(?i)([^/]+?)\.(tar(\.\w+)?|tgz|tbz2?|txz|tzst|zip)/`)
)

// A candidate is a log that shares its base name with another.
type candidate struct {
	*File
	node string // of its first step, if that names one
	// Its paths if each archive is unpacked into a folder of that name, and where it lies.
	inFolder, inPlace string
}

func (f *File) isPacked() bool { return !f.OnDisk || compressedSuffix().MatchString(f.Name) }

// dropCopies gives the fate Copy to each log that another one holds in full.
func (r Reader) dropCopies(ctx context.Context, settings record.Settings, files []*File) {
	namesakes := map[string][]*File{}
	for _, file := range files {
		if (file.Fate == Log || file.Fate == Given) && file.Size > 0 {
			base := compressedSuffix().ReplaceAllString(filepath.Base(file.Name), "")
			namesakes[base] = append(namesakes[base], file)
		}
	}
	for _, files := range namesakes {
		if len(files) > 1 && slices.ContainsFunc(files, (*File).isPacked) {
			r.compareNamesakes(ctx, settings, files)
		}
	}
}

func (r Reader) compareNamesakes(ctx context.Context, settings record.Settings, files []*File) {
	const startSize = 32
	earlier := map[string][]candidate{} // by the start of their text
	for _, file := range files {
		step := r.firstStep(ctx, settings, file)
		if step == nil {
			continue
		}
		path, _ := filepath.Abs(compressedSuffix().ReplaceAllString(file.Name, "")) // without it, only the node tells
		path = filepath.ToSlash(path)
		c := candidate{File: file, inFolder: archiveInPath().ReplaceAllString(path, "$1/"), inPlace: archiveInPath().ReplaceAllString(path, "")}
		if step.Acceptor != "" {
			c.node = step.Group + "\x00" + step.Acceptor
		}
		head := file.head()
		start := string(head[:min(len(head), startSize)])
		for _, other := range earlier[start] {
			if c.Fate != Copy && other.Fate != Copy && c.mayCopy(other) {
				dropShorter(ctx, other.File, file)
			}
		}
		earlier[start] = append(earlier[start], c)
	}
}

func (r Reader) firstStep(ctx context.Context, settings record.Settings, file *File) *record.Record {
	for read := range r.Read(ctx, settings, file) {
		if read.Record != nil && read.Record.Action != record.Header {
			return new(*read.Record)
		}
	}
	return nil
}

func (c candidate) mayCopy(other candidate) bool {
	samePlace := c.inFolder != "" && (c.inFolder == other.inFolder || c.inFolder == other.inPlace || c.inPlace == other.inFolder)
	sameNode := c.node != "" && c.node == other.node
	return (samePlace || sameNode) && (c.isPacked() || other.isPacked()) && c.Name != other.Name
}

// dropShorter makes a Copy of the file whose text the other starts with. Of two with
// the same text it keeps the unpacked one.
func dropShorter(ctx context.Context, a, b *File) {
	var aEnded, bEnded bool
	a.readText(func(aText *bufio.Reader) {
		b.readText(func(bText *bufio.Reader) { aEnded, bEnded = readWhileEqual(ctx, aText, bText) })
	})
	if !aEnded && !bEnded {
		return
	}
	if !bEnded || aEnded && !b.isPacked() {
		a, b = b, a
	}
	b.Fate = Copy
	if aEnded != bEnded {
		b.NoteGap(record.GapGuessed, fmt.Sprintf("%s was left out as an incomplete copy of %s, which starts with the same text", b.Name, a.Name))
	}
}

// readWhileEqual reports which of two texts end before they differ.
func readWhileEqual(ctx context.Context, a, b *bufio.Reader) (aEnded, bEnded bool) {
	for ctx.Err() == nil {
		aPart, aErr := a.Peek(a.Size())
		bPart, bErr := b.Peek(b.Size())
		n := min(len(aPart), len(bPart))
		switch {
		case aErr != nil && aErr != io.EOF, bErr != nil && bErr != io.EOF, !bytes.Equal(aPart[:n], bPart[:n]):
			return false, false
		case n == 0:
			return len(aPart) == 0, len(bPart) == 0
		}
		_, _ = a.Discard(n) // they are buffered
		_, _ = b.Discard(n)
	}
	return false, false
}
