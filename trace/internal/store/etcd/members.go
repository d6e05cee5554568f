package etcd

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store"
)

// Recognises reports whether a file is a segment of a WAL: it starts with the
// record of a checksum, and then that of the metadata. A file with a segment's
// name counts whatever it holds, so that damage to its start is reported.
func Recognises(name string, head []byte) bool {
	first, rest, ok := cutFrame(head)
	if ok && first.kind == checksumRecord {
		second, _, ok := cutFrame(rest)
		if ok && second.kind == metadataRecord {
			return true
		}
	}
	return isSegment(name)
}

// Members returns the members that have segments among files, in the order of
// their first ones. Only its name gives a segment a place in a log, so one that
// has been renamed belongs to no member.
func Members(files []bundle.File) ([]store.Member, error) {
	members, damaged, err := openMembers(sortIntoFolders(files))
	if err != nil {
		return nil, err
	}
	var settings record.Settings
	for _, m := range members {
		settings.Bootstrap = max(settings.Bootstrap, m.log.bootstrap)
	}
	names := nameMembers(members)
	states := &appliedStates{files: files}
	var found []store.Member
	for _, m := range members {
		open := func(header record.Settings) store.Decoder {
			d := newDecoder(m.log, names, &header)
			d.member = m.name
			for _, text := range m.warnings {
				d.Warnings = append(d.Warnings, batch.Notice{Kind: batch.Warning, At: record.Position{File: m.folder}, Text: text, Before: 1})
			}
			if m.gap != "" {
				gap := batch.Gap(record.GapUnchecked, record.Position{File: m.folder}, m.gap)
				gap.Before = 1
				d.Warnings = append(d.Warnings, gap)
			}
			return d
		}
		found = append(found, states.attach(store.Member{Name: m.folder, Files: m.files, Settings: settings, Open: open}, m.name, m.log))
	}
	return slices.Concat(found, states.backups(settings), damaged, withoutWAL(files, found, damaged)), nil
}

// A member is a folder of segments, with the files that go with it.
type member struct {
	folder              string
	segments, snapshots []bundle.File
	files               []string // the names of those, and of what etcd leaves beside them

	log      *wal
	name     string // of its node
	warnings []string
	gap      string // why it counts for less than a member, if it does
}

// sortIntoFolders returns a member for each folder of segments.
func sortIntoFolders(files []bundle.File) []*member {
	var members []*member
	byFolder := map[string]*member{}
	for _, file := range files {
		folder := filepath.Dir(file.Name)
		if isSegment(file.Name) && byFolder[folder] == nil {
			m := &member{folder: folder}
			if file.OnDisk {
				m.snapshots = snapshotsOnDisk(filepath.Join(folder, "..", "snap"))
			}
			byFolder[folder] = m
			members = append(members, m)
		}
	}
	for _, file := range files {
		folder, name := filepath.Dir(file.Name), filepath.Base(file.Name)
		extension := filepath.Ext(name)
		beside, above := byFolder[folder], byFolder[filepath.Join(folder, "..", "wal")]
		inSnapFolder := filepath.Base(folder) == "snap" && above != nil
		switch {
		case isSegment(name) && slices.Contains(beside.files, file.Name): // it was given twice
		case isSegment(name):
			beside.segments = append(beside.segments, file)
			beside.files = append(beside.files, file.Name)
		case beside != nil && (extension == ".tmp" || extension == ".broken"):
			beside.files = append(beside.files, file.Name)
		case inSnapFolder && extension == ".snap":
			above.snapshots = append(above.snapshots, file)
			above.files = append(above.files, file.Name)
		case inSnapFolder && (name == "db" || extension == ".db" || extension == ".broken" || strings.Contains(name, "tmp")):
			above.files = append(above.files, file.Name)
		}
	}
	return members
}

// snapshotsOnDisk finds the snapshot files even if only member/wal was given.
func snapshotsOnDisk(folder string) (snapshots []bundle.File) {
	entries, _ := os.ReadDir(folder) // a log can be checked without them
	for _, entry := range entries {
		if entry.Type().IsRegular() {
			snapshots = append(snapshots, bundle.FileAt(filepath.Join(folder, entry.Name())))
		}
	}
	return snapshots
}

