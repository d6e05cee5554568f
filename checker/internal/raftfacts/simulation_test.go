package raftfacts_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// A bug is a way in which the simulated nodes depart from Raft.
type bug int

const (
	noBug bug = iota
	overlapsChanges
	countsLearners
	countsOneHalf
	forgetsVotes
	electsStaleLogs
	skipsJointStep
	bugCount
)

type entry struct {
	term   uint64
	value  string
	voters voters
}

// A server is one node of Raft, as in Ongaro's thesis. Places in its log are counts of entries.
type server struct {
	name      string
	term      uint64
	vote      string
	log       []entry
	committed int

	// What has been logged as stored. Only a leader's log is ever ahead of that.
	stored, storedCommit int
	storedTerm           uint64
	storedVote           string

	granted map[string]bool // nil unless it is a candidate
	matched map[string]int  // nil unless it is a leader
}

type message struct {
	handle          func(to *server, m message)
	from, to        *server
	term            uint64
	log             []entry // the sender's, up to the last entry that the message is about
	start, commitTo int
}

// A simulation is a cluster on a network that delays, drops and repeats messages.
type simulation struct {
	run
	rng         *rand.Rand
	bug         bug
	firstIndex  uint64
	statesVotes bool
	logsLeads   bool
	servers     []*server
	network     []message
}

func simulate(seed uint64, b bug, firstIndex uint64) run {
	rng := rand.New(rand.NewPCG(seed, 13))
	s := &simulation{rng: rng, bug: b, firstIndex: firstIndex, statesVotes: rng.IntN(4) > 0, logsLeads: rng.IntN(2) == 0}
	s.onApply = rng.IntN(2) == 0
	for _, name := range allNodes {
		s.servers = append(s.servers, &server{name: name})
	}
	s.campaign(s.servers[0])
	for range 100 + rng.IntN(600) {
		s.step()
	}
	return s.run
}

func (s *simulation) step() {
	n := s.servers[s.rng.IntN(len(s.servers))]
	switch roll := s.rng.IntN(100); {
	case roll < 55 && len(s.network) > 0:
		s.deliver()
	case roll == 55:
		s.crash(n)
	case roll == 56 && min(n.committed, n.stored) > 0:
		s.logSnapshot(n, 1+s.rng.IntN(min(n.committed, n.stored)))
	case roll == 57 || roll < 5:
		s.campaign(n)
	case n.matched == nil:
	case roll%4 == 0:
		s.propose(n, s.nextVoters(n))
	case roll%4 == 1:
		s.save(n)
		s.advanceCommit(n)
	default:
		s.replicate(n)
	}
}

func (s *simulation) deliver() {
	place := s.rng.IntN(len(s.network))
	m := s.network[place]
	fate := s.rng.IntN(20)
	if fate != 0 {
		s.network = slices.Delete(s.network, place, place+1)
	}
	n := m.to
	if fate == 1 || m.term < n.term {
		return
	}
	if m.term > n.term {
		s.save(n)
		s.enter(n, m.term, "")
	}
	m.handle(n, m)
	if n.matched == nil {
		s.save(n)
	}
}

func (s *simulation) enter(n *server, term uint64, vote string) {
	n.term = term
	n.vote = vote
	n.granted = nil
	n.matched = nil
}

func (s *simulation) send(from, to *server, m message) {
	if from != to {
		m.from, m.to, m.term = from, to, from.term
		m.log = slices.Clone(m.log)
		s.network = append(s.network, m)
	}
}

func (s *simulation) indexOf(count int) uint64 { return s.firstIndex + uint64(count) - 1 }

func (s *simulation) saveEntries(n *server, count int) {
	for ; n.stored < count; n.stored++ {
		e := n.log[n.stored]
		s.records = append(s.records, record{node: n.name, action: "Append", index: s.indexOf(n.stored + 1), term: e.term, value: e.value, voters: e.voters})
	}
}

func (s *simulation) saveCommit(n *server) {
	if n.committed > n.storedCommit {
		s.records = append(s.records, record{node: n.name, action: "Commit", index: s.indexOf(n.committed)})
		n.storedCommit = n.committed
	}
}

// save is one write: the entries, the term and vote, and the commit.
func (s *simulation) save(n *server) {
	s.saveEntries(n, len(n.log))
	if n.term != n.storedTerm || n.vote != n.storedVote || n.term > 0 && s.rng.IntN(20) == 0 {
		rec := record{node: n.name, action: "Term", term: n.term}
		if s.statesVotes {
			rec.vote = max(n.vote, nobody)
		}
		s.records = append(s.records, rec)
		n.storedTerm, n.storedVote = n.term, n.vote
	}
	s.saveCommit(n)
}

func (s *simulation) logSnapshot(n *server, count int) {
	v, _ := lastChange(n.log[:count])
	s.records = append(s.records, record{node: n.name, action: "Snapshot", index: s.indexOf(count), term: n.log[count-1].term, voters: v})
}

func (s *simulation) crash(n *server) {
	s.enter(n, n.storedTerm, n.storedVote)
	n.log = n.log[:n.stored]
	n.committed = min(n.committed, n.stored)
}

// lastChange returns the voters at the end of a log, and the count of entries up to their change.
func lastChange(log []entry) (voters, int) {
	for place, e := range slices.Backward(log) {
		if e.voters.known() {
			return e.voters, place + 1
		}
	}
	return firstVoters, 0
}

func (s *simulation) hasQuorum(n *server, in func(string) bool) bool {
	log := n.log
	if s.onApply {
		log = log[:n.committed]
	}
	v, _ := lastChange(log)
	switch s.bug {
	case countsOneHalf:
		v.outgoing = nil
	case countsLearners:
		others := slices.DeleteFunc(slices.Clone(allNodes), in)
		return len(allNodes)-len(others) > len(v.incoming)/2
	}
	return v.hasQuorum(in)
}

