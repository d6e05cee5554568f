package eval

import "github.com/tracecheck/tracecheck/spec/tla/internal/value"

// RandomElement and its kin may give any of their results, so a log may show any. This
// file runs a part of an action that uses them once for each way in which they can pick.

// A trail is the picks of one run of a node. It counts through them like an odometer.
type trail struct {
	picks  []pick
	made   int            // how many the run in hand has made
	caches []*value.Value // those that hold what it picked
}

type pick struct{ taken, of int }

// pick returns a number below n.
func (t *trail) pick(n int) int {
	if t.made == len(t.picks) {
		t.picks = append(t.picks, pick{0, n})
	}
	t.made++
	return min(t.picks[t.made-1].taken, n-1)
}

// advance prepares the next run, and reports whether one is left.
func (t *trail) advance() bool {
	t.made = 0
	for ; len(t.picks) > 0; t.picks = t.picks[:len(t.picks)-1] {
		last := &t.picks[len(t.picks)-1]
		if last.taken++; last.taken < last.of {
			return true
		}
	}
	return false
}

// Sample makes each random operator give one result, as in a run of TLC.
func (e *Evaluator) Sample() { e.samples = true }

// HasPicks reports whether any of the code that has been compiled picks at random.
func (e *Evaluator) HasPicks() bool { return e.hasPicks }

// sampledOnce makes a constant of what is random but depends on no variable, as TLCEval
// does. A sample depends on the level, so this one is taken as before the first state.
func (e *Evaluator) sampledOnce(c *code) *code {
	return &code{run: func() value.Value {
		level := e.library.Level
		defer func() { e.library.Level = level }()
		e.library.Level = 0
		return c.run()
	}}
}

// follow makes the random operators pick by a trail, or at random if that is nil. It
// returns the trail that they followed before.
func (e *Evaluator) follow(t *trail) *trail {
	before := e.trail
	if t == before {
		return before
	}
	e.trail, e.library.Pick = t, nil
	if t != nil {
		e.library.Pick = t.pick
	}
	return before
}

// everyPick returns a branch that runs another in each way that it can pick.
func (e *Evaluator) everyPick(run branch) branch {
	return func() bool {
		t := &trail{}
		defer e.follow(e.follow(t))
		for {
			goOn := run()
			clearAll(t.caches)
			t.caches = t.caches[:0]
			if !goOn || !t.advance() {
				return goOn
			}
			e.spend(1 + len(t.picks))
		}
	}
}

// pickedIn keeps a random result in a cache, so that all the uses of an argument or a LET
// definition agree. The next run of the node that picked it picks anew.
func (e *Evaluator) pickedIn(cache *value.Value, c *code) *code {
	return e.cachedIn(cache, &code{uses: c.uses, run: func() value.Value {
		if e.trail != nil {
			e.trail.caches = append(e.trail.caches, cache)
		}
		return c.run()
	}})
}
