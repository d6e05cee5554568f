package value

import (
	"encoding/binary"
	"hash/fnv"
	"strings"
)

// Names makes strings and model values. Those of a specification have ranks, by which
// they compare as numbers. All other strings come after them, in the order of their
// text, so no value depends on which logs have been read before.
type Names struct {
	ranked, models map[string]Value
	recent         map[string]Value // some strings without a rank, which saves work
	hasForgotten   bool             // recent lacks some that were made
}

// The number of a string without a rank is unranked plus the first bytes of its text.
const (
	prefixBytes = 7
	unranked    = 1 << (8 * prefixBytes)
)

// Rank orders a string after those that have a rank already. It must be called
// before that string is made.
func (n *Names) Rank(text string) { intern(&n.ranked, String, text) }

// Read returns a string of a file that the specification reads. As in TLC, a new one is
// ranked after those before it. One that may have been made without a rank stays so.
func (n *Names) Read(text []byte) Value {
	if v, found := n.ranked[string(text)]; found {
		return v
	}
	if _, wasMade := n.recent[string(text)]; !wasMade && !n.hasForgotten {
		return intern(&n.ranked, String, string(text))
	}
	return n.String(string(text))
}

// String returns a string.
func (n *Names) String(text string) Value {
	const mostRecent = 1 << 14
	if v, found := n.ranked[text]; found {
		return v
	}
	if v, found := n.recent[text]; found {
		return v
	}
	if n.recent == nil || len(n.recent) == mostRecent {
		n.hasForgotten = n.recent != nil
		n.recent = map[string]Value{}
	}
	var prefix [8]byte
	copy(prefix[len(prefix)-prefixBytes:], text)
	v := newName(String, text, unranked+int64(binary.BigEndian.Uint64(prefix[:])))
	n.recent[v.Text()] = v
	return v
}

// Model returns the model value with a name.
func (n *Names) Model(name string) Value { return intern(&n.models, Model, name) }

// FindModel returns the model value with a name, if there is one.
func (n *Names) FindModel(name string) (Value, bool) {
	v, found := n.models[name]
	return v, found
}

func intern(table *map[string]Value, kind Kind, text string) Value {
	if v, found := (*table)[text]; found {
		return v
	}
	if *table == nil {
		*table = map[string]Value{}
	}
	v := newName(kind, text, int64(len(*table)))
	(*table)[v.Text()] = v
	return v
}

func newName(kind Kind, text string, number int64) Value {
	o := &object{kind: kind, indirect: &indirect{text: strings.Clone(text)}}
	o.hash.Store(hashText(text) + uint64(kind))
	return Value{o, number}
}

// isUnranked reports whether v is a string that may be equal to one with another object.
func (v Value) isUnranked() bool { return v.number >= unranked && v.object.kind == String }

func hashText(text string) uint64 {
	h := fnv.New64a()
	_, _ = h.Write([]byte(text)) // it cannot fail
	return mix(h.Sum64())
}
