package bundle

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// A walk visits each file and folder under a directory once, however many links
// lead to it.
type walk struct {
	*Bundle
	seen  map[uint64][]fs.FileInfo
	links []string // they are followed last, so that a file keeps its own name
}

func (b *Bundle) addDirectory(ctx context.Context, path string) error {
	w := &walk{Bundle: b, seen: map[uint64][]fs.FileInfo{}}
	w.avoidAncestors(path)
	err := w.visitEntries(ctx, b.name)
	for i := 0; i < len(w.links) && err == nil; i++ {
		err = w.visit(ctx, w.links[i])
	}
	return err
}

// avoidAncestors marks a directory and those above it as seen, since a link to
// one of them is a loop.
func (w *walk) avoidAncestors(path string) {
	for {
		info, err := os.Stat(path)
		if err != nil || w.hasSeen(info) {
			return
		}
		w.markSeen(info)
		path += string(filepath.Separator) + ".."
	}
}

func (w *walk) visitEntries(ctx context.Context, folder string) error {
	entries, err := os.ReadDir(folder + "/")
	if err != nil {
		return errorAbout(folder, err)
	}
	for _, entry := range entries {
		path := folder + "/" + entry.Name()
		err := w.countEntry(ctx)
		switch {
		case err != nil, w.filter.Excludes(w.name, path):
		case entry.Type() == fs.ModeSymlink:
			w.links = append(w.links, path)
		default:
			err = w.visit(ctx, path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *walk) visit(ctx context.Context, path string) error {
	info, err := os.Stat(path)
	switch {
	case os.IsPermission(err):
		return errorAbout(path, fs.ErrPermission)
	case os.IsNotExist(err):
		if target, err := os.Readlink(path); err == nil {
			return w.add(ctx, brokenLink(path, target, "does not exist"), 0)
		}
		return w.add(ctx, File{Name: path}, 0)
	case err != nil, !info.IsDir() && !info.Mode().IsRegular():
		return w.add(ctx, File{Name: path}, 0)
	case w.hasSeen(info):
		return nil
	case info.IsDir():
		w.markSeen(info)
		return w.visitEntries(ctx, path)
	}
	listed := len(w.Files)
	file := FileAt(path)
	file.Size = info.Size()
	err = w.add(ctx, file, 0)
	if len(w.Files) > listed { // otherwise the filter may yet take it by another name
		w.markSeen(info)
	}
	return err
}

func (w *walk) hasSeen(info fs.FileInfo) bool {
	return slices.ContainsFunc(w.seen[fileHash(info)], func(other fs.FileInfo) bool { return os.SameFile(info, other) })
}

func (w *walk) markSeen(info fs.FileInfo) {
	key := fileHash(info)
	w.seen[key] = append(w.seen[key], info)
}
