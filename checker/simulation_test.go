package checker_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/tracecheck/tracecheck/spec"
	"github.com/tracecheck/tracecheck/trace"
)

// A bug is a fault put into the simulation.
type bug int

const (
	noBug bug = iota
	ignoresVotes
	smallQuorum
	acceptsBelowPromise
	amnesia
	bugCount
)

// A simulation is Multi-Paxos over a network that loses, repeats and reorders
// messages, with leaders that keep taking over.
type simulation struct {
	rng     *rand.Rand
	bug     bug
	names   []string
	nodes   []acceptorNode
	network []func()
	ballots uint64
	log     []trace.Record
	voters  map[slotVote]map[int]bool
	chosen  map[int]map[spec.Value]bool
}

type acceptorNode struct {
	promised uint64
	accepted map[int]slotVote
}

type slotVote struct {
	slot   int
	ballot uint64
	value  spec.Value
}

const slots = 6

func simulate(seed uint64, b bug, steps int) *simulation {
	s := &simulation{rng: rand.New(rand.NewPCG(seed, 2)), bug: b, voters: map[slotVote]map[int]bool{}, chosen: map[int]map[spec.Value]bool{}}
	s.names = []string{"a", "b", "c", "d", "e"}[:pick(s.rng, 3, 3, 5)]
	for range s.names {
		s.nodes = append(s.nodes, acceptorNode{accepted: map[int]slotVote{}})
	}
	for len(s.log) < steps {
		if len(s.network) == 0 || s.rng.IntN(40) == 0 {
			s.lead(s.rng.IntN(len(s.names)))
		}
		i := s.rng.IntN(len(s.network))
		deliver := s.network[i]
		if s.rng.IntN(8) > 0 { // otherwise it will come again
			s.network = slices.Delete(s.network, i, i+1)
		}
		if s.rng.IntN(6) > 0 { // otherwise it is lost
			deliver()
		}
		if b == amnesia && s.rng.IntN(15) == 0 {
			s.nodes[s.rng.IntN(len(s.nodes))] = acceptorNode{accepted: map[int]slotVote{}}
		}
	}
	return s
}

func (s *simulation) send(deliver func()) { s.network = append(s.network, deliver) }

func (s *simulation) record(a int, rec trace.Record) {
	rec.Acceptor = s.names[a]
	rec.Time = time.Unix(1_800_000_000, 0).Add(time.Duration(len(s.log)) * time.Millisecond)
	s.log = append(s.log, rec)
}

func (s *simulation) majority() int { return len(s.names)/2 + 1 }

func (s *simulation) lead(leader int) {
	s.ballots++
	ballot, promised, highest, needed := s.ballots, map[int]bool{}, map[int]slotVote{}, s.majority()
	if s.bug == smallQuorum {
		needed--
	}
	onPromise := func(a int, votes []slotVote) {
		if promised[a] || len(promised) == needed {
			return
		}
		for _, v := range votes {
			if v.ballot > highest[v.slot].ballot && s.bug != ignoresVotes {
				highest[v.slot] = v
			}
		}
		promised[a] = true
		for slot := 0; slot < slots && len(promised) == needed; slot++ {
			v := slotVote{slot, ballot, highest[slot].value}
			if v.value == "" {
				v.value = spec.Value(fmt.Sprint(100*ballot + uint64(slot)))
			}
			s.propose(leader, v)
		}
	}
	for a := range s.nodes {
		s.send(func() {
			if node := &s.nodes[a]; ballot >= node.promised {
				node.promised = ballot
				s.record(a, trace.Record{Action: trace.IncreaseMaxBal, Ballot: spec.Nat(ballot)})
				var votes []slotVote
				for slot := range slots {
					votes = append(votes, node.accepted[slot])
				}
				s.send(func() { onPromise(a, votes) })
			}
		})
	}
}

func (s *simulation) propose(leader int, v slotVote) {
	acknowledged, instance := map[int]bool{}, fmt.Sprint(v.slot)
	for a := range s.nodes {
		s.send(func() {
			node := &s.nodes[a]
			if v.ballot < node.promised && s.bug != acceptsBelowPromise && node.accepted[v.slot] != v {
				return
			}
			node.promised = max(node.promised, v.ballot)
			node.accepted[v.slot] = v
			s.record(a, trace.Record{Action: trace.VoteFor, Instance: instance, Ballot: spec.Nat(v.ballot), Value: v.value})
			s.count(a, v)
			s.send(func() {
				acknowledged[a] = true
				if len(acknowledged) == s.majority() {
					s.record(leader, trace.Record{Action: trace.Learn, Instance: instance, Value: v.value})
				}
			})
		})
	}
}

func (s *simulation) count(a int, v slotVote) {
	if s.voters[v] == nil {
		s.voters[v] = map[int]bool{}
	}
	s.voters[v][a] = true
	if len(s.voters[v]) >= s.majority() {
		if s.chosen[v.slot] == nil {
			s.chosen[v.slot] = map[spec.Value]bool{}
		}
		s.chosen[v.slot][v.value] = true
	}
}

func (s *simulation) choseTwice() bool {
	for _, values := range s.chosen {
		if len(values) > 1 {
			return true
		}
	}
	return false
}

// byNode returns a log for each node that has steps, with its clock off by up to skew.
func byNode(rng *rand.Rand, records []trace.Record, skew time.Duration) (logs []string) {
	for _, name := range []string{"a", "b", "c", "d", "e"} {
		own := slices.DeleteFunc(slices.Clone(records), func(rec trace.Record) bool { return rec.Acceptor != name })
		offset := time.Duration(rng.Int64N(int64(skew) + 1))
		for i := range own {
			own[i].Time = own[i].Time.Add(offset)
		}
		if len(own) > 0 {
			logs = append(logs, ndjson(trace.Settings{}, own))
		}
	}
	return logs
}
