package nats

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
)

// NATS changes a group's peers by rules that are not Raft's: a leader may replace
// them all at once, and some changes are in no log. So no entry is given as a change.
// The voters are stated only for the stretch that follows the last change in any
// log, and are unknown before it.
//
// No file says which peer its own server is. A majority needs no names, though: the
// servers that have the group's last set of peers are its members, each counted once,
// and the rest of the set was not given.

// An electorate is the servers that hold one Raft group.
type electorate struct {
	holders  []*holder
	surveyed sync.Once
	voters   []string
}

// A holder is one server's folder of a group.
type holder struct {
	*folder
	server     *server
	electorate *electorate

	// identity is the folder's settings, whose time of creation only its copies share.
	identity   string
	term, last uint64  // how far the server has got
	peers      peerSet // at the end of its log
	since      uint64  // the index from which the log has those peers
	changed    bool    // it had others before

	votersFrom uint64 // the index from which the electorate's voters hold in this log, or 0
}

// matchGroups gives each holder its electorate.
func matchGroups(servers []*server) {
	byName := map[string]*electorate{}
	for _, s := range servers {
		for _, h := range s.groups {
			if byName[h.name] == nil {
				byName[h.name] = &electorate{}
			}
			h.electorate = byName[h.name]
			h.electorate.holders = append(h.electorate.holders, h)
		}
	}
}

// survey works out the voters, and from which index each log has them.
func (e *electorate) survey() {
	for _, h := range e.holders {
		// A log that is known only in part may hide a change, or a later term.
		if h.followPeers() != nil {
			return
		}
	}
	holders := slices.SortedStableFunc(slices.Values(e.holders), func(a, b *holder) int {
		return cmp.Or(cmp.Compare(a.term, b.term), cmp.Compare(a.last, b.last))
	})
	peers := holders[len(holders)-1].peers
	e.voters = nameVoters(holders, peers)
	if e.voters == nil {
		return
	}
	var settled uint64
	for _, h := range holders {
		switch {
		case !h.peers.equals(peers):
			settled = max(settled, h.since+1)
		case h.changed:
			settled = max(settled, h.since)
		}
	}
	for _, h := range holders {
		if h.peers.equals(peers) {
			h.votersFrom = max(h.since, settled)
		}
	}
}

// nameVoters returns a name for each of the peers, or nil if the holders cannot be
// matched with them. Of the copies of one folder, only the first counts.
func nameVoters(holders []*holder, peers peerSet) []string {
	var names, identities []string
	for _, h := range holders {
		isMember := h.peers.equals(peers) || readPeers(h.folder).equals(peers)
		if isMember && !slices.Contains(identities, h.identity) {
			identities = append(identities, h.identity)
			names = append(names, h.server.name)
		}
	}
	if !peers.isComplete() || len(names) > peers.size { // some are joining or were removed
		return nil
	}
	for len(names) < peers.size {
		names = append(names, fmt.Sprintf("(peer %d)", len(names)+1))
	}
	slices.Sort(names)
	return names
}

// followPeers reads the log for its operations on the peers.
func (h *holder) followPeers() error {
	latest, err := readSnapshot(h.folder)
	if err != nil {
		return err
	}
	var settings bytes.Buffer
	if err := readFile(&settings, h.config); err != nil {
		return err
	}
	h.identity = settings.String()
	h.last = latest.index
	var e entry
	s := newScanner(h.folder)
	for {
		m, err := s.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		if m.erased || m.tombstone {
			continue
		}
		if err := e.parse(m.body); err != nil {
			return err
		}
		if m.sequence > latest.index {
			h.reachSnapshot(&latest)
		}
		for _, change := range e.peerChanges {
			h.notePeers(m.sequence, h.peers.after(change))
		}
		h.last = max(h.last, m.sequence)
	}
	h.reachSnapshot(&latest)
	var hasTerm bool
	if h.term, hasTerm = readTerm(h.folder); !hasTerm && h.last > 0 {
		return errors.New("the server's term is not known")
	}
	return nil
}

// reachSnapshot takes the peers of a snapshot, and then empties it.
func (h *holder) reachSnapshot(s *snapshot) {
	if s.index > 0 {
		h.notePeers(s.index, s.peers)
	}
	*s = snapshot{}
}

func (h *holder) notePeers(index uint64, peers peerSet) {
	if !peers.equals(h.peers) {
		h.changed = h.since > 0
		h.peers, h.since = peers, index
	}
}
