package order

import "cmp"

// A feed is one log being read.
type feed struct {
	done         bool
	queued, read int
	// led counts the steps of a long run that were the first of their instance. They
	// count twice when a feed is picked, which keeps the feeds abreast, and so the
	// instances between the first feed and the last within the processor's cache.
	led    int
	newest int64 // the latest time so far
	place  int   // in feeds
}

// burst returns how many steps to read before another feed has its turn.
func (s *Scheduler) burst() int {
	if s.Long {
		return 64
	}
	return 256
}

// isAwaitedMore reports whether the other feeds are more likely to wait for x than for y.
func (s *Scheduler) isAwaitedMore(x, y *feed) bool {
	if s.Timed {
		return cmp.Or(cmp.Compare(x.newest, y.newest), x.place-y.place) < 0
	}
	return cmp.Or(x.queued-y.queued, x.read+x.led-y.read-y.led, x.place-y.place) < 0
}
