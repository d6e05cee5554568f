package ledger

import (
	"slices"
	"sort"

	"github.com/tracecheck/tracecheck/spec"
)

// An entry is a ballot and a value, with some data about them.
type entry[T any] struct {
	ballot Bal
	value  spec.Value
	data   T
}

// A sortedList keeps entries in order of ballot, and then of value. They are
// held in blocks, so that adding one in the middle moves few others, and growing
// the list copies none.
type sortedList[T any] struct {
	blocks [][]entry[T] // none is empty
	size   int
	top    *entry[T] // the highest, or nil

	// Most lists never have a second entry, so they start in memory of their own.
	firstBlock [1][]entry[T]
	firstEntry [1]entry[T]
}

const blockSize = 256

// A cursor is the position of an entry, or lies just beyond either end of the list.
type cursor struct{ block, i int }

// clear empties the list and keeps its memory.
func (l *sortedList[T]) clear() {
	l.blocks = l.blocks[:0]
	l.size = 0
	l.top = nil
}

func (l *sortedList[T]) end() cursor { return cursor{block: len(l.blocks)} }

// at returns the entry at c, or nil if c is beyond either end.
func (l *sortedList[T]) at(c cursor) *entry[T] {
	if uint(c.block) >= uint(len(l.blocks)) {
		return nil
	}
	return &l.blocks[c.block][c.i]
}

func (l *sortedList[T]) next(c cursor) cursor {
	if c.i+1 < len(l.blocks[c.block]) {
		return cursor{c.block, c.i + 1}
	}
	return cursor{block: c.block + 1}
}

func (l *sortedList[T]) previous(c cursor) cursor {
	switch {
	case c.i > 0:
		return cursor{c.block, c.i - 1}
	case c.block > 0:
		return cursor{c.block - 1, len(l.blocks[c.block-1]) - 1}
	}
	return cursor{block: -1}
}

// seek finds the first entry that is not below (b, v).
func (l *sortedList[T]) seek(t *Ballots, b Bal, v spec.Value) cursor {
	reached := func(r *entry[T]) bool { return t.Less(b, r.ballot) || r.ballot == b && r.value >= v }

	c := l.end()
	// Nearly every step is about the latest ballots, so try the last few entries first.
	for range 6 {
		below := l.previous(c)
		if r := l.at(below); r == nil || !reached(r) {
			return c
		}
		c = below
	}
	c.block = sort.Search(len(l.blocks), func(i int) bool {
		block := l.blocks[i]
		return reached(&block[len(block)-1])
	})
	block := l.blocks[c.block]
	c.i = sort.Search(len(block), func(i int) bool { return reached(&block[i]) })
	return c
}

// add puts an entry in its place, and returns where it is kept until the next add.
func (l *sortedList[T]) add(t *Ballots, b Bal, v spec.Value, data T) *entry[T] {
	l.size++
	n := len(l.blocks)
	if n > 0 && !t.Less(l.top.ballot, b) {
		if c := l.seek(t, b, v); c != l.end() {
			return l.insert(c, entry[T]{b, v, data})
		}
	}
	switch {
	case n == 0 && cap(l.blocks) > 0: // the list was cleared, and its first block can be reused
		l.blocks = l.blocks[:1]
		l.blocks[0] = l.blocks[0][:0]
	case n == 0:
		l.blocks = append(l.firstBlock[:0], l.firstEntry[:0])
	case len(l.blocks[n-1]) >= blockSize:
		l.blocks = append(l.blocks, make([]entry[T], 0, blockSize))
	}
	last := &l.blocks[len(l.blocks)-1]
	*last = append(*last, entry[T]{b, v, data})
	l.top = &(*last)[len(*last)-1]
	return l.top
}

// insert puts an entry before the one at c. It splits a block that has grown too long.
func (l *sortedList[T]) insert(c cursor, r entry[T]) *entry[T] {
	if block := l.blocks[c.block]; len(block) >= 2*blockSize {
		l.blocks[c.block] = block[:blockSize]
		l.blocks = slices.Insert(l.blocks, c.block+1, slices.Clone(block[blockSize:]))
		c = cursor{c.block + c.i/blockSize, c.i % blockSize}
	}
	l.blocks[c.block] = slices.Insert(l.blocks[c.block], c.i, r)
	l.top = l.at(l.previous(l.end()))
	return l.at(c)
}
