package zookeeper

import (
	"fmt"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace/internal/batch"
	"github.com/tracecheck/tracecheck/trace/internal/record"
)

// A server that is restarted in standalone mode stays in its epoch and commits by
// itself, so its log ends like that of a deposed leader. This file tells them apart.
// Such a server takes a snapshot as it starts, goes on in a new log file, and numbers
// its sessions as if it were server 1.

const standaloneID = 1

// A tail is the end of a stretch that one server has and the ensemble does not: a
// later epoch lacks it, or it follows a restart and others have its zxids too.
type tail struct {
	fork origin // the last transaction that the ensemble shares
	last zxid

	// The rest is what its transactions have shown so far.
	first      zxid
	at         record.Position
	hasWrites  bool
	isRestart  bool            // it starts as a standalone server would
	hasNewFile bool            // without one, the server has not restarted within it
	sessions   map[uint64]bool // those that began in it, and have yet to send a request
	hasServed  bool            // some of it was committed
}

// findTails returns the tails of a server, in order.
func (e *ensemble) findTails(s *server) (tails []*tail) {
	for _, stretch := range s.stretches {
		fork, found := e.clashIn(s, stretch)
		if !found && !e.isLoggedElsewhere(s, stretch.last) {
			fork, found = e.droppedAfter(stretch.last)
		}
		if found {
			tails = append(tails, &tail{fork: fork, last: stretch.last, sessions: map[uint64]bool{}})
		}
	}
	return tails
}

// droppedAfter returns the earliest transaction before z that a later epoch follows.
func (e *ensemble) droppedAfter(z zxid) (fork origin, found bool) {
	for epoch, start := range e.origins {
		if epoch > z.epoch() && start.zxid < z && (!found || start.zxid < fork.zxid) {
			fork, found = start, true
		}
	}
	return fork, found
}

// clashIn returns the transaction after which a server restarted, and then logged
// something else than every other server did.
func (e *ensemble) clashIn(s *server, within stretch) (origin, bool) {
	for _, z := range s.restarts() {
		if z+1 < within.first || z >= within.last || z.counter() == 0 {
			continue
		}
		var differs, agrees bool
		for _, other := range e.servers {
			if next := other.samples[z+1]; next != "" && !other.isCopyOf(s) {
				agrees = agrees || next == s.samples[z+1]
				differs = differs || next != s.samples[z+1] && other.samples[z] == s.samples[z]
			}
		}
		if differs && !agrees {
			return origin{z, e.index(s, z)}, true
		}
	}
	return origin{}, false
}

func (e *ensemble) isLoggedElsewhere(s *server, z zxid) bool {
	return slices.ContainsFunc(e.servers, func(other *server) bool { return !other.isCopyOf(s) && other.hasLogged(z) })
}

// restarts returns the zxids at which the server has a snapshot and then a new log
// file. A server that merely takes a snapshot as it runs can leave the same.
func (s *server) restarts() (zxids []zxid) {
	for _, file := range s.logs {
		if first, _ := logZxid(file.Name); first > 0 && s.hasSnapshot(first-1) {
			zxids = append(zxids, first-1)
		}
	}
	return zxids
}

// followTail takes in a transaction that has been appended.
func (d *decoder) followTail(txn transaction) {
	z := txn.zxid()
	if len(d.tails) == 0 || z <= d.tails[0].fork.zxid || z.epoch() != d.tails[0].last.epoch() {
		return
	}
	t := d.tails[0]
	followsSnapshot := d.server.hasSnapshot(z - 1)
	if t.first == 0 {
		t.first = z
		t.at = d.log.at
		t.isRestart = followsSnapshot && d.log.at.Line == 1
	}
	t.hasNewFile = t.hasNewFile || d.log.at.Line == 1
	// A snapshot holds only what is committed, or else all that a server had logged
	// when it restarted. In an ensemble, that would have ended the tail.
	if followsSnapshot && z-1 > t.fork.zxid && z.counter() > 1 {
		t.hasServed = true
	}
	t.noteSession(txn)
	t.hasWrites = t.hasWrites || len(txn.paths()) > 0
	if z == t.last {
		d.tails = d.tails[1:]
		d.endTail(t)
	}
}

// noteSession looks for a client that began a session within the tail and used it. It
// has to wait until the session is committed, which a deposed leader cannot do. Only a
// local session does not, when it is logged because it creates an ephemeral node.
func (t *tail) noteSession(txn transaction) {
	session := txn.session()
	switch {
	case t.hasServed:
	case txn.operation() == opCreateSession:
		t.sessions[session] = true
	case t.sessions[session] && txn.operation() != opCloseSession:
		delete(t.sessions, session)
		t.hasServed = !txn.mayCreateEphemeral() || t.isRestart && session>>56 == standaloneID
	}
}

// mayCreateEphemeral is true for an error too, which does not show what was asked for.
func (t transaction) mayCreateEphemeral() bool {
	switch t.operation() {
	case opCreate, opCreate2:
		body := t.body()
		body.skipNode()
		isEphemeral := body.take(1)
		return isEphemeral == nil || isEphemeral[0] != 0
	case opSetData, opSetACL, opDelete:
		return false
	}
	return true
}

// endTail adds what a tail has shown. Of a standalone server's history and the
// ensemble's, the one that was written to last counts as kept, and the other as lost.
func (d *decoder) endTail(t *tail) {
	span := fmt.Sprintf("from zxid %v to %v", t.first, t.last)
	if t.first == t.last {
		span = fmt.Sprintf("at zxid %v", t.first)
	}
	switch {
	case t.hasServed:
		d.Warn(batch.Notice{Kind: batch.Warning, At: t.at, Text: fmt.Sprintf(
			"this server served clients %s, and no other server given has those transactions; "+
				"it ran in standalone mode, or others lost what they had acknowledged", span)})
		if !t.hasNewFile || !d.ensemble.wroteLast(d.server, t) {
			d.add(record.Commit, d.log.at).Index = d.ensemble.index(d.server, t.last)
			return
		}
		step := d.add(record.Snapshot, t.at)
		step.Index = t.fork.index
		step.Ballot = spec.Nat(t.fork.zxid.epoch())
		step.Raft = &record.RaftDetail{Voters: []string{d.server.name}}
	case t.hasWrites:
		d.Warn(batch.Gap(record.GapUnchecked, t.at, fmt.Sprintf(
			"what was written %s may have been lost: only this server has it, and the others went on without it; "+
				"that is harmless if it was a deposed leader, but not if it ran in standalone mode or another server lost its copy",
			span)))
	}
}

// wroteLast reports whether the server has not returned to the ensemble, and its tail
// ends later than the others' logs. The clocks decide no verdict.
func (e *ensemble) wroteLast(s *server, t *tail) bool {
	if s.lastLogged() != t.last || s.currentEpoch > t.last.epoch() {
		return false
	}
	return !slices.ContainsFunc(e.servers, func(other *server) bool { return !other.isCopyOf(s) && other.lastTime >= s.lastTime })
}
