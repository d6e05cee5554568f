package etcd

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store"
	"github.com/tracecheck/tracecheck/trace/internal/store/boltfile"
)

// RecognisesBackup reports whether a file is one that etcdctl snapshot save wrote:
// a bbolt database, whose size is a multiple of 512, followed by its SHA-256.
func RecognisesBackup(size int64, head []byte) bool {
	return size%512 == sha256.Size && boltfile.Recognises(head)
}

// backups returns a member for each backup among the files, other than those that
// etcd itself keeps beside a db.
func (a *appliedStates) backups(settings record.Settings) []store.Member {
	var members []store.Member
	for _, file := range a.files {
		if filepath.Base(filepath.Dir(file.Name)) == "snap" || !isBackup(file) {
			continue
		}
		s := &state{name: "backup " + file.Name, file: file, isBackup: true}
		a.states = append(a.states, s)
		open := func(header record.Settings) store.Decoder { return &stateDecoder{all: a, state: s, header: header} }
		members = append(members, store.Member{Name: file.Name, Files: []string{file.Name}, Settings: settings, Open: open})
	}
	return members
}

func isBackup(file bundle.File) bool {
	if file.Size%512 != sha256.Size {
		return false
	}
	content, err := open(file)
	if err != nil {
		return false
	}
	defer func() { _ = content.Close() }() // it was only read
	head, _ := io.ReadAll(io.LimitReader(content, store.HeadSize))
	return RecognisesBackup(file.Size, head)
}

// verifyBackup checks the digest at the end of a backup.
func verifyBackup(file bundle.File) error {
	content, err := open(file)
	if err != nil {
		return record.ErrorIn(file.Name, err)
	}
	defer func() { _ = content.Close() }() // it was only read
	end := file.Size - sha256.Size
	sum := sha256.New()
	_, copyErr := io.CopyN(sum, content, end)
	stored, readErr := io.ReadAll(content)
	if err := cmp.Or(copyErr, readErr); err != nil {
		return record.ErrorIn(file.Name, err)
	}
	if !bytes.Equal(stored, sum.Sum(nil)) {
		return record.ErrorIn(file.Name, fmt.Errorf("the backup is damaged: it does not match the SHA-256 at offset %d", end))
	}
	return nil
}

// refuseForeignBackups gives an error to each backup that is of another cluster, and closes it.
func refuseForeignBackups(states []*state) {
	members := slices.DeleteFunc(slices.Clone(states), func(s *state) bool { return s.isBackup })
	for _, s := range states {
		if !s.isBackup || s.backend == nil {
			continue
		}
		if reason := s.whyForeign(members); reason != "" {
			s.err = record.ErrorIn(s.file.Name, fmt.Errorf("this backup seems to be of another cluster, since %s; check one cluster at a time", reason))
			s.db.Close()
			s.backend = nil
		}
	}
}

// whyForeign returns why a backup cannot be of the cluster of the members, or "".
// A backup has no cluster ID. The IDs of its members do not settle it either: a
// restore can change them, and clusters that are set up alike have the same.
func (s *state) whyForeign(members []*state) string {
	ids := s.memberIDs()
	isStranger := len(ids) > 0 && len(members) > 0
	for _, m := range members {
		known := []uint64{m.log.member}
		if m.backend != nil {
			known = append(known, m.memberIDs()...)
		}
		isStranger = isStranger && !slices.ContainsFunc(known, func(id uint64) bool { return slices.Contains(ids, id) })
	}
	var compared, differs bool
	for _, m := range members {
		if m.backend == nil {
			continue
		}
		shared, differing := countRevisions(s.backend, m.backend)
		isRestored := m.puts != nil && m.puts.restored
		if shared > 0 && (!isStranger || isRestored || differing == 0) {
			return ""
		}
		compared = true
		differs = differs || differing > 0
	}
	switch {
	case isStranger && compared:
		return "it names none of these members"
	case differs:
		return "it has no write in common with any member"
	}
	return ""
}

// memberIDs returns those of the members that the db knows of, present or removed.
func (b *backend) memberIDs() (ids []uint64) {
	for _, bucket := range []string{"members", "members_removed"} {
		for key := range b.db.All(bucket) {
			if id, err := strconv.ParseUint(string(key), 16, 64); err == nil {
				ids = append(ids, id)
			}
		}
	}
	return ids
}
