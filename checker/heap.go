package checker

// A heap keeps its least item at the front. Unlike container/heap it is typed,
// and does not allocate for each item.
type heap[T any] struct {
	items []T
	less  func(x, y T) bool
}

func (h *heap[T]) push(item T) {
	h.items = append(h.items, item)
	for i := len(h.items) - 1; i > 0 && h.less(h.items[i], h.items[(i-1)/2]); i = (i - 1) / 2 {
		h.swap(i, (i-1)/2)
	}
}

func (h *heap[T]) pop() T {
	last := len(h.items) - 1
	h.swap(0, last)
	least := h.items[last]
	h.items = h.items[:last]
	h.sink(0)
	return least
}

// sink moves the item at i to its place after it has grown.
func (h *heap[T]) sink(i int) {
	for child := 2*i + 1; child < len(h.items); i, child = child, 2*child+1 {
		if child+1 < len(h.items) && h.less(h.items[child+1], h.items[child]) {
			child++
		}
		if !h.less(h.items[child], h.items[i]) {
			return
		}
		h.swap(i, child)
	}
}

// restore puts the items in order after any of them have changed.
func (h *heap[T]) restore() {
	for i := len(h.items)/2 - 1; i >= 0; i-- {
		h.sink(i)
	}
}

func (h *heap[T]) swap(i, j int) { h.items[i], h.items[j] = h.items[j], h.items[i] }
