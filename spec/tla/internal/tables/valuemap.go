package tables

import "github.com/tracecheck/tracecheck/spec/tla/internal/value"

// A valueMap is a map whose keys are values. It stores no item that is zero. Its entries
// lie in one slice, so a million of them cost the collector little.
type valueMap[Item comparable] struct {
	entries []entry[Item]
	// An entry has the first bucket from its hash on that was free. The buckets are a power
	// of two in number, and at least a quarter of them are free.
	buckets []bucket
}

type entry[Item comparable] struct {
	key  value.Value
	item Item
}

type bucket struct {
	hash   uint32
	number uint32 // of its entry, from 1; 0 if it is free
}

func (m *valueMap[Item]) len() int { return len(m.entries) }

// wrap returns the place of a bucket, going round at the end.
func (m *valueMap[Item]) wrap(place uint32) uint32 { return place & uint32(len(m.buckets)-1) }

// find returns the place of the bucket that a key has, or would have.
func (m *valueMap[Item]) find(key value.Value) uint32 {
	hash := uint32(key.Hash())
	for place := m.wrap(hash); ; place = m.wrap(place + 1) {
		b := m.buckets[place]
		if b.number == 0 || b.hash == hash && value.Same(m.entries[b.number-1].key, key) {
			return place
		}
	}
}

func (m *valueMap[Item]) get(key value.Value) (item Item) {
	if m.len() == 0 {
		return item
	}
	if number := m.buckets[m.find(key)].number; number > 0 {
		item = m.entries[number-1].item
	}
	return item
}

func (m *valueMap[Item]) set(key value.Value, item Item) {
	if 4*m.len() >= 3*len(m.buckets) {
		m.grow()
	}
	place := m.find(key)
	switch number, isZero := m.buckets[place].number, item == *new(Item); {
	case number > 0 && isZero:
		m.remove(place)
	case number > 0:
		m.entries[number-1].item = item
	case !isZero:
		m.entries = append(m.entries, entry[Item]{key, item})
		m.buckets[place] = bucket{uint32(key.Hash()), uint32(m.len())}
	}
}

func (m *valueMap[Item]) grow() {
	const fewest = 16
	old := m.buckets
	m.buckets = make([]bucket, max(fewest, 2*len(old)))
	for _, b := range old {
		if b.number > 0 {
			m.put(b)
		}
	}
}

func (m *valueMap[Item]) put(b bucket) {
	place := m.wrap(b.hash)
	for m.buckets[place].number > 0 {
		place = m.wrap(place + 1)
	}
	m.buckets[place] = b
}

// remove frees a bucket. The last entry fills the hole among the entries, and the buckets
// that follow are put anew, since they may have passed over this one.
func (m *valueMap[Item]) remove(place uint32) {
	number, last := m.buckets[place].number, m.len()-1
	m.buckets[m.find(m.entries[last].key)].number = number
	m.entries[number-1] = m.entries[last]
	m.entries[last] = entry[Item]{}
	m.entries = m.entries[:last]

	m.buckets[place] = bucket{}
	for place = m.wrap(place + 1); m.buckets[place].number > 0; place = m.wrap(place + 1) {
		b := m.buckets[place]
		m.buckets[place] = bucket{}
		m.put(b)
	}
}