// openMembers opens the log in each folder, and joins the copies of one member.
func openMembers(folders []*member) (members []*member, damaged []store.Member, err error) {
	for _, m := range folders {
		m.log, err = openWAL(m.segments, m.snapshots)
		if err != nil {
			damaged = append(damaged, store.Unreadable(m.folder, m.files, err))
			continue
		}
		if len(members) > 0 && m.log.cluster != members[0].log.cluster {
			return nil, nil, record.ErrorIn(m.segments[0].Name, fmt.Errorf(
				"this member is of cluster %x, but %s is of cluster %x; check one cluster at a time",
				m.log.cluster, members[0].folder, members[0].log.cluster))
		}
		members = addCopy(members, m)
	}
	return members, damaged, nil
}

// withoutWAL returns a member that cannot be read for each snap folder whose WAL
// is missing. It returns none if there are enough WALs from elsewhere, as --wal-dir
// leaves them.
func withoutWAL(files []bundle.File, known ...[]store.Member) []store.Member {
	walFolders := map[string]bool{}
	elsewhere := 0
	for _, m := range slices.Concat(known...) {
		for _, name := range m.Files {
			walFolders[filepath.Dir(name)] = true
		}
		if !strings.HasSuffix(m.Name, filepath.Join("member", "wal")) {
			elsewhere++
		}
	}
	byFolder := map[string][]string{}
	for _, file := range files {
		folder := filepath.Dir(file.Name)
		isState := filepath.Base(file.Name) == "db" || filepath.Ext(file.Name) == ".snap"
		if isState && filepath.Base(folder) == "snap" && !walFolders[filepath.Join(folder, "..", "wal")] {
			byFolder[folder] = append(byFolder[folder], file.Name)
		}
	}
	if len(byFolder) <= elsewhere {
		return nil
	}
	var members []store.Member
	for _, folder := range slices.Sorted(maps.Keys(byFolder)) {
		err := errors.New("this member has no WAL; give its member/wal or its separate WAL directory too, or leave the member out")
		members = append(members, store.Unreadable(folder, byFolder[folder], record.ErrorIn(folder, err)))
	}
	return members
}

// nameMembers names each member by its folder and the start of its ID. The
// end that all the folders share, such as var/lib/etcd, is left out. It returns
// the name that stands for each ID.
func nameMembers(members []*member) map[uint64]string {
	folders := make([]string, len(members))
	for i, m := range members {
		folders[i] = dataDirectory(m.folder)
	}
	for len(folders) > 1 && shareLastElement(folders) {
		for i := range folders {
			folders[i] = filepath.Dir(folders[i])
		}
	}
	taken := map[string]bool{}
	for i, m := range members {
		const shortID = 8
		id := strconv.FormatUint(m.log.member, 16)
		name := fmt.Sprintf("%s (%.*s)", filepath.Base(folders[i]), shortID, id)
		if taken[name] {
			name = fmt.Sprintf("%s (%s)", filepath.Base(folders[i]), id)
		}
		if taken[name] || countCopies(members, m) > 1 && countNamesakes(folders, folders[i]) > 1 {
			name = fmt.Sprintf("%s (%.*s)", m.folder, shortID, id)
		}
		taken[name] = true
		m.name = name
	}
	return nameVoters(members)
}

// countNamesakes counts the paths that have the last element of path.
func countNamesakes(paths []string, path string) (count int) {
	for _, other := range paths {
		if filepath.Base(other) == filepath.Base(path) {
			count++
		}
	}
	return count
}

// dataDirectory returns the full path of a folder of segments, less member/wal.
func dataDirectory(folder string) string {
	if full, err := filepath.Abs(folder); err == nil {
		folder = full
	}
	for _, element := range []string{"wal", "member"} {
		if filepath.Base(folder) == element {
			folder = filepath.Dir(folder)
		}
	}
	return folder
}

func shareLastElement(paths []string) bool {
	return !slices.ContainsFunc(paths, func(path string) bool {
		return filepath.Base(path) != filepath.Base(paths[0]) || filepath.Dir(path) == path
	})
}
