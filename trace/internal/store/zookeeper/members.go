package zookeeper

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"sync"

	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store"
)

// Recognises reports whether a file is a transaction log. In version-2, a file with
// one of ZooKeeper's names counts whatever it holds, so that damage is reported,
// unless it is a log that was printed as text.
func Recognises(name string, head []byte) bool {
	if bytes.HasPrefix(head, []byte(logMagic+"\x00")) {
		return true
	}
	_, isLog := logZxid(name)
	_, isSnapshot := snapshotZxid(name)
	hasName := isLog || isSnapshot || isEpochFile(name)
	return hasName && filepath.Base(filepath.Dir(name)) == versionFolder && !bytes.HasPrefix(head, []byte("ZooKeeper "))
}

// Members returns the servers that have files among these, if any has a log. It
// reads all their logs once.
func Members(files []bundle.File) ([]store.Member, error) {
	servers := sortIntoServers(files)
	if !slices.ContainsFunc(servers, func(s *server) bool { return len(s.logs) > 0 }) {
		return nil, nil
	}
	sampled := map[zxid]bool{}
	for _, s := range servers {
		for _, z := range s.restarts() {
			sampled[z] = true
			sampled[z+1] = true
		}
	}
	var surveys sync.WaitGroup
	for _, s := range servers {
		surveys.Go(func() { s.survey(sampled) })
	}
	surveys.Wait()

	e := &ensemble{servers: servers, origins: map[uint64]origin{}, membership: findMembership(servers)}
	e.nameServers()
	e.placeEpochs()
	e.noteUnknownVoters()

	var members []store.Member
	for _, s := range servers {
		if s.transactions == 0 && !s.isDamaged {
			s.noteGap(record.GapUnread, record.Position{File: s.folder},
				"this server has no transactions, so it was not compared; if it has a dataLogDir, give that too")
		}
		members = append(members, store.Member{
			Name:     s.folder,
			Files:    s.files,
			Settings: record.Settings{Acceptors: e.namesOf(e.votersAt(0))},
			Open: func(header record.Settings) store.Decoder {
				return &decoder{
					ensemble: e, server: s, log: scanner{files: s.logs},
					header: &header, showsKeys: header.ShowKeys, tails: e.findTails(s),
				}
			},
		})
	}
	return members, nil
}

// nameServers names each server by its folder and its ID. Of two copies of one
// server only one is a voter: the later if it goes on from the other, or else the one
// from before an election, which may have cut its log.
func (e *ensemble) nameServers() {
	for i, folder := range shortFolders(e.servers) {
		s := e.servers[i]
		s.name = folder
		if s.id != "" {
			s.name = fmt.Sprintf("%s (%s)", folder, s.id)
		}
	}
	e.names = map[string]string{}
	byAge := slices.SortedStableFunc(slices.Values(e.servers), func(a, b *server) int {
		return cmp.Or(cmp.Compare(a.lastLogged().epoch(), b.lastLogged().epoch()), cmp.Compare(b.lastLogged(), a.lastLogged()))
	})
	voters := map[string]*server{}
	for _, s := range byAge {
		if other := voters[s.id]; other == nil || s.lastLogged() > other.lastLogged() && s.hasLogged(other.lastLogged()) {
			voters[s.id] = s
		}
	}
	var nameless []*server
	for _, s := range byAge {
		switch voter := voters[s.id]; {
		case s.id == "":
			nameless = append(nameless, s)
		case voter == s:
			e.names[s.id] = s.name
		default:
			s.noteGap(record.GapUnchecked, record.Position{File: s.folder}, fmt.Sprintf(
				"this is the same server as %s; it is compared, but counts towards no quorum", voter.name))
		}
	}

	// If every server is a voter and all were given, it does not matter which is which.
	free := slices.DeleteFunc(slices.Clone(e.first.voters), func(id string) bool { return e.names[id] != "" })
	areTheVoters := len(free) == len(nameless) && !e.first.hasObservers && len(e.changes) == 0
	for i, s := range nameless {
		if areTheVoters {
			e.names[free[i]] = s.name
		} else if e.first.voters != nil {
			s.noteGap(record.GapUnchecked, record.Position{File: s.folder}, "this server has no myid file, so it counts towards no quorum")
		}
	}
}

// shortFolders returns the shortest part of each server's path that tells it from the
// others, leaving out an end that they share, such as data/version-2.
func shortFolders(servers []*server) []string {
	var paths, names []string
	for _, s := range servers {
		path, err := filepath.Abs(s.folder)
		if err != nil {
			path = s.folder
		}
		if filepath.Base(path) == versionFolder {
			path = filepath.Dir(path)
		}
		paths = append(paths, path)
	}
	endsOtherwise := func(path string) bool {
		return filepath.Base(path) != filepath.Base(paths[0]) || filepath.Dir(path) == path
	}
	for len(paths) > 1 && !slices.ContainsFunc(paths, endsOtherwise) {
		for i := range paths {
			paths[i] = filepath.Dir(paths[i])
		}
	}
	for i, path := range paths {
		name := filepath.Base(path)
		if slices.Contains(names, name) {
			name = servers[i].folder
		}
		names = append(names, name)
	}
	return names
}

func (e *ensemble) namesOf(ids []string) []string {
	var names []string
	for _, id := range ids {
		names = append(names, cmp.Or(e.names[id], "server."+id))
	}
	return names
}

// noteUnknownVoters notes where no quorum can be counted.
func (e *ensemble) noteUnknownVoters() {
	first := e.servers[0]
	at := record.Position{File: first.folder}
	if e.first.voters == nil {
		first.noteGap(record.GapUnchecked, at, "no snapshot lists the ensemble's voters, so a transaction that a quorum stored may be lost unseen")
		return
	}
	for _, z := range slices.Sorted(maps.Keys(e.changes)) {
		if e.changes[z] == nil && z > e.first.version {
			first.noteGap(record.GapUnchecked, at, fmt.Sprintf(
				"the voters changed without a reconfig, or several at once, so no quorum is counted from zxid %v", z))
			return
		}
	}
}
