package jsonv

import (
	"errors"
	"fmt"
	"io"
	"strings"
)

// The limits on one record.
const (
	MaxRecordSize = 16 << 20
	MaxDepth      = 128
)

// The errors for a record that is past a limit.
var (
	ErrTooLarge = fmt.Errorf("the record is larger than the limit of %d MiB; log a digest of a large value instead", MaxRecordSize>>20)
	ErrTooDeep  = fmt.Errorf("the record is nested deeper than the limit of %d levels; log a digest of the value instead", MaxDepth)
)

// TooDeep reports whether text is nested deeper than a record may be.
func TooDeep(text string) bool {
	if len(text) <= 2*MaxDepth || strings.Count(text, "{")+strings.Count(text, "[") <= MaxDepth {
		return false
	}
	var s Scanner
	s.Scan(text)
	return s.Deepest > MaxDepth
}

// BrokenJSON returns the error for a record with a syntax error.
func BrokenJSON(cause error) error {
	if errors.Is(cause, io.ErrUnexpectedEOF) {
		cause = errors.New("the record is never closed")
	}
	return fmt.Errorf("broken JSON: %w; a step may be lost here, so repair or remove the record", cause)
}
