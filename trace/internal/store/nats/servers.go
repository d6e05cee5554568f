package nats

import (
	"bytes"
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store"
)

// The folder of each account has these below it.
const (
	groupsFolder  = "_js_"
	streamsFolder = "streams"
)

const whatToGive = "give each server's whole store directory, which NATS calls jetstream, with the folders below it under their own names"

var (
	errEncrypted = errors.New("this NATS JetStream store is encrypted, and encrypted stores are not read")
	errPart      = errors.New("this is only a part of a NATS JetStream store; " + whatToGive)
	errNoGroups  = errors.New("these NATS JetStream streams come with no Raft group; if they are a cluster's, " + whatToGive)
)

// A server is one store directory.
type server struct {
	root     string // the folder of the accounts, which NATS calls jetstream
	name     string
	files    []string
	groups   []*holder
	replicas []*replica
	err      error // why it cannot be read at all
}

// A folder is what a server holds of one Raft group or one stream.
type folder struct {
	path, account, name string
	blocks              []block

	config               bundle.File
	snapshots            []bundle.File
	termFile, commitFile bundle.File
	indexFile, peersFile bundle.File
}

// isInMemory reads the name of a group, such as S-R3M-wz9NaSjv.
func (f *folder) isInMemory() bool { return strings.Contains(f.name, "M-") }

// isOfStream reports whether a group is that of a stream on disk.
func (f *folder) isOfStream() bool { return strings.HasPrefix(f.name, "S-") && !f.isInMemory() }

// hasExactSnapshots reports whether a group's snapshots have the right terms. Older
// servers guess a term if they lack its entry. They keep no commit file, and their
// index, if they have one, gives an earlier version in its second byte.
func (f *folder) hasExactSnapshots() bool {
	const currentIndexVersion = 3
	if f.commitFile.Name != "" {
		return true
	}
	var index bytes.Buffer
	return readFile(&index, f.indexFile) == nil && index.Len() > 1 && index.Bytes()[1] >= currentIndexVersion
}

// A place is where a file is, in a path of the form root/account/kind/name/within.
type place struct {
	folder                            string // the path up to the name
	root, account, kind, name, within string
}

// locate returns the place of a file that may be in the folder of a group or a
// stream, and the zero value for any other.
func locate(file string) place {
	dir, within := filepath.Dir(file), filepath.Base(file)
	if sub := filepath.Base(dir); (sub == "msgs" || sub == "snapshots") && !isKind(filepath.Dir(dir)) {
		dir, within = filepath.Dir(dir), sub+"/"+within
	}
	kind := filepath.Dir(dir)
	if !isKind(kind) {
		return place{}
	}
	account := filepath.Dir(kind)
	return place{dir, filepath.Join(account, ".."), filepath.Base(account), filepath.Base(kind), filepath.Base(dir), within}
}

func isKind(dir string) bool {
	return filepath.Base(dir) == groupsFolder || filepath.Base(dir) == streamsFolder
}

// number returns N if the file is msgs/N with an extension.
func (p place) number(extension string) (uint64, bool) {
	name, inMessages := strings.CutPrefix(p.within, "msgs/")
	digits, hasExtension := strings.CutSuffix(name, extension)
	number, err := strconv.ParseUint(digits, 10, 32)
	return number, inMessages && hasExtension && err == nil
}

// holdsLog reports whether the file is a block of a group or a stream, or a group's
// term. Only its path tells, since a block has no header and may be encrypted.
func (p place) holdsLog() bool {
	_, isBlock := p.number(".blk")
	isBeingDeleted := strings.HasPrefix(p.name, ".") // and renamed, so that its checksums fail
	return !isBeingDeleted && (isBlock || p.kind == groupsFolder && p.within == "tav.idx")
}

// Recognises reports whether a file holds the log of a group or a stream, or has the
// settings of one that was copied without the folders above it.
func Recognises(name string, head []byte) bool {
	return locate(name).holdsLog() || mayBeStray(name) && isSettings(head)
}

func mayBeStray(name string) bool {
	parts := strings.Split(filepath.ToSlash(name), "/")
	return filepath.Base(name) == "meta.inf" && !slices.ContainsFunc(parts[:max(len(parts)-2, 0)], isKind)
}

func isSettings(head []byte) bool { return bytes.HasPrefix(head, []byte(`{"Created":"`)) }

// findStray returns a member that fails, if some folder was given without those above it.
func findStray(files []bundle.File) []store.Member {
	var strays []string
	var data bytes.Buffer
	for _, file := range files {
		if mayBeStray(file.Name) && readFile(&data, file) == nil && isSettings(data.Bytes()) {
			strays = append(strays, file.Name)
		}
	}
	if len(strays) == 0 {
		return nil
	}
	dir := filepath.Dir(strays[0])
	return []store.Member{store.Unreadable(dir, strays, record.ErrorIn(dir, errPart))}
}

