package etcd

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/input"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

func open(f bundle.File) (io.ReadCloser, error) {
	if f.Open == nil {
		return nil, errors.New("it is not a regular file")
	}
	file, err := f.Open()
	return file, input.WithoutPath(err)
}

type segment struct {
	bundle.File
	sequence uint64
}

// isSegment reports whether a file is named as etcd names a segment.
func isSegment(name string) bool {
	_, _, ok := parseName(name, ".wal")
	return ok
}

// parseName returns the two numbers in the name of a segment or a snapshot file.
func parseName(name, extension string) (first, second uint64, ok bool) {
	const digits = 16
	stem, ok := strings.CutSuffix(filepath.Base(name), extension)
	if !ok || len(stem) != 2*digits+1 || stem[digits] != '-' {
		return 0, 0, false
	}
	first, firstErr := strconv.ParseUint(stem[:digits], 16, 64)
	second, secondErr := strconv.ParseUint(stem[digits+1:], 16, 64)
	return first, second, firstErr == nil && secondErr == nil
}

// A wal is the write-ahead log of one member.
type wal struct {
	member, cluster uint64
	// bootstrap is the last index of term 1 that the log shows, or 0. That term
	// has no leader: its entries add the first members.
	bootstrap uint64

	segments  []segment
	snapshots []bundle.File
	// length is the number of records that the first decoder to reach the end
	// found. Later ones stop there, even if the member has written more.
	length atomic.Int64
}

// openWAL reads the start of the log in segments, of which there must be at least
// one. Snapshots are the member's .snap files, if they are at hand.
func openWAL(segments, snapshots []bundle.File) (*wal, error) {
	log := &wal{snapshots: snapshots}
	for _, file := range segments {
		sequence, _, _ := parseName(file.Name, ".wal")
		log.segments = append(log.segments, segment{file, sequence})
	}
	slices.SortStableFunc(log.segments, func(a, b segment) int { return cmp.Compare(a.sequence, b.sequence) })
	for i, later := range log.segments[1:] {
		earlier := log.segments[i]
		if later.sequence != earlier.sequence+1 {
			err := fmt.Errorf("the WAL is damaged: segment %016x is missing between %s and this one", earlier.sequence+1, filepath.Base(earlier.Name))
			if later.sequence == earlier.sequence {
				err = fmt.Errorf("the WAL is damaged: %s has the same sequence number", filepath.Base(earlier.Name))
			}
			return nil, record.ErrorIn(later.Name, err)
		}
	}
	if err := log.readStart(); err != nil {
		return nil, err
	}
	return log, nil
}

// snapFolder returns where etcd would keep the member's db.
func (l *wal) snapFolder() string {
	return filepath.Join(filepath.Dir(l.segments[len(l.segments)-1].Name), "..", "snap")
}

// readStart reads the metadata, and the entries of term 1.
func (l *wal) readStart() error {
	s := scanner{segments: l.segments}
	defer s.close()
	for pastTermOne := false; !pastTermOne; {
		rec, err := s.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		var m message
		if err := m.parse(rec.data); err != nil {
			return s.damage(err.Error())
		}
		var index, term uint64
		switch rec.kind {
		case metadataRecord:
			l.member = cmp.Or(l.member, m.numbers[1])
			l.cluster = cmp.Or(l.cluster, m.numbers[2])
		case entryRecord:
			term, index = m.numbers[2], m.numbers[3]
		case snapshotRecord:
			index, term = m.numbers[1], m.numbers[2]
		}
		if term == 1 {
			l.bootstrap = max(l.bootstrap, index)
		}
		pastTermOne = term > 1
	}
	if l.member == 0 {
		return record.ErrorIn(l.segments[0].Name, errors.New("the WAL is damaged, or is not etcd's: it has no member ID at offset 0"))
	}
	return nil
}

// extend makes l, a copy of a member's log, begin where an earlier copy does.
// It reports false, and changes nothing, unless l goes on from where that ends.
func (l *wal) extend(earlier *wal) (bool, error) {
	end, err := earlier.lastRecord(place{sequence: ^uint64(0)})
	if err != nil {
		return false, err
	}
	reached, err := l.lastRecord(end)
	if err != nil || reached != end {
		return false, err
	}
	purged := slices.IndexFunc(earlier.segments, func(s segment) bool { return s.sequence >= l.segments[0].sequence })
	l.segments = slices.Concat(earlier.segments[:purged], l.segments)
	l.snapshots = slices.Concat(l.snapshots, earlier.snapshots)
	l.bootstrap = max(l.bootstrap, earlier.bootstrap)
	return true, nil
}

// A place identifies a record, and by the checksum all those before it, in any
// copy of a log.
type place struct {
	sequence uint64
	record   int
	checksum uint32
}

// lastRecord returns the place of the last record that is not after limit.
func (l *wal) lastRecord(limit place) (place, error) {
	s := scanner{segments: l.segments}
	defer s.close()
	var last place
	for {
		rec, err := s.next()
		if errors.Is(err, io.EOF) {
			return last, nil
		}
		if err != nil {
			return last, err
		}
		here := place{s.segments[0].sequence, s.at.Line, rec.checksum}
		if cmp.Or(cmp.Compare(here.sequence, limit.sequence), cmp.Compare(here.record, limit.record)) > 0 {
			return last, nil
		}
		last = here
	}
}