func (s *simulation) campaign(n *server) {
	s.save(n)
	s.enter(n, n.term+1, n.name)
	s.save(n)
	n.granted = map[string]bool{}
	for _, to := range s.servers {
		s.send(n, to, message{handle: s.onRequestVote, log: n.log})
	}
	s.onVote(n, message{from: n})
}

func lastTerm(log []entry) uint64 {
	if len(log) == 0 {
		return 0
	}
	return log[len(log)-1].term
}

func (s *simulation) onRequestVote(n *server, m message) {
	isFree := n.vote == "" || n.vote == m.from.name || s.bug == forgetsVotes
	isUpToDate := lastTerm(m.log) > lastTerm(n.log) || lastTerm(m.log) == lastTerm(n.log) && len(m.log) >= len(n.log)
	if isFree && (isUpToDate || s.bug == electsStaleLogs) {
		n.vote = m.from.name
		s.send(n, m.from, message{handle: s.onVote})
	}
}

func (s *simulation) onVote(n *server, m message) {
	if n.granted == nil {
		return
	}
	n.granted[m.from.name] = true
	if !s.hasQuorum(n, func(name string) bool { return n.granted[name] }) {
		return
	}
	n.granted = nil
	n.matched = map[string]int{}
	if s.logsLeads {
		s.records = append(s.records, record{node: n.name, action: "Lead", term: n.term})
	}
	s.propose(n, voters{})
}

// nextVoters returns a change that the leader may propose, or none.
func (s *simulation) nextVoters(n *server) voters {
	now, count := lastChange(n.log)
	isSettled := count <= n.committed && lastTerm(n.log[:n.committed]) == n.term
	if !isSettled && s.bug != overlapsChanges || s.rng.IntN(4) == 0 {
		return voters{}
	}
	if now.outgoing != nil {
		return voters{incoming: now.incoming}
	}
	switch {
	case s.bug == skipsJointStep:
		return voters{incoming: someNodes(s.rng)}
	case s.rng.IntN(2) == 0:
		return voters{incoming: someNodes(s.rng), outgoing: now.incoming}
	}
	changed := allNodes[s.rng.IntN(len(allNodes))]
	var next voters
	for _, name := range allNodes {
		if slices.Contains(now.incoming, name) != (name == changed) {
			next.incoming = append(next.incoming, name)
		}
	}
	return next
}

func someNodes(rng *rand.Rand) []string {
	var names []string
	for _, place := range rng.Perm(len(allNodes))[:1+rng.IntN(len(allNodes))] {
		names = append(names, allNodes[place])
	}
	slices.Sort(names)
	return names
}

// propose sends an entry before the leader has stored it, unless it is a change.
func (s *simulation) propose(n *server, change voters) {
	n.log = append(n.log, entry{term: n.term, value: fmt.Sprint("v", s.rng.IntN(1000)), voters: change})
	if change.known() {
		s.save(n)
	}
	s.replicate(n)
}

func (s *simulation) replicate(n *server) {
	for _, to := range s.servers {
		start := min(n.matched[to.name], len(n.log))
		end := len(n.log) - s.rng.IntN(2)*s.rng.IntN(len(n.log)-start+1)
		switch roll := s.rng.IntN(12); {
		case roll < 4:
		case roll == 4 && n.committed > start:
			s.send(n, to, message{handle: s.onSnapshot, log: n.log[:n.committed]})
		default:
			s.send(n, to, message{handle: s.onAppend, log: n.log[:end], start: start, commitTo: min(n.committed, end)})
		}
	}
}

// holds reports whether a server has the last entry of a log.
func (n *server) holds(log []entry) bool {
	return len(log) <= len(n.log) && lastTerm(n.log[:len(log)]) == lastTerm(log)
}

func (s *simulation) onAppend(n *server, m message) {
	s.enter(n, n.term, n.vote)
	if !n.holds(m.log[:m.start]) {
		return
	}
	same := m.start
	for same < len(m.log) && n.holds(m.log[:same+1]) {
		same++
	}
	if same < len(m.log) {
		n.log = append(n.log[:same], m.log[same:]...)
		n.stored = min(n.stored, same)
		n.committed = min(n.committed, same)
		// A node that kept a change and lost the commit before it could fall two changes behind.
		_, change := lastChange(m.log)
		if s.rng.IntN(12) == 0 && (!s.onApply || change <= same) {
			s.saveEntries(n, same+1+s.rng.IntN(len(m.log)-same))
			s.crash(n)
			return
		}
	}
	n.committed = max(n.committed, m.commitTo)
	s.send(n, m.from, message{handle: s.onAcknowledgement, start: len(m.log)})
}

func (s *simulation) onSnapshot(n *server, m message) {
	s.enter(n, n.term, n.vote)
	if len(m.log) <= n.committed {
		return
	}
	if !n.holds(m.log) {
		n.log = slices.Clone(m.log)
		n.stored = len(n.log)
		s.logSnapshot(n, n.stored)
	}
	n.committed = len(m.log)
	s.send(n, m.from, message{handle: s.onAcknowledgement, start: len(m.log)})
}

func (s *simulation) onAcknowledgement(n *server, m message) {
	if n.matched != nil {
		n.matched[m.from.name] = max(n.matched[m.from.name], m.start)
		s.advanceCommit(n)
	}
}

func (s *simulation) advanceCommit(n *server) {
	n.matched[n.name] = n.stored
	for count := len(n.log); count > n.committed && n.log[count-1].term == n.term; count-- {
		if s.hasQuorum(n, func(name string) bool { return n.matched[name] >= count }) {
			n.committed = count
			s.saveCommit(n)
		}
	}
}
