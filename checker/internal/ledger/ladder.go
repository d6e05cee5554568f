package ledger

import (
	"slices"
	"sort"

	"github.com/tracecheck/tracecheck/spec"
)

// A rung is something that is known of a ballot and a value.
type rung[T any] struct {
	ballot Bal
	value  spec.Value
	data   T
}

// A ladder keeps rungs in order of ballot, and then of value. They are held in
// blocks, so that adding one below the top moves few, and growing copies none.
type ladder[T any] struct {
	blocks [][]rung[T] // none is empty
	size   int
	top    *rung[T] // the highest, or nil
}

const blockSize = 256

// A cursor is the place of a rung, or the end of the ladder.
type cursor struct{ block, i int }

// clear empties the ladder and keeps its memory.
func (l *ladder[T]) clear() {
	l.blocks = l.blocks[:0]
	l.size = 0
	l.top = nil
}

func (l *ladder[T]) end() cursor { return cursor{block: len(l.blocks)} }

// at returns the rung at c, or nil if c is beyond either end.
func (l *ladder[T]) at(c cursor) *rung[T] {
	if uint(c.block) >= uint(len(l.blocks)) {
		return nil
	}
	return &l.blocks[c.block][c.i]
}

func (l *ladder[T]) next(c cursor) cursor {
	if c.i+1 < len(l.blocks[c.block]) {
		return cursor{c.block, c.i + 1}
	}
	return cursor{block: c.block + 1}
}

func (l *ladder[T]) previous(c cursor) cursor {
	switch {
	case c.i > 0:
		return cursor{c.block, c.i - 1}
	case c.block > 0:
		return cursor{c.block - 1, len(l.blocks[c.block-1]) - 1}
	}
	return cursor{block: -1}
}

// seek finds the first rung that is not below (b, v).
func (l *ladder[T]) seek(t *Ballots, b Bal, v spec.Value) cursor {
	reached := func(r *rung[T]) bool { return t.Less(b, r.ballot) || r.ballot == b && r.value >= v }

	c := l.end()
	for range 6 { // nearly every step is about the latest ballots
		below := l.previous(c)
		if r := l.at(below); r == nil || !reached(r) {
			return c
		}
		c = below
	}
	c.block = sort.Search(len(l.blocks), func(i int) bool { return reached(&l.blocks[i][len(l.blocks[i])-1]) })
	c.i = sort.Search(len(l.blocks[c.block]), func(i int) bool { return reached(&l.blocks[c.block][i]) })
	return c
}

// add puts a rung in its place, and returns where it is kept until the next add.
func (l *ladder[T]) add(t *Ballots, b Bal, v spec.Value, data T) *rung[T] {
	l.size++
	n := len(l.blocks)
	if n > 0 && !t.Less(l.top.ballot, b) {
		if c := l.seek(t, b, v); c != l.end() {
			return l.insert(c, rung[T]{b, v, data})
		}
	}
	switch {
	case n == 0 && cap(l.blocks) > 0: // it has been cleared
		l.blocks = l.blocks[:1]
		l.blocks[0] = l.blocks[0][:0]
	case n == 0 || len(l.blocks[n-1]) >= blockSize:
		l.blocks = append(l.blocks, make([]rung[T], 0, min(n, 1)*blockSize))
	}
	last := &l.blocks[len(l.blocks)-1]
	*last = append(*last, rung[T]{b, v, data})
	l.top = &(*last)[len(*last)-1]
	return l.top
}

func (l *ladder[T]) insert(c cursor, r rung[T]) *rung[T] {
	if block := l.blocks[c.block]; len(block) >= 2*blockSize {
		l.blocks[c.block] = block[:blockSize]
		l.blocks = slices.Insert(l.blocks, c.block+1, slices.Clone(block[blockSize:]))
		c = cursor{c.block + c.i/blockSize, c.i % blockSize}
	}
	l.blocks[c.block] = slices.Insert(l.blocks[c.block], c.i, r)
	l.top = l.at(l.previous(l.end()))
	return l.at(c)
}