// Members returns the servers that have blocks among files.
func Members(files []bundle.File) ([]store.Member, error) {
	servers := sortIntoServers(files)
	if len(servers) == 0 {
		return findStray(files), nil
	}
	if !slices.ContainsFunc(servers, func(s *server) bool { return len(s.groups) > 0 }) {
		return nil, cmp.Or(servers[0].err, record.ErrorIn(servers[0].replicas[0].path, errNoGroups))
	}
	nameServers(servers)
	readable := slices.DeleteFunc(slices.Clone(servers), func(s *server) bool { return s.err != nil })
	matchGroups(readable)
	matchReplicas(readable)
	var members []store.Member
	for _, s := range servers {
		if s.err != nil {
			members = append(members, store.Unreadable(s.root, s.files, s.err))
			continue
		}
		open := func(header record.Settings) store.Decoder { return newDecoder(s, header) }
		members = append(members, store.Member{Name: s.root, Files: s.files, Open: open})
	}
	return append(members, findStray(files)...), nil
}

func sortIntoServers(files []bundle.File) []*server {
	var servers []*server
	byRoot := map[string]*server{}
	folders := map[string]*folder{}
	for _, file := range files {
		p := locate(file.Name)
		if !p.holdsLog() || folders[p.folder] != nil {
			continue
		}
		if byRoot[p.root] == nil {
			byRoot[p.root] = &server{root: p.root}
			servers = append(servers, byRoot[p.root])
		}
		s, f := byRoot[p.root], &folder{path: p.folder, account: p.account, name: p.name}
		folders[f.path] = f
		if p.kind == groupsFolder {
			s.addGroup(f)
		} else {
			s.replicas = append(s.replicas, &replica{folder: f, server: s})
		}
	}
	seen := map[string]bool{}
	for _, file := range files {
		owner := ownerOf(file.Name, folders)
		if owner == nil || seen[file.Name] {
			continue
		}
		seen[file.Name] = true
		s := byRoot[filepath.Join(owner.path, "..", "..", "..")]
		s.files = append(s.files, file.Name)
		s.err = cmp.Or(s.err, owner.take(file))
	}
	for _, f := range folders {
		slices.SortFunc(f.blocks, func(a, b block) int { return cmp.Compare(a.number, b.number) })
	}
	return servers
}

// addGroup refuses groups in several accounts. A server keeps all its groups in one,
// so those are the system accounts of several servers, copied side by side.
func (s *server) addGroup(f *folder) {
	if len(s.groups) > 0 && s.groups[0].account != f.account && s.err == nil {
		s.err = record.ErrorIn(filepath.Join(s.root, f.account), errPart)
	}
	s.groups = append(s.groups, &holder{folder: f, server: s})
}

// ownerOf returns the folder that has a file at any depth, or nil.
func ownerOf(file string, folders map[string]*folder) *folder {
	for dir := filepath.Dir(file); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if folders[dir] != nil {
			return folders[dir]
		}
	}
	return nil
}

// take notes a file of the folder, if it is one that is read.
func (f *folder) take(file bundle.File) error {
	p := locate(file.Name)
	number, isBlock := p.number(".blk")
	_, isKey := p.number(".key")
	switch {
	case p.folder != f.path:
	case isKey || p.within == "meta.key":
		return record.ErrorIn(file.Name, errEncrypted)
	case isBlock:
		f.blocks = append(f.blocks, block{file, number})
	case p.within == "meta.inf":
		f.config = file
	case p.within == "tav.idx":
		f.termFile = file
	case p.within == "msgs/index.db":
		f.indexFile = file
	case p.within == "peers.idx":
		f.peersFile = file
	case p.within == "commit.idx":
		f.commitFile = file
	case strings.HasPrefix(p.within, "snapshots/snap.") && !strings.HasSuffix(p.within, ".tmp"):
		f.snapshots = append(f.snapshots, file)
	}
	return nil
}

// nameServers names each server by the part of its path that the others lack.
func nameServers(servers []*server) {
	paths := make([][]string, len(servers))
	for i, s := range servers {
		root, err := filepath.Abs(s.root)
		if err != nil {
			root = s.root
		}
		paths[i] = strings.Split(strings.TrimSuffix(filepath.ToSlash(root), "/jetstream"), "/")
	}
	dropShared := func() {
		for !slices.ContainsFunc(paths, func(p []string) bool { return len(p) == 1 || p[0] != paths[0][0] }) {
			for i := range paths {
				paths[i] = paths[i][1:]
			}
		}
	}
	for range 2 { // from the start, and then from the end
		dropShared()
		for _, path := range paths {
			slices.Reverse(path)
		}
	}
	for i, s := range servers {
		s.name = strings.Join(paths[i], "/")
	}
}
