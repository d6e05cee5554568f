//go:build !windows

package spill

import (
	"errors"
	"os"
)

const folderVariable = "TMPDIR"

// CreateFile returns a temporary file that has no name, and so ends with the process.
func CreateFile() (*os.File, error) {
	file, err := os.CreateTemp("", "tracecheck-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}
