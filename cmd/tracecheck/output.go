package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// checkOutputs refuses to write over an input, or to one file twice.
func (a *app) checkOutputs(outputs, inputs []string) error {
	for i, output := range outputs {
		if info, err := os.Stat(output); output == "" || output == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir() {
			continue
		}
		for _, input := range inputs {
			if a.isSameFile(output, input) {
				return fmt.Errorf("%s is an input, and will not be written over; choose another name", output)
			}
		}
		for _, other := range outputs[:i] {
			if other != "-" && a.isSameFile(output, other) {
				return fmt.Errorf("%s would be written twice; give each report a file of its own", output)
			}
		}
	}
	return nil
}

func (a *app) isSameFile(path, other string) bool {
	x, errX := os.Stat(path)
	y, errY := os.Stat(other)
	if other == "-" {
		y, errY = a.stdin.Stat()
	}
	if errX == nil && errY == nil {
		return os.SameFile(x, y)
	}
	absX, errX := filepath.Abs(path)
	absY, errY := filepath.Abs(other)
	return errX == nil && errY == nil && other != "" && absX == absY
}

// writeFile writes a file whole or not at all. The path - is standard output.
func writeFile(path string, write func(io.Writer) error) error {
	if path == "-" {
		return write(os.Stdout)
	}
	mode := fs.FileMode(0o666)
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		mode = info.Mode().Perm()
	} else if err == nil { // a device or a pipe cannot be replaced
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return cannotWrite(path, err)
		}
		return cmp.Or(write(file), file.Close())
	}
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		target = path
	}
	draft := filepath.Join(filepath.Dir(target), ".tracecheck-"+rand.Text())
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return cannotWrite(path, err)
	}
	defer func() { _ = os.Remove(draft) }() // it is gone if all went well
	if err := write(file); err != nil {
		_ = file.Close() // the first error is the one to tell
		return err
	}
	if err := cmp.Or(file.Sync(), file.Close()); err != nil {
		return cannotWrite(path, err)
	}
	return cannotWrite(path, os.Rename(draft, target))
}

func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, cmp.Or(errors.Unwrap(err), err))
}
