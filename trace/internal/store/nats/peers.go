package nats

import (
	"bytes"
	"slices"
)

// idSize is the length of a peer's ID, which is a hash of its server's name.
const idSize = 8

// A peerSet is what a server takes to be the members of a group.
type peerSet struct {
	size int      // of which a majority is a quorum
	ids  []string // sorted; while a group forms, there are fewer than size
}

// The types of the operations that are for Raft and concern its peers.
const (
	setPeers   = 2
	addPeer    = 3
	removePeer = 4
)

// parsePeers reads a peer state: the size, the number of IDs, and the IDs. It
// returns the zero value if data is none.
func parsePeers(data []byte) peerSet {
	const idsStart = 8
	if len(data) < idsStart || uint64(le.Uint32(data[4:]))*idSize > uint64(len(data)-idsStart) {
		return peerSet{}
	}
	p := peerSet{size: int(le.Uint32(data))}
	for id := range slices.Chunk(data[idsStart:][:le.Uint32(data[4:])*idSize], idSize) {
		p.ids = append(p.ids, string(id))
	}
	slices.Sort(p.ids)
	return p
}

// readPeers returns the set that a server last saved for a group.
func readPeers(group *folder) peerSet {
	var data bytes.Buffer
	if readFile(&data, group.peersFile) != nil {
		return peerSet{}
	}
	return parsePeers(data.Bytes())
}

func (p peerSet) isComplete() bool { return p.size > 0 && p.size == len(p.ids) }

func (p peerSet) equals(other peerSet) bool {
	return p.size == other.size && slices.Equal(p.ids, other.ids)
}

// after returns the set that an operation on the peers leaves, given with its type.
func (p peerSet) after(change []byte) peerSet {
	kind, data := change[0], change[1:]
	switch {
	case kind == setPeers:
		return parsePeers(data)
	case p.size == 0:
		return p
	}
	ids := slices.DeleteFunc(slices.Clone(p.ids), func(id string) bool { return id == string(data) })
	if kind == addPeer {
		ids = append(ids, string(data))
		slices.Sort(ids)
	}
	return peerSet{size: len(ids), ids: ids}
}
