package ledger

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/tracecheck/tracecheck/spec"
)

// A Set holds members of a [Config] by their places in it.
type Set uint64

// Only returns the set of just a.
func Only(a int) Set { return 1 << (a & 63) }

// firstOf returns the set of the first n members.
func firstOf(n int) Set { return 1<<uint(n) - 1 }

// Has reports whether a is in s.
func (s Set) Has(a int) bool { return s&Only(a) != 0 }

// Len returns the number of members.
func (s Set) Len() int { return bits.OnesCount64(uint64(s)) }

// First returns the lowest member of a set that has one.
func (s Set) First() int { return bits.TrailingZeros64(uint64(s)) }

// All yields the members in ascending order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := uint64(s); rest != 0 && yield(bits.TrailingZeros64(rest)); {
			rest &= rest - 1
		}
	}
}

// Quorums are either all the sets of some size, or a list of sets.
type Quorums struct {
	Size int // 0 if they are listed
	sets []Set
}

// In reports whether s includes a quorum.
func (q *Quorums) In(s Set) bool {
	if q.Size > 0 {
		return s.Len() >= q.Size
	}
	return q.listedIn(s, ^Set(0))
}

// meeting reports whether s includes a quorum with a member of witnesses.
func (q *Quorums) meeting(s, witnesses Set) bool {
	if q.Size > 0 {
		return s.Len() >= q.Size && s&witnesses != 0
	}
	return q.listedIn(s, witnesses)
}

func (q *Quorums) listedIn(s, witnesses Set) bool {
	return slices.ContainsFunc(q.sets, func(set Set) bool { return set&^s == 0 && set&witnesses != 0 })
}

// A Config is a set of acceptors and their quorums. It never changes.
type Config struct {
	Members        []string
	Phase1, Phase2 Quorums
	everyone       Set
	byLastByte     [256]uint8     // a guess at a member's place, from the last byte of its name
	places         map[string]int // nil if there are few enough members to scan
}

// NewConfig takes at most 64 members, and quorums that satisfy [spec.QA].
func NewConfig(members []string, phase1, phase2 spec.Quorums) *Config {
	c := &Config{Members: members, everyone: firstOf(len(members))}
	for a, name := range members {
		c.byLastByte[name[len(name)-1]] = uint8(a)
	}
	if len(members) > 7 {
		c.places = map[string]int{}
		for a, name := range members {
			c.places[name] = a
		}
	}
	c.Phase1, c.Phase2 = c.quorums(phase1), c.quorums(phase2)
	return c
}

func (c *Config) quorums(q spec.Quorums) Quorums {
	if len(q.Sets) == 0 {
		return Quorums{Size: q.Threshold(len(c.Members))}
	}
	sets := make([]Set, len(q.Sets))
	for i, names := range q.Sets {
		for _, name := range names {
			sets[i] |= Only(c.Place(name))
		}
	}
	return Quorums{sets: sets}
}

// Place returns the index of a member, or -1.
func (c *Config) Place(name string) int {
	// Names tend to differ in their last byte, so this guess is usually right.
	if name != "" {
		guess := int(c.byLastByte[name[len(name)-1]])
		if c.Members[guess] == name {
			return guess
		}
	}
	if c.places != nil {
		if a, ok := c.places[name]; ok {
			return a
		}
		return -1
	}
	return slices.Index(c.Members, name)
}

// Everyone returns the set of all members.
func (c *Config) Everyone() Set { return c.everyone }

// Names returns the names of the members in s.
func (c *Config) Names(s Set) []string {
	var names []string
	for a := range s.All() {
		names = append(names, c.Members[a])
	}
	return names
}
