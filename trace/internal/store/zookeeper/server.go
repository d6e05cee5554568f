package zookeeper

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/bundle"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// A server is the files of one member of the ensemble, and what a first pass over
// them has shown.
type server struct {
	folder string
	name   string
	id     string // from myid, or ""

	logs      []bundle.File // in the order of their zxids
	snapshots []snapshot    // likewise
	epochFile *bundle.File  // currentEpoch
	idFile    *bundle.File  // myid
	files     []string      // the names of all that it accounts for

	currentEpoch uint64
	stretches    []stretch
	transactions int
	lastTime     int64               // of the last transaction
	samples      map[zxid]spec.Value // the transactions around any server's restarts
	isDamaged    bool                // the first pass ended in an error, which a decoder will meet too
	configs      []config
	reconfigs    []config
	notices      []batch.Notice

	// origins has the start of each epoch that this server's own files show.
	origins map[uint64]origin
}

type snapshot struct {
	bundle.File
	zxid zxid
}

// A stretch is transactions that follow each other in a log, and in one epoch.
type stretch struct{ first, last zxid }

// survey makes the first pass, and keeps the values of the sampled transactions.
func (s *server) survey(sampled map[zxid]bool) {
	s.samples = map[zxid]spec.Value{}
	if id, ok := s.readNumber(s.idFile); ok {
		s.id = strconv.FormatUint(id, 10)
	}
	s.currentEpoch, _ = s.readNumber(s.epochFile)
	s.readConfigs()

	log := scanner{files: s.logs}
	defer log.close()
	for {
		txn, err := log.next()
		if err != nil {
			s.isDamaged = !errors.Is(err, io.EOF)
			break
		}
		s.transactions++
		z := txn.zxid()
		if len(s.stretches) == 0 || z != s.lastLogged()+1 || z.counter() <= 1 {
			s.stretches = append(s.stretches, stretch{first: z})
		}
		s.stretches[len(s.stretches)-1].last = z
		s.lastTime = txn.time()
		if sampled[z] {
			s.samples[z] = txn.value()
		}
		if txn.operation() == opReconfig {
			body := txn.body()
			body.buffer() // the path
			s.reconfigs = append(s.reconfigs, parseConfig(body.buffer(), z))
		}
	}
	for _, at := range log.cutOff {
		s.noteGap(record.GapLost, at, "the file ends within this transaction, so it may have been cut short")
	}
}

// readNumber reads a file that holds one number. The file may be nil.
func (s *server) readNumber(from *bundle.File) (uint64, bool) {
	if from == nil {
		return 0, false
	}
	var text []byte
	if file, err := openFile(*from); err == nil {
		text, _ = io.ReadAll(io.LimitReader(file, 64)) // what is unread is no number
		_ = file.Close()                               // it was only read
	}
	number, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64)
	if err != nil {
		s.noteGap(record.GapUnread, record.Position{File: from.Name}, "there is no number at offset 0, so this file is left out")
	}
	return number, err == nil
}

// readConfigs reads the lists of servers in the oldest snapshot and the newest. A
// crash can leave a snapshot unfinished, and ZooKeeper then does without it too.
func (s *server) readConfigs() {
	read := func(from snapshot) bool {
		text, err := readConfigNode(from.File)
		if err != nil {
			s.notices = append(s.notices, batch.Notice{
				Kind: batch.Warning, At: record.Position{File: from.Name},
				Text: fmt.Sprintf("this snapshot cannot be read %v", err),
			})
		}
		if len(text) > 0 {
			s.configs = append(s.configs, parseConfig(text, from.zxid))
		}
		return err == nil
	}
	oldest := slices.IndexFunc(s.snapshots, read)
	if newest := len(s.snapshots) - 1; oldest >= 0 && oldest < newest {
		read(s.snapshots[newest])
	}
}

func (s *server) noteGap(kind record.GapKind, at record.Position, text string) {
	s.notices = append(s.notices, batch.Gap(kind, at, text))
}

// isCopyOf reports whether the files of both come from one server.
func (s *server) isCopyOf(other *server) bool { return s == other || s.id != "" && s.id == other.id }

func (s *server) lastLogged() zxid {
	if len(s.stretches) == 0 {
		return 0
	}
	return s.stretches[len(s.stretches)-1].last
}

func (s *server) hasLogged(z zxid) bool {
	return slices.ContainsFunc(s.stretches, func(r stretch) bool { return r.first <= z && z <= r.last })
}

func (s *server) hasSnapshot(at zxid) bool {
	return slices.ContainsFunc(s.snapshots, func(other snapshot) bool { return other.zxid == at })
}

// lastSnapshotUpTo returns the zxid of the last snapshot at or before z, or 0.
func (s *server) lastSnapshotUpTo(z zxid) zxid {
	for _, snapshot := range slices.Backward(s.snapshots) {
		if snapshot.zxid <= z {
			return snapshot.zxid
		}
	}
	return 0
}

// mayLackSnapshot reports whether a snapshot at z may have been purged or left out.
// A purge takes the oldest first.
func (s *server) mayLackSnapshot(z zxid) bool {
	return len(s.snapshots) == 0 || z < s.snapshots[0].zxid
}
