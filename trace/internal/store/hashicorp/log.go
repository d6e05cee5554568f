package hashicorp

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"

	"github.com/hashicorp/go-msgpack/v2/codec"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/record"
	"github.com/tracecheck/tracecheck/trace/internal/store/boltfile"
)

// The buckets of raft-boltdb, and the key of the term in the second.
const (
	logsBucket   = "logs"
	stableBucket = "conf"
	termKey      = "CurrentTerm"
)

// The types of entry.
const (
	commandEntry = iota
	noopEntry
	addPeerEntry    // before protocol 3; it lists the addresses of all servers
	removePeerEntry // likewise
	barrierEntry
	configurationEntry
)

// An entry is what all versions of raft.Log share. Later ones add Extensions and
// AppendedAt, the latter in either of two encodings. Those are skipped, since an
// older server drops them from its copy of the entry.
type entry struct {
	Index, Term uint64
	Type        uint8
	Data        []byte

	configuration *configuration // nil unless the entry changes it
}

// digest returns 64 bits of the entry's hash, as a JSON string of hexadecimal digits.
func (e *entry) digest() spec.Value {
	sum := sha256.Sum256(e.Data)
	sum[0] ^= e.Type
	return spec.Value(`"` + hex.EncodeToString(sum[:8]) + `"`)
}

// A configuration is the servers of a cluster.
type configuration struct{ Servers []server }

type server struct {
	Suffrage int // 0 for a voter; neither a non-voter nor a staging server counts
	ID       string
}

func (c *configuration) voters() (ids []string) {
	for _, s := range c.Servers {
		if s.Suffrage == 0 {
			ids = append(ids, s.ID)
		}
	}
	return ids
}

var msgpack codec.MsgpackHandle

func unpack[T any](data []byte, into *T) error {
	return codec.NewDecoderBytes(data, &msgpack).Decode(into)
}

// unpackPeers reads the list of addresses that old versions have for a configuration.
func unpackPeers(data []byte, into *configuration) error {
	var addresses []string
	err := unpack(data, &addresses)
	for _, address := range addresses {
		into.Servers = append(into.Servers, server{ID: address})
	}
	return err
}

// A raftDB is an open raft.db.
type raftDB struct {
	*boltfile.DB
	name    string
	term    uint64 // 0 if none was stored
	decoder *codec.Decoder
	data    []byte // is used again for the Data of each entry
}

func openRaftDB(file *boltfile.File) (*raftDB, error) {
	bolt, err := file.Open()
	if err != nil {
		return nil, err
	}
	db := &raftDB{DB: bolt, name: file.Original.Name, decoder: codec.NewDecoderBytes(nil, &msgpack)}
	term := db.Get(stableBucket, []byte(termKey))
	switch {
	case !db.Has(logsBucket) || !db.Has(stableBucket):
		err = record.ErrorIn(db.name, errors.New(`this bbolt database is damaged, or is not raft-boltdb's: it lacks the bucket "logs" or "conf"`))
	case len(term) == 8:
		db.term = binary.BigEndian.Uint64(term)
	case term != nil:
		err = db.Damage(term, "is no term")
	}
	if err != nil {
		db.Close()
		return nil, err
	}
	return db, nil
}

// indexOf returns the index that a key of the log stands for.
func (db *raftDB) indexOf(key []byte) (uint64, error) {
	if len(key) != 8 {
		return 0, db.Damage(key, "is no index")
	}
	return binary.BigEndian.Uint64(key), nil
}

// entryAt returns the entry at an index that the log holds.
func (db *raftDB) entryAt(index uint64) (entry, error) {
	key := binary.BigEndian.AppendUint64(nil, index)
	return db.parse(key, db.Get(logsBucket, key))
}

// parse decodes a value of the log. The errors of msgpack may quote data, and so
// are not passed on. The entry's Data is valid until the next call.
func (db *raftDB) parse(key, value []byte) (entry, error) {
	e := entry{Data: db.data[:0]}
	index, err := db.indexOf(key)
	if err != nil {
		return e, err
	}
	db.decoder.ResetBytes(value)
	if len(value) == 0 || db.decoder.Decode(&e) != nil || e.Index != index || e.Index == 0 || e.Term == 0 {
		return e, db.Damage(value, fmt.Sprintf("is not the entry of index %d in hashicorp/raft's msgpack", index))
	}
	if cap(e.Data) > cap(db.data) {
		db.data = e.Data
	}
	switch e.Type {
	case commandEntry, noopEntry, barrierEntry:
	case addPeerEntry, removePeerEntry:
		e.configuration = &configuration{}
		err = unpackPeers(e.Data, e.configuration)
	case configurationEntry:
		e.configuration = &configuration{}
		err = unpack(e.Data, e.configuration)
	default:
		return e, db.Damage(value, fmt.Sprintf("is an entry of type %d, which hashicorp/raft 1.8 does not have", e.Type))
	}
	if err != nil {
		return e, db.Damage(value, fmt.Sprintf("is a change of servers, at index %d, that cannot be read", index))
	}
	return e, nil
}
