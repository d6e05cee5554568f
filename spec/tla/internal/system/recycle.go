package system

// A long log makes a node and a line for each step, and drops them soon after.
// Using them again saves about a third of its time.

// mostSpare is the limit on the things of one stock that wait to be used again.
const mostSpare = 1 << 12

// A Stock holds things that nobody refers to any longer.
type Stock[T any] []*T

// Take returns a thing with whatever it last held, or a new one.
func (s *Stock[T]) Take() *T {
	last := len(*s) - 1
	if last < 0 {
		return new(T)
	}
	thing := (*s)[last]
	*s = (*s)[:last]
	return thing
}

// Put adds a thing, unless there are many.
func (s *Stock[T]) Put(thing *T) {
	if len(*s) < mostSpare {
		*s = append(*s, thing)
	}
}

// RecycleNode takes back a node that the caller has done with. The nodes that were
// made from it lose their [Node.Before].
func (s *System) RecycleNode(n *Node) {
	if s.mayRecycle && n.Depth > 1 { // each node refers to its initial state
		s.spareNodes.Put(n)
	}
}

// RecycleLine takes back a line from [System.Read] that the caller has done with.
func (s *System) RecycleLine(l *Line) {
	if s.mayRecycle && l.final == nil {
		s.spareLines.Put(l)
	}
}
