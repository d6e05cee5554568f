package spec

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Quorums describes the constant Quorum: the listed Sets if there are any,
// otherwise all sets of Size acceptors. The zero Quorums is the majorities.
type Quorums struct {
	Size int
	Sets [][]string
}

// Threshold returns how many of n acceptors make a quorum, when q lists none.
func (q Quorums) Threshold(n int) int {
	if q.Size > 0 {
		return q.Size
	}
	return n/2 + 1
}

// Enumerate lists the quorums of the acceptors. Unless q is a list, there are
// exponentially many.
func (q Quorums) Enumerate(acceptors []string) [][]string {
	if len(q.Sets) > 0 {
		return q.Sets
	}
	return subsets(acceptors, q.Threshold(len(acceptors)))
}

func subsets(set []string, size int) [][]string {
	if size == 0 {
		return [][]string{nil}
	}
	var all [][]string
	for i, first := range set {
		for _, rest := range subsets(set[i+1:], size-1) {
			all = append(all, append([]string{first}, rest...))
		}
	}
	return all
}

// String returns q as it is written on a command line: majority, 3 or a+b,a+c.
func (q Quorums) String() string {
	if len(q.Sets) == 0 {
		if q.Size == 0 {
			return "majority"
		}
		return strconv.Itoa(q.Size)
	}
	sets := make([]string, len(q.Sets))
	for i, set := range q.Sets {
		sets[i] = strings.Join(set, "+")
	}
	return strings.Join(sets, ",")
}

// QA checks the quorum assumption, in its Flexible Paxos form, and returns a
// counterexample if it is false. It enumerates no majorities.
//
//	QA ≜ ∧ ∀ Q ∈ Quorum : Q ⊆ Acceptor
//	     ∧ ∀ Q1, Q2 ∈ Quorum : Q1 ∩ Q2 ≠ {}
func QA(acceptors []string, phase1, phase2 Quorums) error {
	for _, q := range []Quorums{phase1, phase2} {
		if err := q.within(acceptors); err != nil {
			return err
		}
	}
	if len(phase1.Sets) == 0 && len(phase2.Sets) > 0 {
		phase1, phase2 = phase2, phase1
	}
	candidates := phase1.Sets
	if len(candidates) == 0 { // all sets of one size are alike, so try one
		candidates = [][]string{acceptors[:phase1.Threshold(len(acceptors))]}
	}
	for _, q1 := range candidates {
		if q2, found := phase2.avoiding(q1, acceptors); found {
			return fmt.Errorf("the quorums {%s} and {%s} have no acceptor in common, so two values could be chosen; "+
				"every phase 1 quorum must meet every phase 2 quorum", strings.Join(q1, ", "), strings.Join(q2, ", "))
		}
	}
	return nil
}

func (q Quorums) within(acceptors []string) error {
	if len(q.Sets) == 0 && (q.Size < 0 || q.Threshold(len(acceptors)) > len(acceptors)) {
		return fmt.Errorf("a quorum of %s cannot be formed from %d acceptors", q, len(acceptors))
	}
	for _, set := range q.Sets {
		for _, a := range set {
			if !slices.Contains(acceptors, a) {
				return fmt.Errorf("the quorum {%s} names %s, which is not among the acceptors %s",
					strings.Join(set, ", "), a, strings.Join(acceptors, ", "))
			}
		}
	}
	return nil
}

// avoiding finds a quorum that shares no acceptor with set.
func (q Quorums) avoiding(set, acceptors []string) (quorum []string, found bool) {
	outside := func(a string) bool { return !slices.Contains(set, a) }
	if len(q.Sets) > 0 {
		if apart := filter(q.Sets, func(s []string) bool { return forAll(s, outside) }); len(apart) > 0 {
			return apart[0], true
		}
		return nil, false
	}
	rest, size := filter(acceptors, outside), q.Threshold(len(acceptors))
	return rest[:min(size, len(rest))], size <= len(rest)
}
