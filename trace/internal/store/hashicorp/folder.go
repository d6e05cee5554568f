package hashicorp

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/store/boltfile"
)

// A folder is one copy of a server's files.
type folder struct {
	log       bundle.File
	database  *boltfile.File
	files     []string    // the names of those that it accounts for
	snapshots []*snapshot // by index
	damage    error       // is reported when the server is read, so that the others can be

	id      string // "" if it is not known
	guessed bool

	term, firstIndex, lastIndex uint64
	changes                     []entry // those that have a configuration, without their data
	configurations              []*configuration
}

// readFolder gathers what lies around a raft.db.
func readFolder(log bundle.File, files []bundle.File) *folder {
	f := &folder{log: log, database: &boltfile.File{Original: log}, files: []string{log.Name}}
	dir := filepath.Dir(log.Name)
	if log.OnDisk {
		files = slices.Concat(files, neighboursOnDisk(dir))
	}
	for _, file := range files {
		parent, name := filepath.Dir(file.Name), filepath.Base(file.Name)
		snapshots := filepath.Dir(parent)
		inSnapshot := filepath.Dir(snapshots) == dir && strings.HasSuffix(snapshots, "snapshots")
		isNear := parent == dir || parent == dataDirectory(dir)
		switch {
		case slices.Contains(f.files, file.Name):
			continue
		case inSnapshot && name == "meta.json" && filepath.Ext(parent) != ".tmp":
			f.addSnapshot(file)
		case isNear && name == "node-id":
			id, _ := readSmall(file) // a server without an ID is a gap
			f.id = strings.TrimSpace(string(id))
		case inSnapshot, parent == filepath.Join(dataDirectory(dir), "serf"):
		case isNear && (name == "peers.info" || name == "peers.json"):
		default:
			continue
		}
		f.files = append(f.files, file.Name)
	}
	slices.SortStableFunc(f.snapshots, func(a, b *snapshot) int { return cmp.Compare(a.Index, b.Index) })
	return f
}

// dataDirectory returns the folder above dir if that is called raft, as it is for
// Consul, Nomad and Vault.
func dataDirectory(dir string) string {
	if filepath.Base(dir) == "raft" {
		return filepath.Dir(dir)
	}
	return dir
}

// neighboursOnDisk finds the ID and the snapshots even if only raft.db was given.
func neighboursOnDisk(dir string) (files []bundle.File) {
	paths := []string{filepath.Join(dataDirectory(dir), "node-id"), filepath.Join(dir, "node-id")}
	entries, _ := os.ReadDir(filepath.Join(dir, "snapshots")) // there may be none
	for _, entry := range entries {
		paths = append(paths, filepath.Join(dir, "snapshots", entry.Name(), "meta.json"))
	}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			files = append(files, bundle.FileAt(path))
		}
	}
	return files
}

func (f *folder) addSnapshot(file bundle.File) {
	s, err := readSnapshot(file)
	if err != nil {
		f.damage = err
		return
	}
	f.snapshots = append(f.snapshots, s)
	f.configurations = append(f.configurations, &s.Configuration)
	f.lastIndex = max(f.lastIndex, s.Index)
}

// survey notes how far the log goes, and which servers it names.
func (f *folder) survey() error {
	db, err := openRaftDB(f.database)
	if err != nil {
		return err
	}
	defer db.Close()
	f.term = db.term
	for key, value := range db.All(logsBucket) {
		e, err := db.parse(key, value)
		if err != nil {
			return err
		}
		f.lastIndex = max(f.lastIndex, e.Index)
		f.firstIndex = cmp.Or(f.firstIndex, e.Index)
		if e.configuration != nil {
			e.Data = nil
			f.changes = append(f.changes, e)
			f.configurations = append(f.configurations, e.configuration)
		}
	}
	return nil
}
