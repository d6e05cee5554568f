package bundle

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/unpack"
)

// addArchive lists the members of an archive. The outermost has a depth of 1.
func (b *Bundle) addArchive(ctx context.Context, archive File, kind Kind, depth int) error {
	if depth > maxNesting {
		return errorAbout(archive.Name, fmt.Errorf("archives are nested deeper than the limit of %d; unpack the outer ones first", maxNesting))
	}
	file, err := archive.Open()
	if err != nil {
		return errorAbout(archive.Name, err)
	}
	defer func() { _ = file.Close() }() // it was only read
	content, err := unpack.Decompress(file)
	switch {
	case err != nil:
	case kind == Tar:
		err = b.addTar(ctx, archive.Name, content, depth)
	default:
		err = b.addZip(ctx, archive, content, depth)
	}
	return errorAbout(archive.Name, err)
}

// memberName returns a name under that of the archive, whatever the member calls itself.
func memberName(archive, member string) string { return archive + path.Clean("/"+member) }

// addTar reads to the very end, where a compressed file has its checksum, and
// where cat may have put another archive.
func (b *Bundle) addTar(ctx context.Context, name string, content *bufio.Reader, depth int) error {
	for {
		if err := b.addTarMembers(ctx, name, content, depth); err != nil {
			return err
		}
		err := unpack.SkipZeros(content)
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func (b *Bundle) addTarMembers(ctx context.Context, name string, content io.Reader, depth int) error {
	// An archive that is cut off between two members must not pass for a whole one.
	members := tar.NewReader(input.MapErrors(content, input.Unexpected))
	links := b.linksOf(name, depth)
	for {
		header, err := members.Next()
		if err == io.EOF {
			return links.follow(ctx)
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return damaged("tar", err)
		}
		if err := b.countEntry(ctx); err != nil {
			return err
		}
		member := File{Name: memberName(name, header.Name), Size: header.Size}
		switch kind := header.Typeflag; {
		case kind == tar.TypeDir, kind == tarIncrementalFolder:
			links.addFolder(member.Name)
			continue
		case kind == tar.TypeXGlobalHeader, kind == tarVolumeLabel, b.filter.Excludes(b.name, member.Name):
			continue
		case kind == tar.TypeLink:
			links.addLink(member.Name, header.Linkname)
			continue
		case kind == tar.TypeSymlink:
			links.addSymlink(member.Name, header.Linkname)
			continue
		case header.FileInfo().Mode().IsRegular():
			if err := b.countBytes(uint64(header.Size)); err != nil {
				return errorAbout(member.Name, err)
			}
			kept, err := b.keep(ctx, unpack.Explained("tar", members, damaged))
			if err != nil {
				return errorAbout(member.Name, err)
			}
			member.Open = func() (io.ReadCloser, error) { return io.NopCloser(io.NewSectionReader(kept, 0, kept.Size())), nil }
		}
		if err := links.addMember(ctx, member); err != nil {
			return err
		}
	}
}

// The types of GNU tar's entries that are no files.
const (
	tarIncrementalFolder = 'D'
	tarVolumeLabel       = 'V'
)

// keep copies r to the end of the temporary file, and returns the copy.
func (b *Bundle) keep(ctx context.Context, r io.Reader) (*io.SectionReader, error) {
	const blockSize = 64 << 10
	if b.block == nil {
		b.block = make([]byte, blockSize)
	}
	start := b.unpacked.Size()
	for ctx.Err() == nil {
		n, readErr := r.Read(b.block)
		if _, err := b.unpacked.Write(b.block[:n]); err != nil {
			return nil, fmt.Errorf("cannot unpack it: %w", err)
		}
		if readErr == io.EOF {
			return io.NewSectionReader(&b.unpacked, start, b.unpacked.Size()-start), nil
		}
		if readErr != nil {
			return nil, readErr
		}
	}
	return nil, ctx.Err()
}

func (b *Bundle) addZip(ctx context.Context, archive File, content io.Reader, depth int) error {
	whole, err := b.randomAccess(ctx, archive, content)
	if err != nil {
		return err
	}
	members, err := zip.NewReader(whole, whole.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return damaged("zip", err)
	}
	members.RegisterDecompressor(zipBzip2, unpack.DecompressOnce)
	members.RegisterDecompressor(zipZstd, unpack.DecompressOnce)
	members.RegisterDecompressor(zipXZ, unpack.DecompressOnce)

	// The limits are tested on the index, before any member is read.
	var files []File
	links := b.linksOf(archive.Name, depth)
	for _, entry := range members.File {
		if err := b.countEntry(ctx); err != nil {
			return err
		}
		member := File{Name: memberName(archive.Name, strings.ReplaceAll(entry.Name, `\`, "/")), Size: int64(entry.UncompressedSize64)}
		if entry.Mode().IsDir() {
			links.addFolder(member.Name)
			continue
		}
		if b.filter.Excludes(b.name, member.Name) {
			continue
		}
		if err := b.countBytes(entry.UncompressedSize64); err != nil {
			return errorAbout(member.Name, err)
		}
		if entry.Mode()&os.ModeSymlink != 0 {
			target, err := zipLinkTarget(entry)
			if err != nil {
				return errorAbout(member.Name, err)
			}
			links.addSymlink(member.Name, target)
			continue
		}
		member.Open = func() (io.ReadCloser, error) { return openZipMember(entry) }
		files = append(files, member)
	}
	for _, member := range files {
		if err := links.addMember(ctx, member); err != nil {
			return err
		}
	}
	return links.follow(ctx)
}

func zipLinkTarget(entry *zip.File) (string, error) {
	const longestPath = 4096
	content, err := openZipMember(entry)
	if err != nil {
		return "", err
	}
	defer func() { _ = content.Close() }() // it was only read
	target, err := io.ReadAll(io.LimitReader(content, longestPath))
	return string(target), err
}

// randomAccess returns a zip archive where it lies on disk, or else a copy of its content.
func (b *Bundle) randomAccess(ctx context.Context, archive File, content io.Reader) (*io.SectionReader, error) {
	if archive.OnDisk {
		file, err := os.Open(archive.Name)
		if err != nil {
			return nil, err
		}
		b.opened = append(b.opened, file)
		var magic [2]byte
		_, err = file.ReadAt(magic[:], 0)
		if err == nil && string(magic[:]) == "PK" {
			return io.NewSectionReader(file, 0, archive.Size), nil
		}
	}
	whole, err := b.keep(ctx, io.LimitReader(content, maxExpansion-b.expanded+1))
	if err != nil {
		return nil, err
	}
	return whole, b.countBytes(uint64(whole.Size()))
}

// The numbers of zip's compression methods beyond deflate, and its flag for encryption.
const (
	zipBzip2     = 12
	zipZstd      = 93
	zipXZ        = 95
	zipEncrypted = 1
)

func openZipMember(entry *zip.File) (io.ReadCloser, error) {
	if entry.Flags&zipEncrypted != 0 {
		return nil, errors.New("the member is encrypted; unpack it first")
	}
	content, err := entry.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, fmt.Errorf("the member has zip's compression method %d, which is not read; unpack it first", entry.Method)
	}
	if err != nil {
		return nil, damaged("zip", err)
	}
	return struct {
		io.Reader
		io.Closer
	}{unpack.Explained("zip", content, damaged), content}, nil
}

func damaged(format string, err error) error {
	if errors.Is(err, unpack.ErrDamaged) {
		return err
	}
	return unpack.Damaged(format, err)
}
