package order

// A Heap keeps its least item at the front. Unlike container/heap it is typed,
// and does not allocate for each item.
type Heap[T any] struct {
	Items []T
	Less  func(x, y T) bool
}

// Push adds an item.
func (h *Heap[T]) Push(item T) {
	h.Items = append(h.Items, item)
	for i := len(h.Items) - 1; i > 0 && h.Less(h.Items[i], h.Items[(i-1)/2]); i = (i - 1) / 2 {
		h.swap(i, (i-1)/2)
	}
}

// Pop removes and returns the least item.
func (h *Heap[T]) Pop() T {
	last := len(h.Items) - 1
	h.swap(0, last)
	least := h.Items[last]
	h.Items = h.Items[:last]
	h.sink(0)
	return least
}

// sink moves the item at i to its place after it has grown.
func (h *Heap[T]) sink(i int) {
	for child := 2*i + 1; child < len(h.Items); i, child = child, 2*child+1 {
		if child+1 < len(h.Items) && h.Less(h.Items[child+1], h.Items[child]) {
			child++
		}
		if !h.Less(h.Items[child], h.Items[i]) {
			return
		}
		h.swap(i, child)
	}
}

// restore puts the items in order after any of them have changed.
func (h *Heap[T]) restore() {
	for i := len(h.Items)/2 - 1; i >= 0; i-- {
		h.sink(i)
	}
}

func (h *Heap[T]) swap(i, j int) { h.Items[i], h.Items[j] = h.Items[j], h.Items[i] }
