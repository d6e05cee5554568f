package hashicorp

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store"
	"github.com/tracecheck/tracecheck/trace/internal/store/boltfile"
)

// Recognises reports whether a file is a raft.db. The start of a bbolt database does
// not say whose it is, so its name has to. A file with exactly that name counts
// whatever it holds, so that damage to its start is reported.
func Recognises(name string, head []byte) bool {
	name = filepath.Base(name)
	return name == "raft.db" || strings.Contains(name, "raft") && boltfile.Recognises(head)
}

// A member is one server.
type member struct {
	name   string
	copies []*folder // the oldest first
}

func (m *member) latest() *folder { return m.copies[len(m.copies)-1] }

// Members returns the servers that have a raft.db among files.
func Members(files []bundle.File) ([]store.Member, error) {
	var folders []*folder
	for _, file := range files {
		isNew := !slices.ContainsFunc(folders, func(f *folder) bool { return f.log.Name == file.Name })
		if isNew && isLog(file) {
			folders = append(folders, readFolder(file, files))
		}
	}
	if needSurvey(folders) {
		for _, f := range folders {
			f.damage = cmp.Or(f.damage, f.survey())
		}
	}
	labels := labelFolders(folders)
	identify(folders, labels)
	markRecoveries(folders)

	members := joinCopies(folders)
	names := nameMembers(members, labels)
	var found []store.Member
	for _, m := range members {
		open := func(header record.Settings) store.Decoder { return &decoder{member: m, names: names, header: header} }
		var parts []string
		for _, f := range m.copies {
			parts = append(parts, f.files...)
		}
		found = append(found, store.Member{Name: m.latest().log.Name, Files: parts, Open: open})
	}
	return found, nil
}

// needSurvey reports whether the logs have to be read an extra time: to find an ID, to
// put two copies in order, or to see if a snapshot that leaves a server out was forced.
func needSurvey(folders []*folder) bool {
	seen := map[string]bool{}
	for _, f := range folders {
		if f.id == "" || seen[f.id] {
			return true
		}
		seen[f.id] = true
		leavesOut := func(s *snapshot) bool {
			return s.ConfigurationIndex == 1 && !slices.Contains(s.Configuration.voters(), f.id)
		}
		if slices.ContainsFunc(folders, func(other *folder) bool { return slices.ContainsFunc(other.snapshots, leavesOut) }) {
			return true
		}
	}
	return false
}

func isLog(file bundle.File) bool {
	var head []byte
	if strings.Contains(filepath.Base(file.Name), "raft") {
		head, _ = readSmall(file) // its name may be enough
	}
	return Recognises(file.Name, head)
}

// labelFolders returns for each folder the last part of its path that is not the
// same in all.
func labelFolders(folders []*folder) map[*folder]string {
	paths := make([]string, len(folders))
	for i, f := range folders {
		paths[i] = f.log.Name
		if full, err := filepath.Abs(f.log.Name); err == nil {
			paths[i] = full
		}
		if filepath.Base(paths[i]) == "raft.db" {
			paths[i] = dataDirectory(filepath.Dir(paths[i]))
		}
	}
	differs := func(path string) bool {
		return filepath.Base(path) != filepath.Base(paths[0]) || filepath.Dir(path) == path
	}
	for len(paths) > 1 && !slices.ContainsFunc(paths, differs) {
		for i := range paths {
			paths[i] = filepath.Dir(paths[i])
		}
	}
	labels := map[*folder]string{}
	for i, f := range folders {
		labels[f] = filepath.Base(paths[i])
	}
	return labels
}

// identify finds the IDs that no file node-id gives. A folder may be named for its
// server. Failing that, if as many folders are left as IDs, and those IDs vote in
// the same configurations, then it makes no difference which is which.
func identify(folders []*folder, labels map[*folder]string) {
	var configurations []*configuration
	unclaimed := map[string]bool{}
	for _, f := range folders {
		configurations = append(configurations, f.configurations...)
	}
	for _, c := range configurations {
		for _, s := range c.Servers {
			unclaimed[s.ID] = true
		}
	}
	var unknown []*folder
	for _, f := range folders {
		if f.id == "" && unclaimed[labels[f]] {
			f.id = labels[f]
		}
		if f.id == "" {
			unknown = append(unknown, f)
		}
	}
	for _, f := range folders {
		delete(unclaimed, f.id)
	}
	tellsApart := func(c *configuration) bool {
		voters := slices.DeleteFunc(c.voters(), func(id string) bool { return !unclaimed[id] })
		return len(voters) != 0 && len(voters) != len(unclaimed)
	}
	if len(unknown) != len(unclaimed) || slices.ContainsFunc(configurations, tellsApart) {
		return
	}
	for i, id := range slices.Sorted(maps.Keys(unclaimed)) {
		unknown[i].id, unknown[i].guessed = id, true
	}
}

// joinCopies makes one member of the folders that have one ID, so that no server
// counts twice.
func joinCopies(folders []*folder) (members []*member) {
	for _, f := range folders {
		same := slices.IndexFunc(members, func(m *member) bool { return f.id != "" && m.copies[0].id == f.id })
		if same < 0 {
			members = append(members, &member{copies: []*folder{f}})
			continue
		}
		m := members[same]
		m.copies = append(m.copies, f)
		slices.SortStableFunc(m.copies, func(a, b *folder) int {
			return cmp.Or(cmp.Compare(a.term, b.term), cmp.Compare(a.lastIndex, b.lastIndex))
		})
	}
	return members
}

// nameMembers names each member by its folder and the start of its ID, and returns
// the names by ID.
func nameMembers(members []*member, labels map[*folder]string) map[string]string {
	names := map[string]string{}
	taken := map[string]bool{}
	for _, m := range members {
		f := m.latest()
		m.name = labels[f]
		if f.id != "" && f.id != m.name && !f.guessed {
			m.name = fmt.Sprintf("%s (%.8s)", m.name, f.id)
		}
		if taken[m.name] {
			m.name = f.log.Name
		}
		taken[m.name] = true
		names[f.id] = m.name
	}
	return names
}
