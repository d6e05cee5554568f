package etcd

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"sync"

	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store"
)

// A state is what one member has applied, as its db file or a backup shows it.
type state struct {
	name     string
	file     bundle.File // has no Name if the member came without its db
	log      *wal        // nil for a backup
	isBackup bool

	*backend             // nil if there is none, or it cannot be read
	puts     *loggedPuts // nil if there is no log, or it cannot be read

	compared   bool   // with another db
	comparedAt uint64 // an index that all of them have applied
	difference *difference
	extent     string // of the difference, in whole sentences
	unlogged   uint64 // a revision that the WAL does not account for, where that proves nothing
	gap        string
	err        error
}

// doubt notes a fault that a copy of a healthy member could have too.
func (s *state) doubt(fault string) {
	s.gap = cmp.Or(s.gap, fault+"; a copy of a running member can be torn like this, so stop the member and copy it again")
}

// appliedStates are the states of one cluster. They are compared once, when the
// first of the members' logs has been read to its end.
type appliedStates struct {
	files  []bundle.File
	states []*state
	once   sync.Once
}

// attach makes the log of a member end with what its db shows.
func (a *appliedStates) attach(m store.Member, name string, log *wal) store.Member {
	s := &state{name: name, log: log}
	path := filepath.Join(log.snapFolder(), "db")
	if i := slices.IndexFunc(a.files, func(f bundle.File) bool { return filepath.Clean(f.Name) == path }); i >= 0 {
		s.file = a.files[i]
	}
	a.states = append(a.states, s)
	openLog := m.Open
	m.Open = func(header record.Settings) store.Decoder {
		return &stateDecoder{log: openLog(header), all: a, state: s, header: header, folder: m.Name}
	}
	return m
}

func (a *appliedStates) compare() {
	if !slices.ContainsFunc(a.states, func(s *state) bool { return s.file.Name != "" }) {
		a.noteMissingDBs()
		return
	}
	var reading sync.WaitGroup
	for _, s := range a.states {
		reading.Go(s.read)
	}
	reading.Wait()
	refuseForeignBackups(a.states)
	readable := slices.DeleteFunc(slices.Clone(a.states), func(s *state) bool { return s.backend == nil })
	allowForCompactions(readable)
	if len(readable) > 1 {
		compareStates(readable)
	}
	for _, s := range readable {
		s.conclude(readable)
		s.db.Close()
	}
	if only := a.states[0]; len(a.states) == 1 && only.isBackup && only.err == nil {
		only.err = record.ErrorIn(only.file.Name, errors.New("a backup cannot be checked alone; give the data directories of members too"))
	}
}

// noteMissingDBs notes a gap, when no member has a db, for the first whose snap folder
// was given without one. WALs that are given alone are meant to be checked alone.
func (a *appliedStates) noteMissingDBs() {
	for _, s := range a.states {
		folder := s.log.snapFolder()
		if slices.ContainsFunc(a.files, func(f bundle.File) bool { return filepath.Dir(f.Name) == folder }) {
			s.gap = "no member came with its member/snap/db, so their keys were not compared"
			return
		}
	}
}

// allowForCompactions lets each db lack what any entry compacts, whether or not
// it says that it has applied that entry. A torn copy may have later pages.
func allowForCompactions(states []*state) {
	for _, s := range states {
		for _, other := range states {
			if other.puts != nil && !s.isBackup {
				s.compacted = max(s.compacted, min(other.puts.compacts, s.current))
			}
		}
	}
}

// conclude notes how far s was compared with the states, of which it is one.
func (s *state) conclude(states []*state) {
	s.puts = nil
	s.compared = len(states) > 1
	s.comparedAt = s.applied
	for _, other := range states {
		s.comparedAt = min(s.comparedAt, other.applied)
		if s.current < other.compacted && s.current > 1 {
			s.gap = cmp.Or(s.gap, fmt.Sprintf("the db ends at revision %d and %s has compacted up to %d, so only the writes that both still hold were compared", s.current, other.name, other.compacted))
		}
	}
	if s.skipped > s.compacted+1 {
		s.gap = fmt.Sprintf("the db has lost a write before revision %d, and no other db shows which", s.skipped)
	}
	if s.unlogged != 0 {
		s.doubt(fmt.Sprintf("no entry in the WAL asks for the write that the db holds at revision %d", s.unlogged))
	}
	if s.isBackup && !s.compared {
		s.gap = "no member has a db to compare this backup with"
	}
}

// read opens the db, and compares it with the member's own log.
func (s *state) read() {
	switch {
	case s.file.Name == "":
		s.gap = "this member came without its db, so its keys were not compared with those of the others"
		return
	case s.isBackup:
		s.err = verifyBackup(s.file)
		if s.err == nil {
			s.backend, s.err = openBackend(s.file)
		}
		return
	}
	var err error
	s.backend, err = openBackend(s.file)
	if located, ok := errors.AsType[*record.Error](err); ok {
		s.doubt("its keys were not compared: " + located.Err.Error())
		return
	}
	s.puts, err = readPuts(s.log)
	if err == nil { // or else the decoder reports it
		s.compareWithLog()
	}
}

// A stateDecoder yields the records of a member's log, and then those of its state.
type stateDecoder struct {
	log    store.Decoder // nil for a backup
	folder string
	header record.Settings
	all    *appliedStates
	state  *state

	ended    bool
	warnings []batch.Notice
}

func (d *stateDecoder) Decode(dst []record.Record) ([]record.Record, error) {
	if d.ended {
		return dst, io.EOF
	}
	if d.log == nil {
		dst = append(dst, record.Record{Action: record.Header, Settings: &d.header})
	} else {
		var err error
		dst, err = d.log.Decode(dst)
		d.warnings = append(d.warnings, d.log.TakeWarnings()...)
		if !errors.Is(err, io.EOF) {
			return dst, err
		}
	}
	d.ended = true
	d.all.once.Do(d.all.compare)
	s := d.state
	if s.gap != "" && s.difference == nil {
		notice := batch.Gap(record.GapUnread, record.Position{File: cmp.Or(s.file.Name, d.folder)}, s.gap)
		notice.Before = len(dst)
		d.warnings = append(d.warnings, notice)
	}
	if s.err != nil {
		return dst, s.err
	}
	return append(dst, s.checksums(d.header.ShowKeys)...), io.EOF
}

// checksums returns the records of a state. Members compact at different times,
// so no digest of one db could be compared with another's. Instead one digest
// stands for the state that a member should have, and one that differs states another too.
func (s *state) checksums(showKeys bool) []record.Record {
	if !s.compared && !s.isBackup && s.difference == nil {
		return nil
	}
	agreed := record.Record{Position: record.Position{File: s.file.Name}, Action: record.Checksum, Acceptor: s.name, Index: s.comparedAt, Value: `"agreed"`}
	d := s.difference
	if d == nil {
		return []record.Record{agreed}
	}
	agreed.Index = d.index
	place := fmt.Sprintf("revision %d", d.revision)
	if showKeys {
		place += fmt.Sprintf(" (key %q)", d.key)
	}
	differing := agreed
	differing.Value = digestOf(normalEntry, fmt.Appendf(nil, "%s %d", s.name, d.revision))
	differing.Raft = &record.RaftDetail{Difference: d.before + " " + place + " " + d.after, Extent: s.extent}
	return []record.Record{agreed, differing}
}

func (d *stateDecoder) TakeWarnings() []batch.Notice {
	warnings := d.warnings
	d.warnings = nil
	return warnings
}

func (d *stateDecoder) Close() error {
	if d.log == nil {
		return nil
	}
	return d.log.Close()
}
