package hashicorp

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// A snapshot is what a meta.json says. The state beside it is not read.
type snapshot struct {
	Version            int
	Index, Term        uint64
	Peers              []byte // in version 0, for the configuration
	Configuration      configuration
	ConfigurationIndex uint64

	file      string
	forced    bool // it has the voters of a peers.json
	recovered bool // it is the first of its server to have them
}

func readSnapshot(file bundle.File) (*snapshot, error) {
	text, err := readSmall(file)
	if err != nil {
		return nil, record.ErrorIn(file.Name, err)
	}
	s := &snapshot{file: file.Name}
	err = json.Unmarshal(text, s)
	switch {
	case s.Version != 0 && s.Version != 1:
		err = fmt.Errorf("this snapshot has version %d, and only versions 0 and 1 of hashicorp/raft's are read", s.Version)
	case err != nil:
		err = fmt.Errorf("the snapshot is damaged at offset %d: %w", offsetOf(err), err)
	case s.Index == 0 || s.Term == 0:
		err = errors.New("the snapshot is damaged: the object at offset 0 has no Index or no Term")
	case s.Version == 0 && unpackPeers(s.Peers, &s.Configuration) != nil:
		err = errors.New("the snapshot is damaged: the object at offset 0 has Peers that cannot be read")
	}
	if err != nil {
		return nil, record.ErrorIn(file.Name, err)
	}
	return s, nil
}

func offsetOf(err error) int64 {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return syntax.Offset
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return mismatch.Offset
	}
	return 0
}

// readSmall returns the first megabyte of a file.
func readSmall(file bundle.File) ([]byte, error) {
	if file.Open == nil {
		return nil, errors.New("it is not a regular file")
	}
	reader, err := file.Open()
	if err != nil {
		return nil, input.WithoutPath(err)
	}
	defer func() { _ = reader.Close() }() // it was only read
	return io.ReadAll(io.LimitReader(reader, 1<<20))
}
