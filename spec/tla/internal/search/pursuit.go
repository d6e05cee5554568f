package search

import (
	"slices"

	"github.com/tracecheck/tracecheck/spec/tla/internal/system"
)

// An Arrival is a node of a specification that reads its own log.
type Arrival struct {
	Node  *system.Node
	Taken int // the lines of the log
	// Met is what else tells it from an arrival with the same state.
	Met int
	// IsAccepted is set if a behaviour may end here.
	IsAccepted bool
}

// A Pursuit looks for a behaviour that ends in an accepted arrival and keeps every rule.
// Its levels are those of a [Search], but the specification says to which one a step leads.
type Pursuit struct {
	// Expand offers each step from an arrival, for as long as Offer returns true. The zero
	// Arrival stands before the initial states. It returns the cost, in steps.
	Expand func(from Arrival) (cost int, err error)
	// View returns what tells a node from others.
	View   func(*system.Node) system.State
	Budget int
	// Hasty gives up the choices that lie far behind.
	Hasty bool

	States       int  // the distinct ones so far
	HasForgotten bool // it has given up a choice
	// Furthest has the arrivals that have taken the most lines and kept every rule.
	Furthest []Arrival
	// Goal is the arrival that has ended the pursuit. Its Node is nil if there is none.
	Goal Arrival

	levels      deque[*stage]
	from        *point // that is being expanded
	fromLevel   int
	highest     int // the level of the furthest arrival from there
	held, tried int
	round       int
	isTolerant  bool // it only looks for a way past the furthest level that breaks a rule
	spare       system.Stock[stage]
}

// A stage is a level of a pursuit. It knows its states by their hashes alone, as TLC does.
type stage struct {
	level
	only  Arrival // the first, which is not hashed until there is a second
	count int
}

func (p *Pursuit) stage(taken int) *stage {
	for p.levels.end <= taken {
		p.levels.push(p.spare.Take())
	}
	return *p.levels.at(taken)
}

// Offer takes a step from the arrival that is being expanded, and reports whether more are wanted.
func (p *Pursuit) Offer(a Arrival) bool {
	const mostFurthest = 1000
	a.Taken = max(a.Taken, p.fromLevel)
	l := p.stage(a.Taken)
	if !p.isNew(l, a) {
		return true
	}
	p.States++
	p.held++
	next := &point{node: a.Node, met: a.Met, isAccepted: a.IsAccepted}
	if a.Taken == p.fromLevel {
		next.detour = p.from.detour + 1
	}
	isFurther := len(p.Furthest) == 0 || a.Taken > p.Furthest[0].Taken
	switch {
	case a.Node.Breach != nil && !p.isTolerant:
		l.setAside = append(l.setAside, next)
		return p.held <= p.Budget
	case a.IsAccepted || p.isTolerant && isFurther:
		p.Goal = a
		return false
	case isFurther:
		p.Furthest, p.tried = append(p.Furthest[:0], a), 0
	case a.Taken == p.Furthest[0].Taken && !p.isTolerant && len(p.Furthest) < mostFurthest:
		p.Furthest = append(p.Furthest, a)
	}
	l.enqueue(next)
	p.highest = max(p.highest, a.Taken)
	return p.held <= p.Budget
}

// isNew adds an arrival to the visited set of a level, unless it is there.
func (p *Pursuit) isNew(l *stage, a Arrival) bool {
	hash := func(a Arrival) uint64 { return hashOf(p.View(a.Node), cut{a.Met, min(a.Node.Breaches(), 1)}) }
	if l.count == 0 {
		l.only, l.count = a, 1
		return true
	}
	if l.byHash == nil {
		l.byHash = map[uint64]*point{hash(l.only): nil}
	}
	l.byHash[hash(a)] = nil
	isNew := len(l.byHash) > l.count
	l.count = len(l.byHash)
	return isNew
}

// Run searches until it has a Goal, or has tried every behaviour that keeps the rules.
func (p *Pursuit) Run() error {
	p.stage(0).enqueue(&point{})
	err := p.run()
	switch {
	case p.Goal.Node != nil:
		return nil
	case err == nil && p.HasForgotten:
		return ErrHasty
	}
	return err
}

// Tolerate goes on from the arrivals that have broken a rule, after a Run that has found
// no Goal. It makes one the Goal if that gets further than all others. The log is known
// to be wrong, so whatever stops this only costs a better reason.
func (p *Pursuit) Tolerate() {
	p.isTolerant, p.tried = true, p.Budget-p.Budget/10
	for taken := p.levels.end - 1; taken >= p.levels.start; taken-- {
		l := p.stage(taken)
		for _, aside := range l.setAside {
			if aside.isAccepted || len(p.Furthest) == 0 || taken > p.Furthest[0].Taken {
				p.Goal = Arrival{Node: aside.node, Taken: taken}
				return
			}
			l.enqueue(aside)
		}
	}
	_ = p.run()
}

// run dives from the furthest level in rounds. Each level may try twice as many steps as
// in the round before, so silent steps with no bound cannot starve an earlier choice.
func (p *Pursuit) run() error {
	for allowance, hadWork := firstAllowance, true; hadWork; allowance = min(2*allowance, p.Budget) {
		p.round++
		hadWork = false
		for taken := p.levels.end - 1; taken >= p.levels.start; {
			l := p.stage(taken)
			if l.round != p.round {
				l.round, l.spent = p.round, 0
			}
			hadWork = hadWork || l.hasWork()
			if !l.hasWork() || l.spent > allowance {
				taken--
				continue
			}
			if err := p.expand(taken); err != nil || p.Goal.Node != nil {
				return err
			}
			taken = p.highest
			if err := p.trim(); err != nil || p.Goal.Node != nil {
				return err
			}
		}
	}
	return nil
}

// expand takes all the steps from the next point of a level.
func (p *Pursuit) expand(taken int) error {
	l := p.stage(taken)
	p.from, p.fromLevel, p.highest = l.dequeue(), taken, taken
	cost, err := p.Expand(Arrival{Node: p.from.node, Taken: taken, Met: p.from.met})
	l.spent += cost
	p.tried += cost
	if err == nil && (p.tried > p.Budget || p.held > p.Budget) {
		return ErrOverBudget
	}
	if arrivals := p.stage(p.highest).queues; p.highest > taken && len(arrivals[0]) > 1 {
		// A line tends to give all that changed, though it fits many other steps.
		slices.SortStableFunc(arrivals[0], func(a, b *point) int { return a.node.Changes() - b.node.Changes() })
	}
	return err
}

// trim lets go of the levels that lie far behind, or of all that have nothing left to try.
// It works them off first, unless it is hasty.
func (p *Pursuit) trim() error {
	const smallest = 32
	window := max(smallest, p.Budget/1000)
	for p.levels.len() > 1 {
		l := p.stage(p.levels.start)
		isNeeded := l.hasWork() || len(l.setAside) > 0
		switch {
		case isNeeded && (p.isTolerant || p.levels.len() <= window && (!p.Hasty || p.held <= p.Budget/2)):
			return nil
		case l.hasWork() && !p.Hasty:
			if err := p.expand(p.levels.start); err != nil || p.Goal.Node != nil {
				return err
			}
		default:
			p.HasForgotten = p.HasForgotten || l.hasWork()
			p.held -= l.count
			queues := l.queues
			clear(queues)
			*l = stage{}
			l.queues = queues
			p.spare.Put(p.levels.popFirst())
		}
	}
	return nil
}
