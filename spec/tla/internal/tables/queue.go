package tables

import "github.com/tracecheck/tracecheck/spec/tla/internal/value"

// A queue is a binary heap of values, with the least first.
type queue []value.Value

// raise makes the value at a place part of the heap that lies before it.
func (q queue) raise(place int) {
	for place > 0 {
		parent := (place - 1) / 2
		if value.Compare(q[parent], q[place]) <= 0 {
			return
		}
		q[parent], q[place] = q[place], q[parent]
		place = parent
	}
}

func (q *queue) pop() {
	last := len(*q) - 1
	(*q)[0] = (*q)[last]
	heap := (*q)[:last]
	*q = heap
	for place, child := 0, 1; child < last; place, child = child, 2*child+1 {
		if child+1 < last && value.Compare(heap[child+1], heap[child]) < 0 {
			child++
		}
		if value.Compare(heap[place], heap[child]) <= 0 {
			return
		}
		heap[place], heap[child] = heap[child], heap[place]
	}
}
